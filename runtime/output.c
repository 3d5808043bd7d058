#include "runtime/output.h"

#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "runtime/ending.h"
#include "runtime/signals.h"
#include "runtime/unicode.h"

enum { FULL_QUEUE = 64 * 1024 };

static LIST_HEAD(, Stream) listed_streams;

static void record_failure(Stream *stream, Outcome outcome) {
  if (outcome > 0 && !stream->output.failure) {
    signals_hold();
    stream->output.failure = outcome;
    stream->output.queue.start = stream->output.queue.end;
    ending_note_lost_output(stream->name, outcome);
    signals_release();
  }
}

static Outcome tell_failure(Stream *stream) {
  stream->output.failure_was_told = stream->output.failure != 0;
  return stream->output.failure;
}

// Gives whether any bytes went.
static bool send_queued(Stream *stream) {
  Queue *queue = &stream->output.queue;
  size_t before = queue_length(queue);
  for (Outcome outcome = READY; outcome == READY;) {
    // A handler that came between the write and the count would send those bytes again.
    signals_hold();
    size_t written = 0;
    outcome = queue_length(queue) > 0 ? descriptor_write(&stream->descriptor, queue_bytes(queue), &written)
                                      : ABSENT;
    queue->start += written;
    record_failure(stream, outcome);
    signals_release();
  }
  return queue_length(queue) < before;
}

static void push(Stream *stream) {
  Output *output = &stream->output;
  if (!output->is_listed) {
    return;
  }
  if (send_queued(stream)) {
    loop_wake_all(&output->watch.waiters);
  }
  if (output->failure && output->holds_print) {
    ending_after_lost_output();
  }
  if (queue_length(&output->queue) == 0) {
    signals_hold();
    queue_trim(&output->queue);
    signals_release();
    LIST_REMOVE(stream, output.listing);
    output->is_listed = false;
    output->holds_print = false;
  }
}

static Outcome wait_until_shorter_than(Stream *stream, size_t length) {
  Output *output = &stream->output;
  if (queue_length(&output->queue) >= length) {
    push(stream);
  }
  // output_push_all arms the watch before the loop waits.
  return queue_length(&output->queue) < length ? READY : loop_wait_on(&output->watch.waiters);
}

static Outcome wait_for_room(Stream *stream) {
  if (stream->output.twin) {
    if (wait_until_shorter_than(stream->output.twin, 1) == PENDING) {
      return PENDING;
    }
  } else if (stream->handle == HANDLE_STDERR) {
    push(stream_standard(HANDLE_STDOUT)); // the two may yet meet further on, as in `program | cat`
  }
  return wait_until_shorter_than(stream, FULL_QUEUE);
}

// Signals are held from here until the commit.
static uint8_t *reserve(Stream *stream, size_t size) {
  signals_hold();
  return queue_reserve(&stream->output.queue, size);
}

// Counts in the bytes that were put in the queue's reserved room.
static void commit(Stream *stream, const uint8_t *added, size_t count) {
  Output *output = &stream->output;
  bool is_due = output->policy == SEND_AT_ONCE ||
                (output->policy == SEND_EACH_LINE && memchr(added, '\n', count)) ||
                queue_length(&output->queue) + count >= FULL_QUEUE;
  output->queue.end += count;
  signals_release();
  if (!output->is_listed) {
    LIST_INSERT_HEAD(&listed_streams, stream, output.listing);
    output->is_listed = true;
  }
  if (is_due) {
    push(stream);
  }
}

Outcome output_write(Stream *stream, Bytes bytes) {
  Output *output = &stream->output;
  if (output->is_shut_down) {
    return ERROR_CLOSED;
  }
  // A producer that ignores the answer would otherwise outlive its reader for ever.
  if (stream->handle == HANDLE_STDOUT && output->failure == EPIPE && output->failure_was_told) {
    ending_after_lost_output();
  }
  if (wait_for_room(stream) == PENDING) {
    return PENDING;
  }
  if (!output->failure && bytes.count > 0) {
    commit(stream, memcpy(reserve(stream, bytes.count), bytes.items, bytes.count), bytes.count);
  }
  return tell_failure(stream);
}

Outcome output_print(Stream *stream, Text text, bool adds_newline) {
  Output *output = &stream->output;
  if (text.count == 0 && !adds_newline) {
    return READY;
  }
  if (!stream->is_open || output->is_shut_down) {
    ending_note_lost_output(stream->name, ERROR_CLOSED);
    ending_after_lost_output();
  }
  if (wait_for_room(stream) == PENDING) {
    return PENDING;
  }
  if (output->failure) {
    ending_after_lost_output();
  }
  uint8_t *room = reserve(stream, text.count * LONGEST_CHARACTER + 1);
  size_t count = unicode_encode(text, room);
  if (adds_newline) {
    room[count++] = '\n';
  }
  output->holds_print = true;
  commit(stream, room, count);
  return READY;
}

Outcome output_flush(Stream *stream) {
  return wait_until_shorter_than(stream, 1) == PENDING ? PENDING : tell_failure(stream);
}

Outcome output_sync(Stream *stream) {
  Outcome outcome = output_flush(stream);
  if (outcome != READY || !stream->writes) {
    return outcome;
  }
  if (stream->output.is_shut_down) {
    return ERROR_CLOSED;
  }
  // EINVAL is from a pipe, a terminal or the like, which has nothing to make durable.
  if (TEMP_FAILURE_RETRY(fsync(stream->descriptor.number)) != 0 && errno != EINVAL) {
    record_failure(stream, errno);
  }
  return tell_failure(stream);
}

static void close_descriptor(Stream *stream) {
  Outcome outcome = stream_close_descriptor(stream);
  if (stream->writes) {
    record_failure(stream, outcome); // a network file system may report a failed write only now
  }
}

Outcome output_shut_down(Stream *stream) {
  if (!stream->writes) {
    return READY;
  }
  stream->output.is_shut_down = true;
  if (wait_until_shorter_than(stream, 1) == PENDING) {
    return PENDING;
  }
  // A socket's peer sees the end even though another descriptor, such as standard input, still holds it.
  (void)shutdown(stream->descriptor.number, SHUT_WR);
  watch_cancel(&stream->output.watch);
  close_descriptor(stream);
  return tell_failure(stream);
}

Outcome output_close(Stream *stream) {
  if (stream->is_open) {
    stream->is_open = false;
    watch_cancel(&stream->input.watch);
    loop_wake_all(&stream->output.watch.waiters);
  }
  if (wait_until_shorter_than(stream, 1) == PENDING) {
    return PENDING;
  }
  watch_cancel(&stream->output.watch);
  close_descriptor(stream);
  Outcome outcome = tell_failure(stream);
  stream_release(stream);
  return outcome;
}

void output_push_all(void) {
  for (Stream *stream = LIST_FIRST(&listed_streams), *next; stream; stream = next) {
    next = LIST_NEXT(stream, output.listing);
    if (!watch_is_armed(&stream->output.watch)) {
      push(stream);
      if (stream->output.is_listed) {
        watch_arm(&stream->output.watch, stream->descriptor.number, WATCH_WRITABLE);
      }
    }
  }
}

bool output_send_last(Stream *stream) {
  bool has_sent = send_queued(stream);
  // Closing each at once serves a reader who takes one FIFO to its end before turning to the next.
  if (queue_length(&stream->output.queue) == 0 && stream->handle != HANDLE_STDERR) {
    close_descriptor(stream);
  }
  return has_sent;
}
