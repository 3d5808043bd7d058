// Whose turn it is. Ready tasks run first in, first out, and none keeps the thread for long.
#ifndef DJINN_RUNTIME_TASKS_H
#define DJINN_RUNTIME_TASKS_H

#include <stdbool.h>

#include "runtime/values.h"

// Counts an effect. If the running task has had its turn, makes it ready again and gives true.
bool tasks_must_yield(void);
// Waits for djinn_announce_change. `place` is for the message if nothing ever can.
Outcome tasks_await_change(Text place);

#endif
