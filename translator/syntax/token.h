// The words and symbols of a .djinn file.
#ifndef DJINN_SYNTAX_TOKEN_H
#define DJINN_SYNTAX_TOKEN_H

#include <stdint.h>

#include "support/source.h"

typedef enum {
  TOKEN_END,  // of the file, or as the parser sees it, of a line
  TOKEN_NAME, // words that are keywords only in their own position are names
  TOKEN_KEYWORD,
  TOKEN_SYMBOL, // `>>`, `!!`, `:|` and `<-` are two each, since their halves can meet by chance
  TOKEN_NUMBER,
  TOKEN_CHAR,
  TOKEN_STRING,
  TOKEN_BYTE,
  TOKEN_BYTES,
  TOKEN_BAD, // reported if the parser gets that far
} TokenKind;

typedef enum { INDENT_SPACES = 1, INDENT_TABS = 2 } IndentStyle;

typedef struct Token {
  TokenKind kind;
  bool starts_line;
  uint8_t indent_styles; // the IndentStyles before a token that starts a line
  size_t indent;         // and their width
  Span span;
  const char *text;    // of a name, keyword, symbol or number; otherwise empty
  const char *problem; // of a TOKEN_BAD
  const uint32_t *units;
  size_t unit_count;
  struct Token *closer; // of an opening bracket; NULL if it is never closed
} Token;

bool token_is(const Token *token, const char *text);
bool token_is_among(const Token *token, const char *words);
// Whether the next token follows without a space. `token` must not be a TOKEN_END.
bool token_touches_next(const Token *token);
bool token_starts_operand(const Token *token);
// Whether it is at the left margin, and evidently the first word of a declaration.
bool token_starts_declaration(const Token *token);

#endif
