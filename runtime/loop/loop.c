#include "runtime/loop/loop.h"

#include <event2/event.h>
#include <time.h>

#include "runtime/core/ending.h"
#include "runtime/core/errors.h"

#define LONGEST_TIMER_NS ((int64_t)24 * 60 * 60 * 1000 * NS_PER_MS)

static struct event_base *base;
static Task main_task;
static TaskList ready;
static size_t ready_count;
Task *loop_running = &main_task;

static void join(TaskList *list, Task *task) {
  task->list = list;
  task->next = NULL;
  task->previous = list->last;
  *(list->last ? &list->last->next : &list->first) = task;
  list->last = task;
}

static void leave(Task *task) {
  TaskList *list = task->list;
  if (list) {
    *(task->previous ? &task->previous->next : &list->first) = task->next;
    *(task->next ? &task->next->previous : &list->last) = task->previous;
    task->list = NULL;
  }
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

struct event_base *loop_base(void) {
  return base;
}

int64_t loop_now_ns(void) {
  struct timespec now = {0};
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

int64_t loop_add_ms(int64_t time, int64_t ms) {
  return ms < (INT64_MAX - time) / NS_PER_MS ? time + ms * NS_PER_MS : INT64_MAX; // 292 years
}

int64_t loop_after_ms(int64_t ms) {
  return loop_add_ms(loop_now_ns(), ms);
}

void loop_make_ready(Task *task) {
  leave(task);
  task->wakes_at = 0;
  join(&ready, task);
  ready_count++;
}

void loop_wake_all(TaskList *list) {
  while (list->first) {
    loop_make_ready(list->first);
  }
}

static void add_event(struct event *event, const struct timeval *timeout) {
  if (!event) {
    djinn_out_of_memory();
  }
  if (event_add(event, timeout) != 0) {
    fail();
  }
}

// ---- Timers. Most time-outs never come, so a timer is left running when its wait ends, and is moved only
// when it goes off too soon.

static void on_timer(evutil_socket_t descriptor, short what, void *context);

static void set_timer(Task *task) {
  if (!task->timer) {
    task->timer = evtimer_new(base, on_timer, task);
  }
  int64_t now = loop_now_ns(), left = task->wakes_at > now ? task->wakes_at - now : 0;
  left = left < LONGEST_TIMER_NS ? left : LONGEST_TIMER_NS;
  task->timer_at = now + left;
  int64_t microseconds = left / 1000 + 1;
  add_event(task->timer, &(struct timeval){microseconds / 1000000, microseconds % 1000000});
}

static void on_timer(evutil_socket_t descriptor, short what, void *context) {
  (void)descriptor;
  (void)what;
  Task *task = context;
  task->timer_at = 0;
  if (task->wakes_at > loop_now_ns()) {
    set_timer(task);
  } else if (task->wakes_at) {
    loop_make_ready(task);
  }
}

Outcome loop_wait(TaskList *list, int64_t deadline) {
  Task *task = loop_running;
  if (list) {
    join(list, task);
  }
  task->wakes_at = deadline;
  if (deadline && (!task->timer_at || deadline < task->timer_at)) {
    set_timer(task);
  }
  return PENDING;
}

Outcome loop_wait_on(TaskList *list) {
  return loop_wait(list, 0);
}

Outcome loop_wait_ns(int64_t duration) {
  return loop_wait(NULL, loop_now_ns() + duration);
}

// ---- Descriptors. A watch stays with the kernel after it fires, as it is usually armed again before the
// loop next looks. That saves two system calls for each request.

static void on_descriptor(evutil_socket_t descriptor, short what, void *context) {
  (void)descriptor;
  (void)what;
  Watch *watch = context;
  if (!watch->is_armed) {
    event_del(watch->event);
  }
  watch->is_armed = false;
  watch->has_fired = true;
  loop_wake_all(&watch->waiters);
  if (watch->on_ready) {
    watch->on_ready(watch);
  }
}

void watch_arm(Watch *watch, int descriptor, WatchKind kind) {
  if (!watch->event) {
    short what = kind == WATCH_READABLE ? EV_READ : EV_WRITE;
    watch->event = event_new(base, descriptor, (short)(what | EV_PERSIST), on_descriptor, watch);
  }
  watch->is_armed = true;
  watch->has_fired = false;
  add_event(watch->event, NULL);
}

void watch_cancel(Watch *watch) {
  if (watch->event) {
    event_free(watch->event);
    watch->event = NULL;
  }
  watch->is_armed = false;
  loop_wake_all(&watch->waiters);
}

// ---- Turns

size_t loop_ready_count(void) {
  return ready_count;
}

void loop_poll(void) {
  int result = event_base_loop(base, ready_count ? EVLOOP_NONBLOCK | EVLOOP_ONCE : EVLOOP_ONCE);
  if (result < 0) {
    fail();
  }
  if (result > 0 && !ready_count) {
    djinn_internal_error("every task is waiting, and nothing can wake one");
  }
}

void loop_switch_task(void) {
  loop_running = ready.first;
  leave(loop_running);
  ready_count--;
}
