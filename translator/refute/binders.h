// Evaluates quantifiers, comprehensions and `:|`, by having a solver find the values of their variables.
#ifndef DJINN_REFUTE_BINDERS_H
#define DJINN_REFUTE_BINDERS_H

#include "refute/operators.h"
#include "refute/solver.h"

const Term *evaluate_binder(Site site);

// A solver that has run, and has found the values in the binder's range. `most` is as in Solver.
const Solver *binder_instances(World *world, const Expr *binder, const Env *env, size_t most);
const Env *binder_env(World *world, const Expr *binder, const Env *env, const Term *instance);

#endif
