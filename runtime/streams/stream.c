#include "runtime/streams/stream.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "runtime/core/ending.h"
#include "runtime/core/errors.h"
#include "runtime/core/memory.h"

// A handle is a slot's index plus this many for each earlier use of the slot.
enum { SLOT_LIMIT = 1 << 24 };

Stream *streams_standard[HANDLE_STDERR + 1];
static Stream **slots;
static size_t slot_count, slot_capacity;
static Stream *free_streams;

static Stream *take_slot(void) {
  Stream *stream = free_streams;
  if (stream) {
    free_streams = stream->next_free;
    *stream = (Stream){.handle = stream->handle + SLOT_LIMIT, .descriptor.number = -1};
    return stream;
  }
  if (slot_count == slot_capacity) {
    slot_capacity = 2 * slot_capacity + 8;
    slots = memory_resize(slots, slot_capacity, sizeof *slots);
  }
  stream = memory_resize(NULL, 1, sizeof *stream);
  *stream = (Stream){.handle = (Handle)slot_count, .descriptor.number = -1};
  slots[slot_count++] = stream;
  return stream;
}

static Stream *add_stream(Descriptor descriptor, Mode mode, const char *name) {
  ending_hold_signals();
  Stream *stream = take_slot();
  size_t size = name ? strlen(name) + 1 : 0;
  stream->name = name ? memcpy(memory_resize(NULL, size, 1), name, size) : NULL;
  stream->descriptor = descriptor;
  stream->is_open = true;
  stream->reads = mode == MODE_READ || stream_is_socket(stream);
  stream->writes = mode != MODE_READ;
  if (stream->writes && descriptor.access != ACCESS_DIRECT && !stream_is_socket(stream) &&
      isatty(descriptor.number)) {
    stream->output.policy = SEND_EACH_LINE;
  }
  ending_release_signals();
  return stream;
}

static bool is_on_disk(const struct stat *file) {
  return S_ISREG(file->st_mode) || S_ISBLK(file->st_mode) || S_ISDIR(file->st_mode);
}

static void add_standard_stream(int number, Mode mode, const char *name) {
  int flags = fcntl(number, F_GETFL);
  if (flags < 0 && !descriptor_plug(number)) {
    ending_fail(STATUS_ABORTED, "cannot start with a standard descriptor closed", djinn_error_message(errno));
  }
  // One that is open the wrong way would never poll as ready. Used directly, it fails at once.
  bool is_usable = flags >= 0 && (flags & O_ACCMODE) != (mode == MODE_READ ? O_WRONLY : O_RDONLY);
  struct stat file;
  bool may_wait = is_usable && fstat(number, &file) == 0 && !is_on_disk(&file);
  streams_standard[number] =
      add_stream((Descriptor){number, may_wait ? ACCESS_NOWAIT : ACCESS_DIRECT}, mode, name);
}

static bool leads_to(const Stream *stream, const struct stat *file) {
  struct stat own;
  return fstat(stream->descriptor.number, &own) == 0 && own.st_dev == file->st_dev &&
         own.st_ino == file->st_ino;
}

void streams_start(void) {
  add_standard_stream(STDIN_FILENO, MODE_READ, "standard input");
  add_standard_stream(STDOUT_FILENO, MODE_WRITE, "standard output");
  add_standard_stream(STDERR_FILENO, MODE_WRITE, "standard error");
  Stream *out = slots[HANDLE_STDOUT];
  Stream *err = slots[HANDLE_STDERR];
  err->output.policy = SEND_AT_ONCE;
  struct stat file;
  if (fstat(STDERR_FILENO, &file) == 0 && leads_to(out, &file)) {
    out->output.twin = err;
    err->output.twin = out;
  }
}

void streams_mark_standard(void) {
  slots[HANDLE_STDOUT]->output.stands_for = HANDLE_STDOUT;
  slots[HANDLE_STDERR]->output.stands_for = HANDLE_STDERR;
}

Outcome stream_adopt(int descriptor, Mode mode, const char *name, Stream **adopted) {
  struct stat file;
  Outcome outcome = READY;
  if (fstat(descriptor, &file) != 0) {
    outcome = errno;
  } else if (S_ISDIR(file.st_mode)) {
    outcome = EISDIR;
  } else if (!free_streams && slot_count == SLOT_LIMIT) {
    outcome = EMFILE;
  } else {
    Access access = is_on_disk(&file) ? ACCESS_DIRECT : ACCESS_NONBLOCKING;
    *adopted = add_stream((Descriptor){descriptor, access}, mode, name);
    const Stream *standard = slots[HANDLE_STDOUT]->output.stands_for ? stream_standard_for(&file) : NULL;
    (*adopted)->output.stands_for = standard ? standard->handle : 0;
    return READY;
  }
  close(descriptor);
  return outcome;
}

Stream *stream_adopt_socket(int descriptor, const char *name) {
  if (!free_streams && slot_count == SLOT_LIMIT) {
    close(descriptor);
    return NULL;
  }
  return add_stream((Descriptor){descriptor, ACCESS_SOCKET}, MODE_WRITE, name);
}

Outcome stream_wait(const Stream *stream, Watch *watch) {
  int64_t *since = &loop_operation()->waiting_since;
  if (!stream->timeout_ms) {
    *since = 0;
    return loop_wait_on(&watch->waiters);
  }
  int64_t now = loop_now_ns();
  *since = *since ? *since : now;
  int64_t deadline = loop_add_ms(*since, stream->timeout_ms);
  return now >= deadline ? ETIMEDOUT : loop_wait(&watch->waiters, deadline);
}

Stream *stream_find(Handle handle) {
  size_t index = (uint64_t)handle % SLOT_LIMIT;
  Stream *stream = index < slot_count ? slots[index] : NULL;
  return stream && stream->is_open && stream->handle == handle ? stream : NULL;
}

Stream *stream_standard_for(const struct stat *file) {
  for (Handle handle = HANDLE_STDOUT; handle <= HANDLE_STDERR; handle++) {
    if (slots[handle]->is_open && leads_to(slots[handle], file)) {
      return slots[handle];
    }
  }
  return NULL;
}

Outcome stream_close_descriptor(Stream *stream) {
  ending_hold_signals();
  off_t unread = (off_t)queue_length(&stream->input.queue);
  if (stream->handle == HANDLE_STDIN && stream->descriptor.number >= 0 && unread > 0) {
    // The next process to read this file carries on where the program stopped. A pipe cannot do that.
    (void)lseek(stream->descriptor.number, -unread, SEEK_CUR);
  }
  Outcome outcome = descriptor_close(&stream->descriptor);
  ending_release_signals();
  return outcome;
}

void stream_free_queues(Stream *stream) {
  ending_hold_signals();
  queue_free(&stream->input.queue);
  queue_free(&stream->output.queue);
  ending_release_signals();
}

void stream_release(Stream *stream) {
  ending_hold_signals();
  stream_free_queues(stream);
  if (stream->handle > HANDLE_STDERR) {
    free(stream->name);
    stream->name = NULL;
    if (stream->handle < INT64_MAX - SLOT_LIMIT) {
      stream->next_free = free_streams;
      free_streams = stream;
    }
  }
  ending_release_signals();
}

size_t stream_count(void) {
  return slot_count;
}

Stream *stream_at(size_t index) {
  return slots[index];
}
