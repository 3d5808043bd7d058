// Randomness from the kernel, fit for keys.
#include <sys/random.h>

#include "io/bindings.h"
#include "runtime/core/answers.h"
#include "runtime/core/ending.h"
#include "runtime/core/errors.h"
#include "runtime/core/memory.h"

static void fill(uint8_t *bytes, size_t count) {
  for (size_t at = 0; at < count;) {
    ssize_t got = getrandom(bytes + at, count - at, 0);
    if (got < 0 && errno != EINTR) {
      ending_fail(STATUS_ABORTED, "cannot get random bytes", djinn_error_message(errno));
    }
    at += got > 0 ? (size_t)got : 0;
  }
}

Outcome io_random_bytes(Int n, Answer *answer) {
  // Small requests share one system call.
  static uint8_t pool[1024];
  static size_t left;
  if (n > LONGEST_SEQUENCE) {
    djinn_out_of_memory();
  }
  size_t count = (size_t)n;
  if (count > sizeof pool) {
    uint8_t *bytes = memory_keep_for_answer(memory_resize(NULL, count, 1));
    fill(bytes, count);
    return answer_bytes(answer, (Bytes){bytes, count});
  }
  if (count > left) {
    fill(pool, sizeof pool);
    left = sizeof pool;
  }
  left -= count;
  return answer_bytes(answer, (Bytes){pool + left, count});
}
