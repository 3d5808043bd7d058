// Warnings about expressions that are well typed but seldom mean what they seem to. Needs types.
#ifndef DJINN_PROVE_SLIPS_H
#define DJINN_PROVE_SLIPS_H

#include "support/diag.h"
#include "syntax/ast.h"

void warn_of_slips(const Program *program, Diagnostics *diagnostics);

#endif
