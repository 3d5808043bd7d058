// What shrinks as a loop or a recursion goes on: the `decreases` clause, or else a guess. Any measure is
// sound, since Dafny checks that it falls and cannot fall for ever. Needs types.
#ifndef DJINN_LOWER_MEASURE_H
#define DJINN_LOWER_MEASURE_H

#include "lower/machine.h"

// Each component of a measure has `inferred` set: to `nat`, or to a type that Dafny orders by structure.
void measure_loops(Machine *machine);
void measure_recursion(Decl *decl);

// The functions `NAME'measure_N` of a recursive declaration. Needs the holes of `decl`.
void emit_measure_functions(Out *out, const Decl *decl, const char *parameters, const char *requires);
// Their values at `arguments`, padded so that every member of the group has as many.
const char *measure_text(const Program *program, const Decl *decl, const char *type_arguments,
                         const char *arguments);

#endif
