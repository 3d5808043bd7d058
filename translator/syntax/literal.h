// The lexer's reading of numbers, characters and strings.
#ifndef DJINN_SYNTAX_LITERAL_H
#define DJINN_SYNTAX_LITERAL_H

#include "syntax/token.h"

// Each starts at `token->span.start` and fills in the rest of the token.

// After a dot only digits are read, so that `pair.0.1` selects twice.
void literal_read_number(Token *token, bool is_field);
// False if no quoted literal starts here.
bool literal_read_quoted(Token *token);

static inline bool is_digit(char c) {
  return '0' <= c && c <= '9';
}

static inline bool is_name_character(char c) {
  return ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z') || is_digit(c) || c == '_';
}

#endif
