// Tasks, and the libevent loop that wakes them. A task has no stack here: an effect that must wait puts the
// task on a list and answers PENDING, and the program repeats the call once the task is woken. Being woken
// promises nothing, so the effect looks again and may wait again.
#ifndef DJINN_RUNTIME_LOOP_H
#define DJINN_RUNTIME_LOOP_H

#include <stdbool.h>

#include "runtime/values.h"

// What an effect remembers between retries, so that it happens once. It is zeroed when the effect answers.
typedef struct {
  struct Stream *stream; // one that this operation alone will close
  int64_t progress;      // a deadline, a position or a stage, as the effect chooses
} Operation;

// Tasks in order of arrival. A zeroed list is empty.
typedef struct {
  struct Task *first, *last;
} TaskList;

// Waits for a descriptor to become readable or writable. A zeroed watch is idle.
typedef struct {
  struct event *event;
  TaskList waiters;
} Watch;
typedef enum { WATCH_READABLE, WATCH_WRITABLE } WatchKind;

void loop_start(void);
Operation *loop_operation(void); // of the running task
int64_t loop_now_ns(void);       // on the monotonic clock

// Each of these gives PENDING, for the effect to pass on.
Outcome loop_wait_on(TaskList *list);
Outcome loop_wait_ns(int64_t duration);

void loop_wake_all(TaskList *list);

// Wakes the waiters, if any, once the descriptor is ready. In any case the loop then stops waiting.
void watch_arm(Watch *watch, int descriptor, WatchKind kind);
bool watch_is_armed(const Watch *watch);
// Wakes the waiters now. Must come before the descriptor is closed.
void watch_cancel(Watch *watch);

bool loop_has_ready_task(void);
void loop_await_events(void);
// Makes the task that has been ready longest the running one, and gives its number.
int64_t loop_switch_task(void);

#endif
