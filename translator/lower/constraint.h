// Turns lines of constraints into one formula.
#ifndef DJINN_LOWER_CONSTRAINT_H
#define DJINN_LOWER_CONSTRAINT_H

#include "lower/out.h"

// The conjunction of `lines`, for some value of each of `relationals`. It takes whole lines of output.
// `result` is the variable that the lines are to fix, or NULL.
void emit_constraints(Out *out, StmtList lines, VarList relationals, const Var *result);

#endif
