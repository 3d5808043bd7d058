// Waiting for another task, or for a signal.
#include <signal.h>
#include <sys/eventfd.h>

#include "io/bindings.h"
#include "runtime/core/signals.h"
#include "runtime/loop/loop.h"
#include "runtime/loop/tasks.h"

enum { POLL_WITHOUT_DOORBELL_NS = 50 * NS_PER_MS, SIGNALS_REMEMBERED = 16 };

Outcome io_await_change(Text place, Answer *answer) {
  (void)answer;
  return tasks_await_change(place);
}

// Every task that is waiting when a signal comes is given it.
static int doorbell = -1;
static Watch doorbell_watch;
static int64_t signals_taken;
static int recent_signals[SIGNALS_REMEMBERED]; // one task may take several before another has its turn

Outcome io_wait_signal(Answer *answer) {
  int64_t *awaited = &loop_operation()->progress;
  *awaited = *awaited ? *awaited : signals_taken + 1;
  if (doorbell < 0) {
    doorbell = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
  }
  if (signals_taken < *awaited) {
    eventfd_t rings = 0;
    (void)eventfd_read(doorbell, &rings);
    int signal = signals_take_or_await(doorbell);
    if (!signal && doorbell < 0) {
      return loop_wait(&doorbell_watch.waiters, loop_now_ns() + POLL_WITHOUT_DOORBELL_NS);
    }
    if (!signal) {
      watch_arm(&doorbell_watch, doorbell, WATCH_READABLE);
      return loop_wait_on(&doorbell_watch.waiters);
    }
    recent_signals[++signals_taken % SIGNALS_REMEMBERED] = signal;
    loop_wake_all(&doorbell_watch.waiters);
  }
  int given = recent_signals[*awaited % SIGNALS_REMEMBERED];
  answer->number = given == SIGINT ? SIGNAL_INT : given == SIGTERM ? SIGNAL_TERM : SIGNAL_HUP;
  return READY;
}
