#include "runtime/streams/queue.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/core/memory.h"

enum { LEAST_CAPACITY = 1024, USUAL_CAPACITY = 512 * 1024 };

uint8_t *queue_reserve(Queue *queue, size_t size) {
  size_t length = queue_length(queue);
  // Bytes move only when as many have been consumed, which keeps the cost linear.
  if (queue->start > 0 && queue->start >= length) {
    memmove(queue->storage, queue->storage + queue->start, length);
    queue->start = 0;
    queue->end = length;
  }
  if (queue->capacity - queue->end < size) {
    size_t needed = queue->end + size < LEAST_CAPACITY ? LEAST_CAPACITY : queue->end + size;
    size_t capacity = needed > 2 * queue->capacity ? needed : 2 * queue->capacity;
    queue->storage = memory_resize(queue->storage, capacity, 1);
    queue->capacity = capacity;
  }
  return queue->storage + queue->end;
}

void queue_trim(Queue *queue) {
  if (queue_length(queue) == 0 && queue->capacity > USUAL_CAPACITY) {
    queue_free(queue);
  }
}

void queue_free(Queue *queue) {
  free(queue->storage);
  *queue = (Queue){0};
}
