// An `if`, `match` or `for` of constraints is one line, but each constraint inside it holds as soon as its
// own variables have values, whatever the others still wait for.
#ifndef DJINN_LOWER_PORTION_H
#define DJINN_LOWER_PORTION_H

#include "syntax/ast.h"

// Copies of `line` that leave out the constraints on some assigned variables. Each follows from `line`.
StmtList portions_of(Stmt *line);

#endif
