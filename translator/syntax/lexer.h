// From source text to tokens.
#ifndef DJINN_SYNTAX_LEXER_H
#define DJINN_SYNTAX_LEXER_H

#include "syntax/adviser.h"

// An array that ends with a TOKEN_END, which starts a line at the margin. What can be read past without harm
// is reported here; any other fault becomes a TOKEN_BAD.
Token *lex(const Source *source, const SyntaxAdviser *adviser, Diagnostics *diagnostics);

#endif
