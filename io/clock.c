// Time.
#include <time.h>

#include "io/bindings.h"
#include "runtime/loop.h"

enum { NS_PER_MS = 1000 * 1000 };
#define LONGEST_WAIT_NS ((int64_t)24 * 60 * 60 * 1000 * NS_PER_MS)

Outcome io_sleep(Int ms, Answer *answer) {
  (void)answer;
  if (ms <= 0) {
    return READY;
  }
  int64_t now = loop_now_ns();
  int64_t *deadline = &loop_operation()->progress;
  if (*deadline == 0) {
    *deadline = ms < (INT64_MAX - now) / NS_PER_MS ? now + ms * NS_PER_MS : INT64_MAX; // 292 years
  }
  int64_t left = *deadline - now;
  return left <= 0 ? READY : loop_wait_ns(left < LONGEST_WAIT_NS ? left : LONGEST_WAIT_NS);
}

Outcome io_monotonic_ms(Answer *answer) {
  answer->number = loop_now_ns() / NS_PER_MS;
  return READY;
}

Outcome io_now_ms(Answer *answer) {
  struct timespec now = {0};
  clock_gettime(CLOCK_REALTIME, &now);
  answer->number = now.tv_sec < 0 ? 0 : (int64_t)now.tv_sec * 1000 + now.tv_nsec / NS_PER_MS;
  return READY;
}
