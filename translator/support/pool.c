#include "support/pool.h"

#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Under ASan every allocation is a chunk of its own, so that overruns are seen.
#if defined(__SANITIZE_ADDRESS__) || defined(DJINN_SANITIZE)
enum { CHUNK_SIZE = 0 };
#else
enum { CHUNK_SIZE = 256 * 1024 };
#endif

typedef struct Chunk {
  struct Chunk *previous;
  size_t used, size;
  alignas(max_align_t) char data[];
} Chunk;

static Chunk *newest;

void *pool_alloc(size_t size) {
  if (!newest || newest->used > newest->size || size > newest->size - newest->used) {
    size_t room = size > CHUNK_SIZE ? size : CHUNK_SIZE;
    Chunk *chunk = calloc(1, sizeof(Chunk) + room);
    if (!chunk) {
      (void)fputs("djinnc: error: out of memory\n", stderr);
      exit(3);
    }
    chunk->previous = newest;
    chunk->size = room;
    newest = chunk;
  }
  void *memory = newest->data + newest->used;
  newest->used += (size + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
  return memory;
}

void *pool_copy(const void *data, size_t size) {
  void *copy = pool_alloc(size);
  return size ? memcpy(copy, data, size) : copy;
}

void pool_release(void) {
  while (newest) {
    Chunk *previous = newest->previous;
    free(newest);
    newest = previous;
  }
}
