// A newcomer reads a proc from top to bottom, and takes an `if` to guard the constraints below it.
#ifndef DJINN_EXPLAIN_GUARDS_H
#define DJINN_EXPLAIN_GUARDS_H

#include "support/diag.h"
#include "syntax/ast.h"

// Adds a note to each error inside a constraint that follows such an `if`.
void note_unguarded_constraints(const Program *program, Diagnostics *diagnostics);

#endif
