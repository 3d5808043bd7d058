#include "runtime/values/object.h"

#include <stdlib.h>
#include <sys/mman.h>

#include "runtime/core/ending.h"
#include "runtime/core/machine.h"
#include "runtime/core/memory.h"

enum { SMALL_HEAP = 8 << 20, SMALL_CHUNK = 64 << 10, LARGE_CHUNK = 16 << 20, HUGE_PAGE = 2 << 20 }; // bytes
enum { MOST_MEGABYTES = 1 << 30, DEEPEST_FREEING = 100, LARGEST_SPARE = 512 };

Word *block_pools[LARGEST_POOLED + 1];

// ---- The heap

static size_t heap_used, heap_limit;

// Past this the kernel might kill the process, and its queued output with it.
static size_t usual_limit(void) {
  return machine_memory(THIS_MACHINE) / 10 * 8;
}

static void read_limit_setting(void) {
  const char *setting = getenv("DJINN_HEAP_MB");
  if (!setting || !*setting)
    return;
  char *end = NULL;
  long long megabytes = strtoll(setting, &end, 10);
  if (*end || megabytes < 1 || megabytes > MOST_MEGABYTES)
    ending_fail(STATUS_ABORTED, "DJINN_HEAP_MB must be a number of megabytes from 1 to 1073741824", NULL);
  heap_limit = (size_t)megabytes << 20;
}

// A walk over a large heap misses the processor's table of pages, unless they are huge.
static void *with_huge_pages(char *block, size_t size) {
  size_t skipped = -(uintptr_t)block % HUGE_PAGE;
  if (size >= LARGE_CHUNK)
    (void)madvise(block + skipped, (size - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
  return block;
}

void *heap_resize(void *block, size_t old_size, size_t size) {
  if (__builtin_add_overflow(heap_used - old_size, size, &heap_used))
    djinn_out_of_memory();
  if (!heap_limit && heap_used > SMALL_HEAP)
    heap_limit = usual_limit();
  if (heap_limit && heap_used > heap_limit)
    djinn_out_of_memory();
  return with_huge_pages(memory_resize(block, size, 1), size);
}

void heap_free(void *block, size_t size) {
  heap_used -= size;
  free(block);
}

// The last block of each middling size to be freed. A server makes and drops such a one for each reply.
static Word *spares[LARGEST_SPARE + 1];

Word *block_new_slowly(size_t words) {
  static Word *chunk;
  static size_t left;
  Word *spare = words <= LARGEST_SPARE ? spares[words] : NULL;
  if (spare) {
    spares[words] = NULL;
    return spare;
  }
  if (!block_is_pooled(words))
    return heap_resize(NULL, 0, words * sizeof(Word));
  if (left < words) {
    size_t size = heap_used < SMALL_HEAP ? SMALL_CHUNK : LARGE_CHUNK;
    chunk = heap_resize(NULL, 0, size);
    left = size / sizeof(Word);
  }
  left -= words;
  chunk += words;
  return chunk - words;
}

void block_free_slowly(Word *block, size_t words) {
  bool may_keep = block_is_pooled(1); // not under ASan, which must see each free
  if (may_keep && words <= LARGEST_SPARE && !spares[words])
    spares[words] = block;
  else
    heap_free(block, words * sizeof(Word));
}

// ---- Freeing

static ObjectFreers freers;

static void free_now(Word *object) {
  size_t words = *object % MOST_WORDS;
  switch ((ObjectKind)(*object % ONE_REFERENCE >> KIND_SHIFT)) {
  case OBJECT_BOX:
    release_words(object + 1, (*object >> SIZE_BITS) % MOST_WORDS);
    block_free(object, 1 + words);
    break;
  case OBJECT_INTEGER:
    freers.integer(object);
    break;
  case OBJECT_BUFFER:
    freers.buffer(object);
    break;
  case OBJECT_NODE:
    freers.node(object);
    break;
  }
}

// What lies too deep is put off, so that a long list takes little stack.
void object_free(Word word) {
  static Word *postponed;
  static size_t count, capacity, depth;
  if (depth == DEEPEST_FREEING) {
    if (count == capacity) {
      capacity = 2 * capacity + DEEPEST_FREEING;
      postponed = memory_resize(postponed, capacity, sizeof *postponed);
    }
    postponed[count++] = word;
    return;
  }
  depth++;
  free_now(object_at(word));
  while (depth == 1 && count > 0)
    free_now(object_at(postponed[--count]));
  depth--;
}

void objects_start(ObjectFreers given) {
  freers = given;
  read_limit_setting();
}

void values_impossible(const char *what) {
  djinn_internal_error(what);
}
