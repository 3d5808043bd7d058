// Tasks, and the libevent loop that wakes them. A task has no stack here: an effect that must wait puts the
// task on a list and answers PENDING, and the program repeats the call once the task is woken. Being woken
// promises nothing, so the effect looks again and may wait again.
#ifndef DJINN_RUNTIME_LOOP_LOOP_H
#define DJINN_RUNTIME_LOOP_LOOP_H

#include <stdbool.h>

#include "runtime/core/types.h"

enum { NS_PER_MS = 1000 * 1000, LONGEST_PLACE = 56 };

// What an effect remembers between retries, so that it happens once. It is zeroed when the effect answers.
typedef struct {
  struct Stream *stream; // one that this operation alone will close
  void *work;            // whatever else it owns
  int64_t progress;      // a position or a stage, as the effect chooses
  int64_t waiting_since; // on a stream that has a time limit, or 0
  uint64_t delivered;    // by the stream that it waits to write to, at that time
  uint64_t goal;         // how much that stream must have delivered for the wait to end, or 0
} Operation;

// Tasks in order of arrival. A zeroed list is empty.
typedef struct {
  struct Task *first, *last;
} TaskList;

typedef struct Task {
  int64_t number;
  Operation operation;
  TaskList *list; // the one on which it waits or is ready, if any
  struct Task *next, *previous;
  int64_t wakes_at; // when its wait ends in any case, or 0
  int64_t timer_at; // when its timer goes off, which may be earlier; or 0
  struct event *timer;
  char place[LONGEST_PLACE]; // of its latest `wait_until`
} Task;

// Waits for a descriptor to become readable or writable. A zeroed watch is idle.
typedef struct Watch {
  struct event *event;
  bool is_armed;
  bool has_fired;                       // since it was last armed
  void (*on_ready)(struct Watch *self); // or NULL
  TaskList waiters;
} Watch;
typedef enum { WATCH_READABLE, WATCH_WRITABLE } WatchKind;

extern Task *loop_running;

static inline Operation *loop_operation(void) {
  return &loop_running->operation;
}

void loop_start(void);
struct event_base *loop_base(void);
int64_t loop_now_ns(void);                     // on the monotonic clock
int64_t loop_add_ms(int64_t time, int64_t ms); // or INT64_MAX
int64_t loop_after_ms(int64_t ms);             // that long from now, or INT64_MAX

// Each of these gives PENDING, for the effect to pass on. `list` may be NULL, or `deadline` 0, but not both.
Outcome loop_wait(TaskList *list, int64_t deadline);
Outcome loop_wait_on(TaskList *list);
Outcome loop_wait_ns(int64_t duration);

void loop_make_ready(Task *task);
void loop_wake_all(TaskList *list);

// Wakes the waiters, if any, once the descriptor is ready. In any case the loop then stops waiting.
void watch_arm(Watch *watch, int descriptor, WatchKind kind);
// Wakes the waiters now. Must come before the descriptor is closed.
void watch_cancel(Watch *watch);

// The number of tasks that are ready.
size_t loop_ready_count(void);
// Handles what has happened, first waiting for something if no task is ready.
void loop_poll(void);
// Makes the task that has been ready longest the running one.
void loop_switch_task(void);

#endif
