// What shrinks as a loop or a recursion goes on: the `decreases` clause, or else a guess. Any measure is
// sound, since Dafny checks that it falls and cannot fall for ever. Needs types.
#ifndef DJINN_LOWER_MEASURE_H
#define DJINN_LOWER_MEASURE_H

#include "lower/machine.h"

// Each component of a measure has `inferred` set: to `nat`, or to a type that Dafny orders by structure.
void measure_loops(Machine *machine);
void measure_recursion(Decl *decl);
// Marks the recursive calls that must descend: all, unless the procs are `noreturn` and have no `decreases`.
void measure_calls(Machine *machine);
// What might fall while `conditions` go on holding, over what has a value at the loop's head.
ExprList measure_from_conditions(const Loop *loop, ExprList conditions);
// A ghost variable for each component.
VarList measure_snapshots(Machine *machine, ExprList measure);
// The claim that `measure` is below its snapshots, unless `excuse` is true. That may be NULL.
Node measure_claim(VarList snapshots, ExprList measure, Expr *excuse, Mark blame);

// The functions `NAME'measure_N`, if it has a measure. Needs the holes of `decl`.
void emit_measure_functions(Out *out, const Decl *decl, const char *parameters, const char *requires);
// Their values at `arguments`, padded so that every member of the group has as many.
const char *measure_text(const Program *program, const Decl *decl, const char *type_arguments,
                         const char *arguments);

#endif
