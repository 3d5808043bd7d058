// What the front end understands but the lowering cannot give a meaning to.
#ifndef DJINN_LOWER_UNSUPPORTED_H
#define DJINN_LOWER_UNSUPPORTED_H

#include "support/diag.h"
#include "syntax/ast.h"

void report_unsupported(const Program *program, Diagnostics *diagnostics);
// These cannot even be type-checked.
void report_unsupported_patterns(const Program *program, Diagnostics *diagnostics);
// A prelude function at a type for which it has no variant, and a result of `main` that is no integer.
void report_unsupported_types(const Program *program, Diagnostics *diagnostics);

#endif
