// Writes `Main`, which starts the main task and drives each task when the runtime's loop says that it can go
// on.
#ifndef DJINN_DRIVERS_SCHEDULER_H
#define DJINN_DRIVERS_SCHEDULER_H

#include "lower/machine.h"

// How spawned tasks are kept, made and run. Nothing, if the program spawns none.
void emit_tasks(Out *out);
void emit_entry(Out *out, const Machine *main_machine);

#endif
