// The prover reads a literal one character at a time, and a long one can outlast any time limit. So a long
// string or bytes literal becomes a function of which proofs know only the length.
#ifndef DJINN_LOWER_LITERALS_H
#define DJINN_LOWER_LITERALS_H

#include "syntax/ast.h"

// Gives each such literal a `stand_in`. The result is the text of `module Literals`, or "".
const char *name_long_literals(const Program *program);

#endif
