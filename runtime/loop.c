#include "runtime/loop.h"

#include <event2/event.h>
#include <time.h>

#include "runtime/ending.h"
#include "runtime/program.h"

typedef struct Task {
  int64_t number;
  struct Task *next; // on the one list where it waits or is ready
  struct event *timer;
  Operation operation;
} Task;

static struct event_base *base;
static Task main_task;
static Task *running = &main_task;
static TaskList ready;

static void append(TaskList *list, Task *task) {
  task->next = NULL;
  *(list->first ? &list->last->next : &list->first) = task;
  list->last = task;
}

static Task *take_first(TaskList *list) {
  Task *task = list->first;
  list->first = task->next;
  return task;
}

static _Noreturn void fail(void) {
  ending_fail(STATUS_ABORTED, "cannot wait for input and output", djinn_error_message(errno));
}

// libevent has printed its reason, and would exit without delivering queued output.
static void on_fatal_error(int error) {
  (void)error;
  fail();
}

void loop_start(void) {
  event_set_fatal_callback(on_fatal_error);
  struct event_config *config = event_config_new();
  if (!config) {
    djinn_out_of_memory();
  }
  // The default clock is coarse: it would stretch a sleep of one millisecond to about four.
  event_config_set_flag(config,
                        EVENT_BASE_FLAG_PRECISE_TIMER | EVENT_BASE_FLAG_NOLOCK | EVENT_BASE_FLAG_IGNORE_ENV);
  base = event_base_new_with_config(config);
  if (!base) {
    fail();
  }
  event_config_free(config);
}

Operation *loop_operation(void) {
  return &running->operation;
}

int64_t loop_now_ns(void) {
  struct timespec now = {0};
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

Outcome loop_wait_on(TaskList *list) {
  append(list, running);
  return PENDING;
}

void loop_wake_all(TaskList *list) {
  while (list->first) {
    append(&ready, take_first(list));
  }
}

static void arm(struct event *event, const struct timeval *timeout) {
  if (!event) {
    djinn_out_of_memory();
  }
  if (event_add(event, timeout) != 0) {
    fail();
  }
}

static void on_timer(evutil_socket_t descriptor, short what, void *task) {
  (void)descriptor;
  (void)what;
  append(&ready, task);
}

Outcome loop_wait_ns(int64_t duration) {
  if (!running->timer) {
    running->timer = evtimer_new(base, on_timer, running);
  }
  int64_t microseconds = duration / 1000 + 1;
  arm(running->timer, &(struct timeval){microseconds / 1000000, microseconds % 1000000});
  return PENDING;
}

static void on_descriptor(evutil_socket_t descriptor, short what, void *waiters) {
  (void)descriptor;
  (void)what;
  loop_wake_all(waiters);
}

void watch_arm(Watch *watch, int descriptor, WatchKind kind) {
  if (!watch->event) {
    short what = kind == WATCH_READABLE ? EV_READ : EV_WRITE;
    watch->event = event_new(base, descriptor, what, on_descriptor, &watch->waiters);
  }
  arm(watch->event, NULL);
}

bool watch_is_armed(const Watch *watch) {
  return watch->event && event_pending(watch->event, EV_READ | EV_WRITE, NULL);
}

void watch_cancel(Watch *watch) {
  if (watch->event) {
    event_free(watch->event);
    watch->event = NULL;
  }
  loop_wake_all(&watch->waiters);
}

bool loop_has_ready_task(void) {
  return ready.first;
}

void loop_await_events(void) {
  int result = event_base_loop(base, EVLOOP_ONCE);
  if (result < 0) {
    fail();
  }
  if (result > 0 && !ready.first) {
    djinn_internal_error("every task is waiting, and nothing can wake one");
  }
}

int64_t loop_switch_task(void) {
  running = take_first(&ready);
  return running->number;
}
