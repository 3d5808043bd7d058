#include "syntax/lexer.h"

#include <string.h>

#include "support/pool.h"
#include "support/utf8.h"
#include "syntax/literal.h"

enum { TAB_STOP = 8 };

static const char KEYWORDS[] =
    "as break case continue decreases do else ensures exists false for forall if "
    "imap in invariant is iset map match multiset requires return seq set then true "
    "var while";

static const char NO_UPDATE[] = "there is no shorthand for changing a variable; write `do x := x + 1`";
static const char NO_ATTRIBUTES[] = "attributes are not part of Djinnlang: they could switch off a proof";
static const char NO_CURLY_QUOTES[] = "this is a curly quote, as word processors make; use `\"` or `'`";
static const char NO_DASHES[] = "this is a typographic dash; use `-`";
static const char ASCII_NAMES[] = "a name may hold only ASCII letters, digits and `_`";

// Longest first.
static const char *const SYMBOLS[] = {"<==>", "...", "==>", "<==", "<=>", "-->", ":=", "::", "..", "==", "=>",
                                      "<=",   "<<",  ">=",  "!=",  "&&",  "||",  "->", "~>", "(",  ")",  "[",
                                      "]",    ",",   ";",   "{",   "}",   ":",   ".",  "=",  "<",  ">",  "!",
                                      "&",    "|",   "^",   "+",   "-",   "*",   "/",  "%"};

// Other languages' symbols, and look-alikes. These are tried before the real ones.
static const struct {
  const char *text, *problem;
} SLIPS[] = {
    {"{:", NO_ATTRIBUTES},
    {"===", "equality is written `=`"},
    {"<>", "inequality is written `!=`"},
    {"!==", "inequality is written `!=`"},
    {"++", "there is no `++`; write `do x := x + 1` to count, or `a + b` to join sequences"},
    {"+=", NO_UPDATE},
    {"-=", NO_UPDATE},
    {"**", "there is no `**`; write `pow(a, b)`"},
    {"*=", NO_UPDATE},
    {"/=", NO_UPDATE},
    {"%=", NO_UPDATE},
    {"?", "there is no `c ? a : b`; write `if c then a else b`"},
    {"@", NO_ATTRIBUTES},
    {"\\", "a backslash does not continue a line; end the line with an operator, or use parentheses"},
    {"\u2018", NO_CURLY_QUOTES},
    {"\u2019", NO_CURLY_QUOTES},
    {"\u201C", NO_CURLY_QUOTES},
    {"\u201D", NO_CURLY_QUOTES},
    {"\u201E", NO_CURLY_QUOTES},
    {"\u2010", NO_DASHES},
    {"\u2011", NO_DASHES},
    {"\u2013", NO_DASHES},
    {"\u2014", NO_DASHES},
    {"\u2212", NO_DASHES},
    {"\u2260", "write `!=` for this symbol"},
    {"\u2264", "write `<=` for this symbol"},
    {"\u2265", "write `>=` for this symbol"},
    {"\u2192", "write `->` for this symbol"},
    {"\u21D2", "write `=>` for this symbol"},
    {"\u2208", "write `in` for this symbol"},
    {"\u2227", "write `&&` for this symbol"},
    {"\u2228", "write `||` for this symbol"},
    {"\u2200", "write `forall` for this symbol"},
    {"\u2203", "write `exists` for this symbol"},
    {"\u00AC", "write `!` for this symbol"},
    {"\u00D7", "write `*` for this symbol"},
};

typedef struct {
  const Source *source;
  Diagnostics *diagnostics;
  const char *at;
  Token *tokens;
  size_t count, capacity;
} Lexer;

static size_t offset_of(const Lexer *lexer, const char *at) {
  return (size_t)(at - lexer->source->text);
}

static Span span_between(const Lexer *lexer, const char *start, const char *end) {
  return (Span){lexer->source, offset_of(lexer, start), offset_of(lexer, end)};
}

static size_t character_at(const Lexer *lexer, const char *at, uint32_t *c) {
  return utf8_read(at, lexer->source->length - offset_of(lexer, at), c);
}

// Past the next `closing`, or else at the end of the file.
static const char *skip_through(const char *at, const char *closing) {
  while (*at && !text_starts_with(at, closing))
    at++;
  return *at ? at + strlen(closing) : at;
}

// ---- Between tokens

static bool is_wide_space(uint32_t c) {
  return c == 0xA0 || (0x2000 <= c && c <= 0x200A) || c == 0x202F || c == 0x205F || c == 0x3000;
}

static bool is_invisible(uint32_t c) {
  return c == 0xAD || c == 0x061C || (0x200B <= c && c <= 0x200F) || c == 0x2060 || c == 0xFEFF;
}

static bool skip_comment(Lexer *lexer, bool starts_line) {
  const char *start = lexer->at, *foreign = NULL;
  if (*start == '#') {
    lexer->at = strchrnul(start, '\n');
    if (text_starts_with(start, "#include \"") && memmem(start, (size_t)(lexer->at - start), ".d", 2))
      diag_warning(lexer->diagnostics, DIAG_SLIP, span_between(lexer, start, lexer->at),
                   "this is a comment; to include the file, remove the `#`");
  } else if (starts_line && text_starts_with(start, "//")) {
    foreign = "//";
    lexer->at = strchrnul(start, '\n');
  } else if (text_starts_with(start, "/*")) {
    foreign = "/*";
    lexer->at = skip_through(start + 2, "*/");
  } else if (starts_line && text_starts_with(start, "\"\"\"")) {
    foreign = "\"\"\"";
    lexer->at = skip_through(start + 3, foreign);
  }
  if (foreign)
    diag_error(lexer->diagnostics, DIAG_SYNTAX, span_between(lexer, start, start + strlen(foreign)),
               "comments start with `#`, not `%s`", foreign);
  return lexer->at != start;
}

// Skips to the next token, and notes in it where in its line it stands.
static void skip_blanks(Lexer *lexer, Token *token) {
  for (bool has_complained = false;;) {
    uint32_t c;
    size_t size = character_at(lexer, lexer->at, &c);
    if (c == '\n') {
      *token = (Token){.starts_line = true};
      has_complained = false;
    } else if (c == '\t') {
      token->indent += TAB_STOP - token->indent % TAB_STOP;
      token->indent_styles |= INDENT_TABS;
    } else if (c == ' ' || is_wide_space(c)) {
      token->indent++;
      token->indent_styles |= INDENT_SPACES;
    } else if (skip_comment(lexer, token->starts_line)) {
      continue;
    } else if (!is_invisible(c)) {
      return;
    }
    if (c >= 0x80 && !has_complained) {
      diag_error(lexer->diagnostics, DIAG_SYNTAX, span_between(lexer, lexer->at, lexer->at + size),
                 is_invisible(c) ? "there is an invisible character here (U+%04X); delete it"
                                 : "this is a non-breaking or other special space (U+%04X); use a plain one",
                 c);
      has_complained = true;
    }
    lexer->at += size;
  }
}

// ---- Tokens

// Roughly, a letter of any script: it serves only to choose the message.
static bool is_foreign_letter(uint32_t c) {
  bool is_sign = c < 0xC0 || c == 0xD7 || c == 0xF7 || (0x2000 <= c && c < 0x3040) ||
                 (0xFE00 <= c && c <= 0xFFFF) || (0x1F000 <= c && c < 0x20000);
  return !is_sign && !is_invisible(c);
}

static void finish(Lexer *lexer, Token *token, TokenKind kind, const char *end, const char *problem) {
  token->kind = problem ? TOKEN_BAD : kind;
  token->problem = problem;
  token->span.end = offset_of(lexer, end);
}

// name = (letter | "_") {letter | digit | "_"} {"'"} ["?"]
static void read_word(Lexer *lexer, Token *token) {
  const char *at = lexer->at, *problem = NULL;
  for (uint32_t c;;) {
    size_t size = character_at(lexer, at, &c);
    if (is_foreign_letter(c))
      problem = ASCII_NAMES;
    else if (!is_name_character(*at) && *at != '\'')
      break;
    else if (at > lexer->at && at[-1] == '\'' && *at != '\'' && !problem)
      problem = "a prime may stand only at the end of a name";
    at += size;
  }
  at += *at == '?';
  const char *word = text_slice(lexer->at, (size_t)(at - lexer->at));
  if (*at == '"' && text_equal(word, "f"))
    problem = "there are no f-strings; join the parts, as in `\"n is \" + show(n)`";
  if (*at == '"' && text_equal(word, "r"))
    problem = "a string without escapes is written `@\"...\"`";
  finish(lexer, token, word_is_among(word, KEYWORDS) ? TOKEN_KEYWORD : TOKEN_NAME, at, problem);
  token->text = problem ? "" : word;
}

// Whether `--` stands where C would subtract one. Before an operand it is two minus signs.
static bool is_decrement(const char *at) {
  return text_starts_with(at, "--") && strchr("\n#;)", at[2 + strspn(at + 2, " \t")]);
}

static void read_symbol(Lexer *lexer, Token *token) {
  const char *at = lexer->at;
  if (text_starts_with(at, "!in") && !is_name_character(at[3]) && at[3] != '\'') {
    finish(lexer, token, TOKEN_SYMBOL, at + 3, NULL);
    token->text = "!in";
    return;
  }
  for (size_t i = 0; i < sizeof SLIPS / sizeof *SLIPS; i++) {
    if (*at == *SLIPS[i].text && text_starts_with(at, SLIPS[i].text)) {
      finish(lexer, token, TOKEN_BAD, at + strlen(SLIPS[i].text), SLIPS[i].problem);
      return;
    }
  }
  for (size_t i = 0; i < sizeof SYMBOLS / sizeof *SYMBOLS; i++) {
    if (*at == *SYMBOLS[i] && text_starts_with(at, SYMBOLS[i])) {
      finish(lexer, token, TOKEN_SYMBOL, at + strlen(SYMBOLS[i]), NULL);
      token->text = SYMBOLS[i];
      return;
    }
  }
  uint32_t c;
  size_t size = character_at(lexer, at, &c);
  finish(lexer, token, TOKEN_BAD, at + size,
         ' ' < c && c < 0x7F ? text_format("unexpected character `%c`", *at)
                             : text_format("unexpected character U+%04X outside a literal or comment", c));
}

static void read_token(Lexer *lexer, Token *token) {
  const char *at = lexer->at;
  const Token *previous = token->starts_line ? NULL : &lexer->tokens[lexer->count - 1];
  bool can_select = previous && (previous->kind == TOKEN_NAME || previous->kind == TOKEN_NUMBER ||
                                 token_is_among(previous, ") ] }"));
  uint32_t c;
  (void)character_at(lexer, at, &c);
  if (is_digit(*at) || (*at == '.' && is_digit(at[1]) && !can_select))
    literal_read_number(token, previous && token_is(previous, "."), lexer->diagnostics);
  else if (text_starts_with(at, "//"))
    finish(lexer, token, TOKEN_BAD, strchrnul(at, '\n'),
           "comments start with `#`, not `//`; whole numbers are divided with `/`");
  else if (text_starts_with(at, "\"\"\""))
    finish(lexer, token, TOKEN_BAD, skip_through(at + 3, "\"\"\""),
           "there are no triple quotes; a string of several lines is written `@\"...\"`");
  else if (is_decrement(at))
    finish(lexer, token, TOKEN_BAD, at + 2, "there is no `--`; write `do x := x - 1`");
  else if (literal_read_quoted(token, lexer->diagnostics))
    return;
  else if (is_name_character(*at) || is_foreign_letter(c))
    read_word(lexer, token);
  else
    read_symbol(lexer, token);
}

static void add_token(Lexer *lexer, const Token *token) {
  if (lexer->count == lexer->capacity) {
    lexer->capacity = lexer->capacity * 4 + 64;
    Token *larger = NEW_ARRAY(Token, lexer->capacity);
    lexer->tokens = lexer->count ? memcpy(larger, lexer->tokens, lexer->count * sizeof(Token)) : larger;
  }
  lexer->tokens[lexer->count++] = *token;
}

// ---- Brackets

// 0, 1 or 2 for one of the three `brackets`, otherwise -1.
static int bracket_shape(const Token *token, const char *brackets) {
  const char *found = token->kind == TOKEN_SYMBOL ? strchr(brackets, *token->text) : NULL;
  return found ? (int)(found - brackets) : -1;
}

// Knowing beforehand that a bracket is never closed keeps it from swallowing the lines that follow.
static void pair_brackets(Token *tokens) {
  LIST_OF(Token) open = {0};
  size_t open_counts[3] = {0};
  for (Token *token = tokens; token->kind != TOKEN_END; token++) {
    if (token_starts_declaration(token) || (token->starts_line && token_is_among(token, "do while return")))
      open.count = open_counts[0] = open_counts[1] = open_counts[2] = 0;
    int opens = bracket_shape(token, "([{"), closes = bracket_shape(token, ")]}");
    if (opens >= 0) {
      PUSH(open, token);
      open_counts[opens]++;
    }
    // A closer with no opener of its shape is paired with the nearest, for the parser to object to.
    for (bool is_paired = closes < 0; !is_paired && open.count;) {
      Token *opener = open.items[--open.count];
      int shape = bracket_shape(opener, "([{");
      is_paired = shape == closes || !open_counts[closes];
      open_counts[shape]--;
      opener->closer = is_paired ? token : NULL;
    }
  }
}

Token *lex(const Source *source, Diagnostics *diagnostics) {
  Lexer lexer = {.source = source, .diagnostics = diagnostics, .at = source->text};
  for (;;) {
    Token token = {.starts_line = lexer.count == 0};
    skip_blanks(&lexer, &token);
    if (!*lexer.at)
      break;
    token.text = "";
    token.span = span_between(&lexer, lexer.at, lexer.at);
    read_token(&lexer, &token);
    add_token(&lexer, &token);
    lexer.at = source->text + token.span.end;
  }
  add_token(&lexer,
            &(Token){.starts_line = true, .text = "", .span = span_between(&lexer, lexer.at, lexer.at)});
  pair_brackets(lexer.tokens);
  return lexer.tokens;
}
