// Functions that only build a proc's output. Unfolding them is most of what the prover would otherwise do,
// and seldom of use, so proofs first try with their contracts alone.
#ifndef DJINN_DEFAULTS_INCIDENTAL_H
#define DJINN_DEFAULTS_INCIDENTAL_H

#include "syntax/ast.h"

// The Dafny names of the definitions to hide: of what `proc` calls for a sequence, and no claim names.
Strings incidental_definitions(const Program *program, const Decl *proc);

#endif
