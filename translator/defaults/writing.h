// Pieces of Dafny that only the defaults have.
#ifndef DJINN_DEFAULTS_WRITING_H
#define DJINN_DEFAULTS_WRITING_H

#include "lower/machine.h"

// For the body of a function: outer conditionals and definitions take several lines.
void emit_expr_lines(Out *out, Expr *expr);
// Ends the mark of an obligation's default, and takes its text back if the solution fills that obligation.
void out_end_default(Out *out, Mark *mark);

// A point's fields, then its answer if it has one, then the globals.
VarList point_state(const Machine *machine, const Point *point);
// `call', x: int, ...` and `call', x, ...`. With `values`, each variable is named for the value that it
// holds.
const char *state_declared(Out *out, VarList vars, const Value *const *values);
const char *state_passed(VarList vars, const Value *const *values);

#endif
