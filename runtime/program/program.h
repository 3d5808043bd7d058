// What a backend's code provides. It may call whatever the headers below name `djinn_`.
#ifndef DJINN_RUNTIME_PROGRAM_PROGRAM_H
#define DJINN_RUNTIME_PROGRAM_PROGRAM_H

#include "runtime/core/ending.h"
#include "runtime/core/errors.h"
#include "runtime/core/memory.h"
#include "runtime/journal/watched.h"
#include "runtime/program/effects.h"
#include "runtime/program/schedule.h"

// Provided by the backend. It is called once, on a thread with a large stack, and ends by the `exit` effect.
// The rest of the interface is for that thread alone.
void djinn_program(void);

#endif
