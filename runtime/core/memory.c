#include "runtime/core/memory.h"

#include <stdlib.h>
#include <sys/resource.h>

#include "runtime/core/ending.h"

void *memory_resize(void *block, size_t count, size_t size) {
  void *resized = reallocarray(block, count > 0 ? count : 1, size);
  if (!resized) {
    djinn_out_of_memory();
  }
  return resized;
}

void *memory_keep_for_answer(void *block) {
  static void *kept;
  free(kept);
  kept = block;
  return block;
}

int64_t djinn_address_space(void) {
  struct rlimit limit;
  return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur < INT64_MAX ? (int64_t)limit.rlim_cur
                                                                         : INT64_MAX;
}
