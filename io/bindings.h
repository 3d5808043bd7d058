// The effects in C, generated from effects.def. A backend calls djinn_NAME, with arguments that meet the
// precondition. That calls io_NAME, which does the work.
#ifndef DJINN_IO_BINDINGS_H
#define DJINN_IO_BINDINGS_H

#include "runtime/core/types.h"

#define IN(kind, name) kind name,
#define EFFECT(name, inputs, result, pre, post)                                                              \
  Outcome djinn_##name(inputs Answer *answer);                                                               \
  Outcome io_##name(inputs Answer *answer);
#include "io/declarations/effects.def"

#endif
