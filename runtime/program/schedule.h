// The entry points for tasks. The choice of a task goes through the journal, as an effect does.
#ifndef DJINN_RUNTIME_PROGRAM_SCHEDULE_H
#define DJINN_RUNTIME_PROGRAM_SCHEDULE_H

#include <stdint.h>

// Waits until a task that was answered PENDING may retry, and gives its number. `main` is task 0.
int64_t djinn_next_task(void);
// Queues a new task and gives its number, which is the smallest unused one or that of a task that has ended.
int64_t djinn_new_task(void);
void djinn_end_task(void); // the running one
// Wakes every task that is in `await_change`.
void djinn_announce_change(void);

#endif
