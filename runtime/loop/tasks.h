// Whose turn it is. Ready tasks run first in, first out, and none keeps the thread for long.
#ifndef DJINN_RUNTIME_LOOP_TASKS_H
#define DJINN_RUNTIME_LOOP_TASKS_H

#include <stdbool.h>

#include "runtime/core/types.h"

// These do the work of their namesakes in runtime/program/schedule.h. `before_poll` is called each time that
// the loop is about to be asked what has happened.
int64_t tasks_next(void (*before_poll)(void));
int64_t tasks_new(void);
void tasks_end(void);
void tasks_announce_change(void);

extern size_t tasks_live_count;
bool tasks_count_effect(void);

// Counts an effect. If the running task has had its turn, makes it ready again and gives true.
static inline bool tasks_must_yield(void) {
  return tasks_live_count > 1 && tasks_count_effect();
}

// Waits for tasks_announce_change. `place` is for the message if nothing ever can.
Outcome tasks_await_change(Text place);

#endif
