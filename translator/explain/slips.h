// Warns of expressions that are well typed but seldom mean what they seem to. Needs types.
#ifndef DJINN_EXPLAIN_SLIPS_H
#define DJINN_EXPLAIN_SLIPS_H

#include "support/diag.h"
#include "syntax/ast.h"

void report_slips(const Program *program, Diagnostics *diagnostics);

#endif
