// Time.
#include <time.h>

#include "io/bindings.h"
#include "runtime/loop/loop.h"

Outcome io_sleep(Int ms, Answer *answer) {
  (void)answer;
  if (ms <= 0) {
    return READY;
  }
  int64_t *deadline = &loop_operation()->progress;
  *deadline = *deadline ? *deadline : loop_after_ms(ms);
  return loop_now_ns() >= *deadline ? READY : loop_wait(NULL, *deadline);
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
