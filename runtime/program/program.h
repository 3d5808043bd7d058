// What a backend's code provides and may call, besides the effects in io/bindings.h.
#ifndef DJINN_RUNTIME_PROGRAM_PROGRAM_H
#define DJINN_RUNTIME_PROGRAM_PROGRAM_H

#include <stdbool.h>

#include "runtime/core/types.h"

// Provided by the backend. It is called once, on a thread with a large stack, and ends by the `exit` effect.
// The rest of the interface is for that thread alone.
void djinn_program(void);

// Waits until a task that was answered PENDING may retry, and gives its number. `main` is task 0.
int64_t djinn_next_task(void);
// Queues a new task and gives its number, which is the smallest unused one or that of a task that has ended.
int64_t djinn_new_task(void);
void djinn_end_task(void); // the running one
// Wakes every task that is in `await_change`.
void djinn_announce_change(void);

// Whether the run is being recorded, replayed or traced. If so, each effect follows a call of
// djinn_note_source_line, which gives its place. The sources are numbered from 0, in the order in which they
// were named.
extern bool djinn_watched;
inline bool djinn_run_is_watched(void) {
  return djinn_watched;
}
void djinn_note_source_name(Text name);
void djinn_note_source_line(Int source_number, Int line_number);

#endif
