#include "explain/syntax_advice.h"

#include "dafny/outline.h"
#include "explain/token_advice.h"
#include "support/pool.h"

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
static const Advice AFTER_NAME[] = {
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

static const Advice AT_LONE_NAME[] = {
    {"pass", "there is no `pass`; a line that says nothing is written `true`"},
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
  if (token_starts_operand(token) && (message = look_up(AFTER_NAME, previous->text)))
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

// ---- Known spots

// `@` stands for the token.
static const struct {
  Spot spot;
  const char *tokens, *message;
} AT_SPOT[] = {
    {AFTER_PARAMETER, ":= =", "there are no default values; pass this one every time"},
    {AFTER_TYPE_DECLARATION, "{",
     "a type has no members here; write a `func` that takes it, or declare it in an included `.dfy` file"},
    {AFTER_RESULT, ",", "there is one result; several values make a tuple, `-> r: (int, int)`"},
    {AFTER_GLOBAL, ":=", "a global's first value follows `=`, not `:=`"},
    {AFTER_TARGETS,
     "= ==", "assignment is written `:=`; `=` says that two values are equal, and takes no `do`"},
    {AFTER_DO, "var", "a variable needs no `var`: write `do x := ...`"},
    {AFTER_DO, ": {", "`do` opens no block: it starts each line that is a step"},
    {AFTER_HEADER, "{", "a block is opened by `:` and indented; it takes no braces"},
    {BEFORE_CASE, "default else", "the case that fits anything is written `case _:`"},
    {AFTER_CASE, "=>", "under `match ...:`, a pattern ends with `:`, not `=>`"},
    {AFTER_DECREASES, "*", "there is no `decreases *`; mark the proc `noreturn` if it need not end"},
    {AFTER_SIMPLE_LINE, "else", "`else` starts a line of its own, under its `if`"},
    {BEFORE_OPERAND, "iset imap", "an infinite `@` can be built only in an included `.dfy` file"},
    {BEFORE_OPERAND, "seq set multiset map",
     "`@` is a keyword, not a name; collections are written `[1, 2]`, `{1, 2}`, `multiset{1, 2}` and `map[1 "
     ":= 2]`"},
    {AFTER_INDEX, ": ::", "a slice is written `s[a..b]`"},
    {AFTER_INDEX, ",", "a subscript takes one index: write `grid[i][j]`, or `m[(i, j)]` for a key"},
    {AFTER_SUBJECT, ":", "a `match` that gives a value is written `match e { case A => 1 case B => 2 }`"},
    {AFTER_PATTERN, "if", "a `case` takes no condition; put an `if` inside it"},
};

static const char *hint_for_spot(Spot spot, const Token *next) {
  for (size_t i = 0; i < sizeof AT_SPOT / sizeof *AT_SPOT; i++)
    if (AT_SPOT[i].spot == spot && token_is_among(next, AT_SPOT[i].tokens))
      return text_replace(AT_SPOT[i].message, "@", next->text);
  return NULL;
}

// ---- Names

// A name used the way another language uses it, such as `True` or `range(n)`. Since it is also an ordinary
// name, that is an error only if no file turns out to declare it.
typedef struct {
  const char *name, *message;
  Span span;
} Suspect;

typedef struct NamesSeen {
  LIST_OF(Suspect) suspects;
  Table declared; // every name that is declared, bound or assigned anywhere
} NamesSeen;

static void note_name(const SyntaxAdviser *self, const char *name, Span span, NameUse use) {
  static const Advice *const tables[] = {
      [NAME_READ] = AT_NAME, [NAME_CALLED] = AT_CALL, [NAME_AS_LINE] = AT_LONE_NAME};
  const char *message = use == NAME_DECLARED ? NULL : look_up(tables[use], name);
  if (use == NAME_DECLARED)
    table_set(&self->names->declared, name, self->names);
  if (message)
    PUSH(self->names->suspects, MAKE(Suspect, name, message, span));
}

static void clear_suspects_from(const SyntaxAdviser *self, Span span) {
  NamesSeen *names = self->names;
  while (names->suspects.count && LAST(names->suspects)->span.source == span.source &&
         LAST(names->suspects)->span.start >= span.start)
    names->suspects.count--;
}

static void declare_ambient(NamesSeen *names, OutlineDeclList decls) {
  EACH (OutlineDecl, decl, decls) {
    table_set(&names->declared, decl->name, names);
    EACH (OutlineConstructor, constructor, decl->constructors)
      table_set(&names->declared, constructor->name, names);
    declare_ambient(names, decl->members);
  }
}

static void report_suspects(const SyntaxAdviser *self, const Program *program, Diagnostics *diagnostics) {
  NamesSeen *names = self->names;
  for (size_t i = 0; names->suspects.count && i < program->ambient.count; i++)
    declare_ambient(names, dafny_outline(program->ambient.items[i]).decls);
  EACH (Suspect, suspect, names->suspects)
    if (!table_get(&names->declared, suspect->name))
      diag_error(diagnostics, DIAG_SYNTAX, suspect->span, "%s", suspect->message);
}

const SyntaxAdviser *syntax_adviser_new(void) {
  return MAKE(SyntaxAdviser, past_stray_text, refuse_foreign_token, advise_on_token, hint_for_spot,
              hint_for_token, hint_for_line, hint_for_declaration, note_name, clear_suspects_from,
              report_suspects, NEW(NamesSeen));
}
