// Makes up the inputs of a declaration: all the very small ones, and then larger ones by chance.
#ifndef DJINN_REFUTE_INPUTS_H
#define DJINN_REFUTE_INPUTS_H

#include "refute/refute.h"

// `env` has the parameters, and World.globals the globals. `text` is such as "n = 1, xs = []", or empty.
typedef void InputTest(void *context, const Env *env, const char *text);

// Tests inputs that meet the `requires` until the budget for one declaration is spent. For a proc they
// include the globals that it can see, at any values that meet the invariants, or for `main` their first.
// Whatever `test` adds to `findings` is tried again on simpler inputs.
void inputs_try(World *world, const Decl *decl, InputTest *test, void *context, FindingList *findings);

#endif
