// Evaluates names, and calls of funcs, rels, constructors and Dafny's functions.
#ifndef DJINN_REFUTE_CALLS_H
#define DJINN_REFUTE_CALLS_H

#include "refute/operators.h"

const Term *evaluate_name(Site site);
const Term *evaluate_field(Site site);
const Term *evaluate_call(Site site);
const Term *evaluate_range_or_domain(Site site);
// `arguments` is a tuple, here and below.
const Term *call_value(Site site, const Term *function, const Term *arguments);
// For `object.(field := value, ...)`, given the object and the values.
const Term *construct_updated(Site site, const Term *operands);

// The func, rel or Dafny function that a call names, or NULL.
const Declared *callee_of(World *world, const Expr *call, const Env *env);
const Env *env_of_call(World *world, const Decl *callee, Origin origin, const Term *arguments);
// The arguments, if they fit the callee's types and meet its `requires`. Otherwise an obstacle.
const Term *admit_arguments(Site site, const Decl *callee, Origin origin, const Term *arguments);

#endif
