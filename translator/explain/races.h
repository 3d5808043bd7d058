// Points out, under an error in a proc, the globals of it that another task may have changed, and where.
#ifndef DJINN_EXPLAIN_RACES_H
#define DJINN_EXPLAIN_RACES_H

#include "support/diag.h"
#include "syntax/ast.h"

void note_races(const Program *program, Diagnostics *diagnostics);

#endif
