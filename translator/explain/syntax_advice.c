#include "explain/syntax_advice.h"

#include "support/text.h"

// A table of these ends with a zeroed one.
typedef struct {
  const char *words, *message;
} Advice;

static const char NO_NOT[] = "negation is written `!`, as in `!done` or `!(a < b)`";
static const char NO_STATEMENTS[] =
    "there is no `assert`, `assume` or `expect`: a condition on a line of its own is a claim, and is proved";
static const char NO_HEAP[] = "there are no objects, arrays or heap; use a `datatype`, `seq` or `map` value";
static const char NO_RANGE[] = "`range` takes the name of a func; count with `for i in 0..n`, and test with "
                               "`0 <= i < n`";

// By the token that was not expected.
static const Advice AT_TOKEN[] = {
    {"and", "write `&&` for `and`"},
    {"or", "write `||` for `or`"},
    {"mod", "write `%` for `mod`"},
    {"div", "write `/` for `div`"},
    {"reads modifies", NO_HEAP},
    {";", "a `;` is not needed: each line ends by itself, and holds one statement"},
    {"...", "`...` stands for something left out; write it in full"},
    {0},
};

// The same, where it comes straight after an operand.
static const Advice AFTER_OPERAND[] = {
    {"if", "a choice between values is written `if c then a else b`"},
    {"for", "a collection is built with `seq(n, i => e)` or `set x | x in xs :: e`"},
    {"..", "`a..b` stands only in a `for` or a slice; to test a value, write `a <= x < b`"},
    {0},
};

// By the name before an unexpected operand.
static const Advice BEFORE_OPERAND[] = {
    {"not", NO_NOT},
    {"new", NO_HEAP},
    {"lambda", "a function value is written `(x: int) => e`"},
    {"assert assume expect", NO_STATEMENTS},
    {"calc reveal", "proof steps belong in a solution or an included `.dfy` file"},
    {0},
};

static const Advice AT_LINE[] = {
    {"assert assume expect", NO_STATEMENTS},
    {"not", NO_NOT},
    {"elif elsif elseif", "write `else if`"},
    {"switch", "write `match value:`, with an indented `case` for each pattern"},
    {"default", "the case that fits anything is written `case _:`"},
    {"try except catch finally raise throw", "there are no exceptions; give a `Result` or an `Option`"},
    {"print println", "an effect needs `do` and parentheses, as in `do println(\"hello\")`"},
    {"spawn", "write `do spawn p(...)`"},
    {"loop", "write `while true:`"},
    {"ordered", "write `ordered for i in 0..n:`"},
    {"foreach", "write `for x in xs:`"},
    {"global", "a proc can use a global without naming it first; declare it outside, at the left margin"},
    {"func rel proc def extern include datatype type newtype const",
     "a declaration cannot stand in a block; start it at the left margin"},
    {0},
};

static const Advice AT_DECLARATION[] = {
    {"function predicate", "Dafny's functions belong in an included `.dfy` file; here, write "
                           "`func f(x: int) -> r: int:`"},
    {"method", "there are no methods in a `.djinn` file; write `proc p(x: int):`"},
    {"lemma", "a lemma belongs in a solution or an included `.dfy` file"},
    {"ghost opaque static twostate least greatest abstract codatatype iterator module",
     "this Dafny declaration belongs in an included `.dfy` file"},
    {"def fn fun void int", "a declaration starts with `func`, or with `proc` if it has effects"},
    {"class trait struct enum record interface",
     "declare a `datatype`, as in `datatype Point = Point(x: int, "
     "y: int)`"},
    {"import from using use", "write `include \"file.djinn\"`; the prelude is always in scope"},
    {"var let", "write `global name: int = 0`, or `const name := 0` if it never changes"},
    {0},
};

static const Advice AT_NAME[] = {
    {"True", "write `true`, in lower case"},
    {"False", "write `false`, in lower case"},
    {0},
};

static const Advice AT_CALL[] = {
    {"not", NO_NOT},
    {"assert assume expect", NO_STATEMENTS},
    {"fresh allocated unchanged", NO_HEAP},
    {"range", NO_RANGE},
    {0},
};

static const char *look_up(const Advice *table, const char *word) {
  for (; table->words; table++)
    if (word_is_among(word, table->words))
      return table->message;
  return NULL;
}

static bool ends_operand(const Token *token) {
  return token->kind == TOKEN_SYMBOL || token->kind == TOKEN_KEYWORD
             ? token_is_among(token, ") ] } | true false")
             : true;
}

static Hint hint_for_token(const Token *token, const Token *line) {
  const char *message = look_up(AT_TOKEN, token->text);
  if (message || token == line)
    return (Hint){message, token->span};
  const Token *previous = token - 1;
  if (token_is(token, "not") && token_is(token + 1, "in"))
    return (Hint){"write `!in` for `not in`", token->span};
  if (token_starts_operand(token) && (message = look_up(BEFORE_OPERAND, previous->text)))
    return (Hint){message, previous->span};
  if (token_is(previous, "..") && token_is_among(token, "= <"))
    return (Hint){"a range is written `a..b`, and leaves out `b`", previous->span};
  if (token_is(previous, "=") && token_is(token, "<"))
    return (Hint){"write `<=` for `=<`", previous->span};
  return (Hint){ends_operand(previous) ? look_up(AFTER_OPERAND, token->text) : NULL, token->span};
}

static const char *hint_for_line(const Token *first) {
  const Token *second = first + 1;
  if (first->kind != TOKEN_NAME || second->starts_line)
    return NULL;
  // Before an operator, the word is a variable and the fault lies elsewhere.
  bool stands_apart = token_is(second, ":") || (token_starts_operand(second) && !token_is(second, "-") &&
                                                !(token_is(second, "[") && token_touches_next(first)));
  const char *message = stands_apart ? look_up(AT_LINE, first->text) : NULL;
  if (message)
    return message;
  const Token *name = second->kind == TOKEN_NAME && token_is_among(second + 1, "= := ; :") ? second : NULL;
  if (token_is(second, ":") && !second[1].starts_line)
    name = first;
  if (!name || token_is_among(second, "and or"))
    return NULL;
  return text_format("a variable needs no declaration: assign it with `do %s := ...`, or define it with "
                     "`%s = ...`",
                     name->text, name->text);
}

static const char *hint_for_declaration(const Token *first) {
  return look_up(AT_DECLARATION, first->text);
}

static const char *hint_for_name(const char *name, bool is_called) {
  return look_up(is_called ? AT_CALL : AT_NAME, name);
}

const SyntaxAdviser syntax_adviser = {hint_for_token, hint_for_line, hint_for_declaration, hint_for_name};
