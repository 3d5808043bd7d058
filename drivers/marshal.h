// How an extern's values cross to C. Each extern is one more effect, `foreign_N`, over the kinds that
// backends already know, and further effects fetch what came back through pointers.
#ifndef DJINN_DRIVERS_MARSHAL_H
#define DJINN_DRIVERS_MARSHAL_H

#include "check/effects.h"
#include "syntax/ast.h"

// The effects that the program's externs need, if it has any.
EffectList marshal_effects(const Program *program);
// The kind, as in effects.def, in which C is given a parameter; NULL if it is given nothing.
const char *marshal_kind(const Var *parameter);
// The module `Foreign'Calls`, or "". It is trusted and not verified: it takes C's word for each value's type.
const char *marshal_module(const Program *program);

#endif
