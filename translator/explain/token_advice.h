// What to say of characters and tokens that come from another language, or from a word processor.
#ifndef DJINN_EXPLAIN_TOKEN_ADVICE_H
#define DJINN_EXPLAIN_TOKEN_ADVICE_H

#include "syntax/adviser.h"

// These are members of a SyntaxAdviser.
size_t past_stray_text(Span here, Token *token, Diagnostics *diagnostics);
bool refuse_foreign_token(Token *token);
void advise_on_token(Token *token, Diagnostics *diagnostics);

#endif
