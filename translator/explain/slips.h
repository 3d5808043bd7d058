// What Dafny's type checker lets pass: expressions that seldom mean what they seem to, and prelude functions
// at types for which they have no variant. Needs types.
#ifndef DJINN_EXPLAIN_SLIPS_H
#define DJINN_EXPLAIN_SLIPS_H

#include "support/diag.h"
#include "syntax/ast.h"

void report_slips(const Program *program, Diagnostics *diagnostics);

#endif
