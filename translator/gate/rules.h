// What a solution may not say: every known way to skip a proof, or to run other code than was proved.
#ifndef DJINN_GATE_RULES_H
#define DJINN_GATE_RULES_H

#include "gate/pieces.h"

// Each reports what it refuses, and gives whether there was nothing.
bool rules_allow_tokens(const Piece *piece, size_t from, size_t end, Diagnostics *diagnostics);
// That it is a declaration, and is defined.
bool rules_allow_form(const Piece *piece, Diagnostics *diagnostics);

// Whether a solution may use the attribute that opens at `at`.
bool attribute_is_allowed(Lexemes lexemes, size_t at);

#endif
