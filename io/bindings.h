// The effects in C, generated from effects.def. The files of this folder define io_NAME for each, and may
// assume its precondition.
#ifndef DJINN_IO_BINDINGS_H
#define DJINN_IO_BINDINGS_H

#include "runtime/core/types.h"

#define IN(kind, name) kind name,
#define EFFECT(name, inputs, result, pre, post) Outcome io_##name(inputs Answer *answer);
#include "io/declarations/effects.def"

#endif
