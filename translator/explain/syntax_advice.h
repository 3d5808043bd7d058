// What to say to someone who writes Python, C or Dafny by habit. These words are all ordinary names, so a
// hint is sought only once parsing has failed, or to go with a Suspect.
#ifndef DJINN_EXPLAIN_SYNTAX_ADVICE_H
#define DJINN_EXPLAIN_SYNTAX_ADVICE_H

#include "syntax/token.h"

typedef struct {
  const char *message; // NULL if there is nothing to say
  Span span;
} Hint;

// For an unexpected token in the line that starts at `line`.
Hint hint_for_token(const Token *token, const Token *line);
// For a line in a block that starts at `first` and is no expression.
const char *hint_for_line(const Token *first);
// For a line that starts with an operator, as if to continue the one before.
const char *hint_for_leading_operator(const Token *first);
// For a line that should start a declaration.
const char *hint_for_declaration(const Token *first);
// For a name in an expression, should nothing declare it.
const char *hint_for_name(const char *name, bool is_called);

#endif
