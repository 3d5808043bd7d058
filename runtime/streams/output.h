// Buffered writing. A write is accepted whole or not at all, so a retry repeats nothing and no other task's
// write can split it. Once the system refuses a stream's bytes, every later call gives that same error.
#ifndef DJINN_RUNTIME_STREAMS_OUTPUT_H
#define DJINN_RUNTIME_STREAMS_OUTPUT_H

#include <stdatomic.h>

#include "runtime/streams/stream.h"

enum { FULL_QUEUE = 64 * 1024 };

// These wait while too much is queued.
Outcome output_write(Stream *stream, Bytes bytes);
// Gives READY or PENDING. If the text cannot be delivered, now or later, the program ends.
Outcome output_print(Stream *stream, Text text, bool adds_newline);

// As output_print, for standard output or error, but it blocks rather than giving PENDING.
void output_put(Stream *stream, Bytes bytes);

// The common case of printing one character. Gives false, having done nothing, in any other. Printed text in
// the queue shows that the stream is due to be pushed, and that its twin has nothing queued.
static inline bool output_add_character(Stream *stream, Char character) {
  Output *output = &stream->output;
  Queue *queue = &output->queue;
  size_t end = queue->end;
  if (character > 0x7F || !output->holds_print || output->policy != SEND_WHEN_FULL || !stream->is_open ||
      output->is_shut_down || output->stands_for || end == queue->capacity ||
      end + 1 - queue->start >= FULL_QUEUE) {
    return false;
  }
  queue->storage[end] = (uint8_t)character;
  atomic_signal_fence(memory_order_seq_cst); // a handler must not count the byte before it is there
  queue->end = end + 1;
  return true;
}

// These wait until everything queued is delivered.
Outcome output_flush(Stream *stream);
Outcome output_sync(Stream *stream);
Outcome output_shut_down(Stream *stream);
Outcome output_close(Stream *stream); // releases the stream, unless it gives PENDING

// Delivers what can be delivered now, and has the loop stop waiting when more can.
void output_push_all(void);
void output_push_sockets(void);
// Blocks until standard output and error have nothing queued, so that other code may write to them.
void output_deliver_standard(void);

static inline bool output_has_standard_queued(void) {
  return queue_length(&stream_standard(HANDLE_STDOUT)->output.queue) > 0 ||
         queue_length(&stream_standard(HANDLE_STDERR)->output.queue) > 0;
}

// From now on, tells the observer whenever bytes are queued for standard output or error, by any stream that
// leads there. Signals are held meanwhile.
void output_observe_standard(void (*observer)(Handle standard));

// For the end of the program: delivers what it can, and closes the descriptor when nothing is left. Gives
// whether any bytes went. It does not touch the loop, and is safe in a signal handler.
bool output_send_last(Stream *stream);

#endif
