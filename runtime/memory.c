#include "runtime/memory.h"

#include <stdlib.h>

#include "runtime/program.h"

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
