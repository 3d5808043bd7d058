#include "runtime/streams/input.h"

#include <string.h>

#include "runtime/core/unicode.h"

enum { READ_AHEAD = 64 * 1024 };

// Sockets pass one large buffer around, so that a connection that waits holds only its unread bytes.
static Queue spare;
static Stream *borrower;

void input_give_back_spare_room(void) {
  Queue *queue = borrower ? &borrower->input.queue : NULL;
  borrower = NULL;
  if (!queue || queue_length(queue) >= queue->capacity / 4) {
    return;
  }
  Queue large = *queue;
  *queue = (Queue){0};
  Bytes unread = queue_bytes(&large);
  if (unread.count > 0) {
    memcpy(queue_reserve(queue, unread.count), unread.items, unread.count);
    queue->end = unread.count;
  }
  if (!spare.storage && large.capacity == READ_AHEAD) {
    spare = (Queue){large.storage, .capacity = large.capacity};
  } else {
    queue_free(&large);
  }
}

static void borrow_spare_room(Stream *stream) {
  if (borrower != stream) {
    input_give_back_spare_room();
    borrower = stream;
  }
  if (!stream->input.queue.storage) {
    stream->input.queue = spare;
    spare = (Queue){0};
  }
}

static Outcome read_more(Stream *stream, size_t *size) {
  Input *input = &stream->input;
  if (!stream_is_socket(stream)) {
    queue_trim(&input->queue);
    return descriptor_has_input(&stream->descriptor)
               ? descriptor_read(&stream->descriptor, queue_reserve(&input->queue, *size), size)
               : PENDING;
  }
  borrow_spare_room(stream);
  if (input->is_drained && !input->watch.has_fired) {
    return PENDING;
  }
  Outcome outcome = descriptor_read(&stream->descriptor, queue_reserve(&input->queue, *size), size);
  input->peer_is_done = outcome > 0 || (outcome == READY && *size == 0);
  input->is_drained = !input->peer_is_done && (outcome == PENDING || *size < READ_AHEAD);
  input->watch.has_fired = false;
  return outcome;
}

// Adds to the queue, or finds the end.
static Outcome fill(Stream *stream) {
  Input *input = &stream->input;
  size_t size = READ_AHEAD;
  Outcome outcome = read_more(stream, &size);
  if (outcome == PENDING) {
    watch_arm(&input->watch, stream->descriptor.number, WATCH_READABLE);
    return stream_wait(stream, &input->watch);
  }
  if (outcome == READY) {
    input->queue.end += size;
    input->has_ended = size == 0;
  }
  loop_wake_all(&input->watch.waiters); // what they wait for may now be in the queue
  return outcome;
}

// Stops short of `count` only at the end.
static Outcome fill_to(Stream *stream, size_t count) {
  Outcome outcome = READY;
  while (outcome == READY && queue_length(&stream->input.queue) < count && !stream->input.has_ended) {
    outcome = fill(stream);
  }
  return outcome;
}

static Bytes take(Input *input, size_t count) {
  Bytes bytes = {queue_bytes(&input->queue).items, count};
  input->queue.start += count;
  input->position += (int64_t)count;
  return bytes;
}

// The end is reported once, and then looked for afresh: a terminal or a growing file may have more.
static Bytes take_or_end(Input *input, size_t count) {
  if (count == 0) {
    input->has_ended = false;
  }
  return take(input, count);
}

static size_t smaller(size_t a, size_t b) {
  return a < b ? a : b;
}

Outcome input_read(Stream *stream, size_t limit, Bytes *bytes) {
  Outcome outcome = fill_to(stream, 1);
  if (outcome == READY) {
    *bytes = take_or_end(&stream->input,
                         smaller(queue_length(&stream->input.queue), smaller(limit, LONGEST_SEQUENCE)));
  }
  return outcome;
}

// The length up to the end of the first delimiter, or 0. The operation's progress is the position before
// which none starts, so a long record that arrives in pieces is searched once.
static size_t find_delimiter(const Input *input, Bytes delimiter, size_t limit) {
  Bytes queued = queue_bytes(&input->queue);
  size_t length = smaller(queued.count, limit);
  if (!queued.items || delimiter.count == 0 || length < delimiter.count) {
    return 0;
  }
  int64_t *searched = &loop_operation()->progress;
  size_t from = *searched > input->position ? (size_t)(*searched - input->position) : 0;
  const uint8_t *found = memmem(queued.items + from, length - from, delimiter.items, delimiter.count);
  *searched = input->position + (int64_t)(length - delimiter.count + 1);
  return found ? (size_t)(found - queued.items) + delimiter.count : 0;
}

Outcome input_read_until(Stream *stream, Bytes delimiter, size_t limit, Bytes *bytes) {
  Input *input = &stream->input;
  limit = smaller(limit, LONGEST_SEQUENCE);
  for (;;) {
    size_t length = find_delimiter(input, delimiter, limit);
    if (length > 0) {
      *bytes = take(input, length);
      return READY;
    }
    if (queue_length(&input->queue) > limit) {
      return ERROR_TOO_LONG;
    }
    if (input->has_ended) {
      *bytes = take_or_end(input, queue_length(&input->queue));
      return READY;
    }
    Outcome outcome = fill(stream);
    if (outcome != READY) {
      return outcome;
    }
  }
}

Outcome input_read_character(Stream *stream, Char *character) {
  Input *input = &stream->input;
  for (;;) {
    size_t length = unicode_decode_one(queue_bytes(&input->queue), !input->has_ended, character);
    if (length > 0 || input->has_ended) {
      return take_or_end(input, length).count > 0 ? READY : ABSENT;
    }
    Outcome outcome = fill(stream);
    if (outcome != READY) {
      return outcome;
    }
  }
}

Outcome input_read_exactly(Stream *stream, size_t count, Bytes *bytes) {
  if (count > LONGEST_SEQUENCE) {
    return ERROR_TOO_LONG;
  }
  Outcome outcome = fill_to(stream, count);
  if (outcome != READY) {
    return outcome;
  }
  if (queue_length(&stream->input.queue) < count) {
    return ERROR_TRUNCATED;
  }
  *bytes = take(&stream->input, count);
  return READY;
}
