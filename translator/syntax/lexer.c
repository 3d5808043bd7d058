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

// Longest first.
static const char *const SYMBOLS[] = {"<==>", "...", "==>", "<==", "<=>", "-->", ":=", "::", "..", "==", "=>",
                                      "<=",   "<<",  ">=",  "!=",  "&&",  "||",  "->", "~>", "(",  ")",  "[",
                                      "]",    ",",   ";",   "{",   "}",   ":",   ".",  "=",  "<",  ">",  "!",
                                      "&",    "|",   "^",   "+",   "-",   "*",   "/",  "%"};

typedef struct {
  const Source *source;
  const SyntaxAdviser *adviser;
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

// Skips to the next token, and notes in it where in its line it stands.
static void skip_blanks(Lexer *lexer, Token *token) {
  for (size_t length = 1; length; lexer->at += length) {
    Span here = span_between(lexer, lexer->at, lexer->at);
    length = lexer->adviser ? lexer->adviser->past_stray(here, token, lexer->diagnostics) : 0;
    if (length)
      continue;
    length = *lexer->at == '#' ? strcspn(lexer->at, "\n") : *lexer->at && strchr(" \t\n", *lexer->at);
    if (*lexer->at == '\n') {
      *token = (Token){.starts_line = true};
    } else if (*lexer->at == '\t') {
      token->indent += TAB_STOP - token->indent % TAB_STOP;
      token->indent_styles |= INDENT_TABS;
    } else if (*lexer->at == ' ') {
      token->indent++;
      token->indent_styles |= INDENT_SPACES;
    }
  }
}

// ---- Tokens

static void finish(Lexer *lexer, Token *token, TokenKind kind, const char *end, const char *problem) {
  token->kind = problem ? TOKEN_BAD : kind;
  token->problem = problem;
  token->span.end = offset_of(lexer, end);
}

// name = (letter | "_") {letter | digit | "_"} {"'"} ["?"]
static void read_word(Lexer *lexer, Token *token) {
  const char *at = lexer->at, *problem = NULL;
  for (; is_name_character(*at) || *at == '\''; at++)
    if (at > lexer->at && at[-1] == '\'' && *at != '\'')
      problem = "a prime may stand only at the end of a name";
  at += *at == '?';
  const char *word = text_slice(lexer->at, (size_t)(at - lexer->at));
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
  for (size_t i = 0; i < sizeof SYMBOLS / sizeof *SYMBOLS; i++) {
    if (*at == *SYMBOLS[i] && text_starts_with(at, SYMBOLS[i])) {
      finish(lexer, token, TOKEN_SYMBOL, at + strlen(SYMBOLS[i]), NULL);
      token->text = SYMBOLS[i];
      return;
    }
  }
  uint32_t c;
  size_t size = utf8_read(at, lexer->source->length - offset_of(lexer, at), &c);
  finish(lexer, token, TOKEN_BAD, at + size,
         ' ' < c && c < 0x7F ? text_format("unexpected character `%c`", *at)
                             : text_format("unexpected character U+%04X outside a literal or comment", c));
}

static void read_token(Lexer *lexer, Token *token) {
  const char *at = lexer->at;
  const Token *previous = token->starts_line ? NULL : &lexer->tokens[lexer->count - 1];
  bool can_select = previous && (previous->kind == TOKEN_NAME || previous->kind == TOKEN_NUMBER ||
                                 token_is_among(previous, ") ] }"));
  if (is_digit(*at) || (*at == '.' && is_digit(at[1]) && !can_select))
    literal_read_number(token, previous && token_is(previous, "."));
  else if (is_decrement(at))
    finish(lexer, token, TOKEN_BAD, at + 2, "there is no `--`; write `do x := x - 1`");
  else if (literal_read_quoted(token))
    return;
  else if (is_name_character(*at))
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

Token *lex(const Source *source, const SyntaxAdviser *adviser, Diagnostics *diagnostics) {
  Lexer lexer = {.source = source, .adviser = adviser, .diagnostics = diagnostics, .at = source->text};
  for (;;) {
    Token token = {.starts_line = lexer.count == 0};
    skip_blanks(&lexer, &token);
    if (!*lexer.at)
      break;
    token.text = "";
    token.span = span_between(&lexer, lexer.at, lexer.at);
    if (!adviser || !adviser->refuses_start(&token))
      read_token(&lexer, &token);
    if (adviser)
      adviser->on_token(&token, diagnostics);
    add_token(&lexer, &token);
    lexer.at = source->text + token.span.end;
  }
  add_token(&lexer,
            &(Token){.starts_line = true, .text = "", .span = span_between(&lexer, lexer.at, lexer.at)});
  pair_brackets(lexer.tokens);
  return lexer.tokens;
}
