// A first-in, first-out queue of bytes. Unlike libevent's evbuffer it is contiguous, so an answer can point
// into it, and it can be emptied in a signal handler. A zeroed queue is empty.
#ifndef DJINN_RUNTIME_STREAMS_QUEUE_H
#define DJINN_RUNTIME_STREAMS_QUEUE_H

#include "runtime/core/types.h"

typedef struct {
  uint8_t *storage;
  size_t start, end, capacity;
} Queue;

static inline size_t queue_length(const Queue *queue) {
  return queue->end - queue->start;
}

// Valid until the next queue_reserve, queue_trim or queue_free.
static inline Bytes queue_bytes(const Queue *queue) {
  return (Bytes){queue->storage ? queue->storage + queue->start : NULL, queue_length(queue)};
}

// Room for at least `size` more bytes, `size` being positive. The caller adds what it uses to `end`.
uint8_t *queue_reserve(Queue *queue, size_t size);
// Gives back the storage of an empty queue that has grown unusually large.
void queue_trim(Queue *queue);
void queue_free(Queue *queue);

#endif
