#include "runtime/streams/output.h"

#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "runtime/core/ending.h"
#include "runtime/core/unicode.h"
#include "runtime/streams/linger.h"

// Those with something queued that the system may take. One that it has refused waits for its watch instead.
static LIST_HEAD(StreamList, Stream) listed_sockets, listed_others;

static void (*on_standard_output)(Handle standard); // set before any stream has a `stands_for`

void output_observe_standard(void (*observer)(Handle standard)) {
  on_standard_output = observer;
  streams_mark_standard();
}

static bool is_connection(const Stream *stream) {
  return stream_is_socket(stream) && stream->writes && stream->descriptor.number >= 0;
}

static void enlist(Stream *stream) {
  if (!stream->output.is_listed) {
    struct StreamList *list = stream_is_socket(stream) ? &listed_sockets : &listed_others;
    LIST_INSERT_HEAD(list, stream, output.listing);
    stream->output.is_listed = true;
  }
}

static void unlist(Stream *stream) {
  if (stream->output.is_listed) {
    LIST_REMOVE(stream, output.listing);
    stream->output.is_listed = false;
  }
}

static void record_failure(Stream *stream, Outcome outcome) {
  if (outcome > 0 && !stream->output.failure) {
    ending_hold_signals();
    stream->output.failure = outcome;
    stream->output.queue.start = stream->output.queue.end;
    // A peer may leave at any time, and that is no failure of this program.
    if (!stream_is_socket(stream)) {
      ending_note_lost_output(stream->name, outcome);
    }
    ending_release_signals();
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
    ending_hold_signals();
    size_t written = 0;
    outcome = queue_length(queue) > 0 ? descriptor_write(&stream->descriptor, queue_bytes(queue), &written)
                                      : ABSENT;
    queue->start += written;
    stream->output.delivered += written;
    record_failure(stream, outcome);
    ending_release_signals();
  }
  return queue_length(queue) < before;
}

static void on_writable(Watch *watch) {
  enlist((Stream *)((char *)watch - offsetof(Stream, output.watch)));
}

// A connection that waits holds no buffer. One is kept for whichever writes next.
static Queue spare;

static void give_up_buffer(Queue *queue) {
  enum { LARGEST_SPARE = 4096 };
  if (spare.storage || queue->capacity > LARGEST_SPARE) {
    queue_free(queue);
  } else {
    spare = (Queue){queue->storage, .capacity = queue->capacity};
    *queue = (Queue){0};
  }
}

static void push(Stream *stream) {
  Output *output = &stream->output;
  unlist(stream);
  if (send_queued(stream)) {
    loop_wake_all(&output->watch.waiters);
  }
  if (output->failure && output->holds_print) {
    ending_after_lost_output();
  }
  if (queue_length(&output->queue) > 0) {
    output->watch.on_ready = on_writable;
    watch_arm(&output->watch, stream->descriptor.number, WATCH_WRITABLE);
    return;
  }
  ending_hold_signals();
  (stream_is_socket(stream) ? give_up_buffer : queue_trim)(&output->queue);
  ending_release_signals();
  output->holds_print = false;
}

// Only what was queued when the wait began counts, so that a task that writes without pause cannot starve
// another. A time-out counts from the last time that the reader took anything.
static Outcome wait_until_shorter_than(Stream *stream, size_t length, bool may_time_out) {
  Output *output = &stream->output;
  Operation *operation = loop_operation();
  if (queue_length(&output->queue) >= length) {
    push(stream);
  }
  size_t queued = queue_length(&output->queue);
  if (queued < length || (operation->goal && output->delivered >= operation->goal)) {
    operation->goal = 0;
    return READY;
  }
  operation->goal = operation->goal ? operation->goal : output->delivered + queued - length + 1;
  operation->waiting_since = operation->delivered == output->delivered ? operation->waiting_since : 0;
  operation->delivered = output->delivered;
  return may_time_out ? stream_wait(stream, &output->watch) : loop_wait_on(&output->watch.waiters);
}

static Outcome wait_for_room(Stream *stream, bool may_time_out) {
  Stream *twin = stream->output.twin;
  if (twin) {
    push(twin);
    if (queue_length(&twin->output.queue) > 0) {
      return loop_wait_on(&twin->output.watch.waiters);
    }
  } else if (stream->handle == HANDLE_STDERR) {
    push(stream_standard(HANDLE_STDOUT)); // the two may yet meet further on, as in `program | cat`
  }
  return wait_until_shorter_than(stream, FULL_QUEUE, may_time_out);
}

// Signals are held from here until the commit.
static uint8_t *reserve(Stream *stream, size_t size) {
  ending_hold_signals();
  if (!stream->output.queue.storage && stream_is_socket(stream)) {
    stream->output.queue = spare;
    spare = (Queue){0};
  }
  return queue_reserve(&stream->output.queue, size);
}

// Counts in the bytes that were put in the queue's reserved room.
static void commit(Stream *stream, const uint8_t *added, size_t count) {
  Output *output = &stream->output;
  bool is_due = output->policy == SEND_AT_ONCE ||
                (output->policy == SEND_EACH_LINE && memchr(added, '\n', count)) ||
                queue_length(&output->queue) + count >= FULL_QUEUE;
  output->queue.end += count;
  if (output->stands_for) {
    on_standard_output(output->stands_for);
  }
  ending_release_signals();
  if (!output->watch.is_armed) {
    enlist(stream);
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
  Outcome outcome = wait_for_room(stream, true);
  if (outcome != READY) {
    return outcome;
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
  if (wait_for_room(stream, false) == PENDING) {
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

void output_put(Stream *stream, Bytes bytes) {
  Output *output = &stream->output;
  if (stream->handle == HANDLE_STDERR || queue_length(&stream_standard(HANDLE_STDERR)->output.queue) > 0 ||
      queue_length(&output->queue) >= FULL_QUEUE) {
    output_deliver_standard();
  }
  if (bytes.count > 0) {
    output->holds_print = true;
    commit(stream, memcpy(reserve(stream, bytes.count), bytes.items, bytes.count), bytes.count);
  }
}

Outcome output_flush(Stream *stream) {
  Outcome outcome = wait_until_shorter_than(stream, 1, true);
  return outcome == READY ? tell_failure(stream) : outcome;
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
  Outcome outcome = wait_until_shorter_than(stream, 1, true);
  if (outcome != READY) {
    return outcome;
  }
  // A socket's peer sees the end even though another descriptor, such as standard input, still holds it.
  if (!stream_is_socket(stream) || !stream->output.failure) {
    (void)shutdown(stream->descriptor.number, SHUT_WR);
  }
  watch_cancel(&stream->output.watch);
  if (!stream_is_socket(stream)) {
    close_descriptor(stream);
  }
  return tell_failure(stream);
}

Outcome output_close(Stream *stream) {
  if (stream->is_open) {
    stream->is_open = false;
    watch_cancel(&stream->input.watch);
    loop_wake_all(&stream->output.watch.waiters);
  }
  Outcome outcome = wait_until_shorter_than(stream, 1, true);
  if (outcome == PENDING) {
    return PENDING;
  }
  record_failure(stream, outcome); // a time-out gives up what is queued
  unlist(stream);
  watch_cancel(&stream->output.watch);
  if (is_connection(stream)) {
    outcome = tell_failure(stream);
    linger_and_release(stream);
    return outcome;
  }
  close_descriptor(stream);
  outcome = tell_failure(stream);
  stream_release(stream);
  return outcome;
}

void output_push_sockets(void) {
  while (!LIST_EMPTY(&listed_sockets)) {
    push(LIST_FIRST(&listed_sockets));
  }
}

void output_push_all(void) {
  output_push_sockets();
  while (!LIST_EMPTY(&listed_others)) {
    push(LIST_FIRST(&listed_others));
  }
}

void output_deliver_standard(void) {
  for (Handle handle = HANDLE_STDOUT; handle <= HANDLE_STDERR; handle++) {
    Stream *stream = stream_standard(handle);
    for (bool has_tried = false; queue_length(&stream->output.queue) > 0; has_tried = true) {
      if (has_tried) {
        poll(&(struct pollfd){.fd = stream->descriptor.number, .events = POLLOUT}, 1, -1);
      }
      push(stream);
    }
  }
}

bool output_send_last(Stream *stream) {
  bool has_sent = send_queued(stream);
  if (is_connection(stream)) {
    return linger_at_end(stream) || has_sent;
  }
  // Closing each at once serves a reader who takes one FIFO to its end before turning to the next.
  if (queue_length(&stream->output.queue) == 0 && stream->handle != HANDLE_STDERR) {
    close_descriptor(stream);
  }
  return has_sent;
}
