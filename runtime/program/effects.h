// The entry points for effects, generated from effects.def. A backend calls djinn_NAME, with arguments that
// meet the precondition. That calls io_NAME, which does the work, unless a recording gives the answer.
#ifndef DJINN_RUNTIME_PROGRAM_EFFECTS_H
#define DJINN_RUNTIME_PROGRAM_EFFECTS_H

#include "runtime/core/types.h"

#define IN(kind, name) kind name,
#define EFFECT(name, inputs, result, pre, post) Outcome djinn_##name(inputs Answer *answer);
#include "io/declarations/effects.def"

#endif
