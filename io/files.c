// Opening files, and reading or writing one whole.
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#include "io/bindings.h"
#include "io/replace.h"
#include "runtime/core/answers.h"
#include "runtime/core/memory.h"
#include "runtime/core/unicode.h"
#include "runtime/streams/input.h"
#include "runtime/streams/output.h"

enum { RETRY_OPEN_NS = 10 * 1000 * 1000 };
enum { STAGE_WRITING, STAGE_WRITTEN };

static bool is_fifo(const char *path) {
  struct stat file;
  return stat(path, &file) == 0 && S_ISFIFO(file.st_mode);
}

static Outcome open_stream(Text path, Mode mode, Stream **stream) {
  static const int flags[] = {
      [MODE_READ] = O_RDONLY,
      [MODE_WRITE] = O_WRONLY | O_CREAT | O_TRUNC,
      [MODE_APPEND] = O_WRONLY | O_CREAT | O_APPEND,
  };
  char name[PATH_MAX];
  Outcome outcome = unicode_to_c_string(path, name, sizeof name);
  if (outcome != READY) {
    return outcome;
  }
  int descriptor = TEMP_FAILURE_RETRY(open(name, flags[mode] | O_NONBLOCK | O_CLOEXEC | O_NOCTTY, 0666));
  if (descriptor >= 0) {
    return stream_adopt(descriptor, mode, name, stream);
  }
  // No event tells when a FIFO gains a reader, or when another process gives up its lease on a file.
  int error = errno;
  return error == EWOULDBLOCK || (error == ENXIO && is_fifo(name)) ? loop_wait_ns(RETRY_OPEN_NS) : error;
}

Outcome io_open(Text path, Mode mode, Answer *answer) {
  Stream *stream = NULL;
  Outcome outcome = open_stream(path, mode, &stream);
  if (stream) {
    answer->number = stream->handle;
  }
  return outcome;
}

Outcome io_read_file(Text path, Answer *answer) {
  Operation *operation = loop_operation();
  Outcome outcome = operation->stream ? READY : open_stream(path, MODE_READ, &operation->stream);
  Stream *stream = operation->stream;
  if (!stream) {
    return outcome;
  }
  Bytes contents = {0};
  outcome = input_read_until(stream, (Bytes){0}, SIZE_MAX, &contents);
  if (outcome == PENDING) {
    return PENDING;
  }
  if (outcome == READY) {
    memory_keep_for_answer(stream->input.queue.storage);
    stream->input.queue = (Queue){0};
    answer_bytes(answer, contents);
  }
  output_close(stream);
  return outcome;
}

// Writes once, however often it is retried, and then flushes or closes.
static Outcome write_through(Stream *stream, Bytes data, Outcome (*finish)(Stream *)) {
  Operation *operation = loop_operation();
  if (operation->progress == STAGE_WRITING) {
    Outcome outcome = output_write(stream, data);
    if (outcome == PENDING || (outcome != READY && !operation->stream)) {
      return outcome;
    }
    operation->progress = STAGE_WRITTEN;
  }
  return finish(stream);
}

Outcome io_write_file(Text path, Bytes data, Answer *answer) {
  (void)answer;
  Operation *operation = loop_operation();
  if (!operation->stream) {
    char name[PATH_MAX];
    Outcome outcome = unicode_to_c_string(path, name, sizeof name);
    if (outcome != READY) {
      return outcome;
    }
    struct stat file;
    bool exists = stat(name, &file) == 0;
    if (!exists && errno != ENOENT) {
      return errno;
    }
    // Replacing the file behind /dev/stdout would orphan everything else that the program prints.
    Stream *standard = exists ? stream_standard_for(&file) : NULL;
    if (standard) {
      return write_through(standard, data, output_flush);
    }
    if (operation->progress == STAGE_WRITTEN) {
      return ERROR_CLOSED; // by another task, while this one waited
    }
    if (!exists || S_ISREG(file.st_mode)) {
      return replace_file(name, exists ? &file : NULL, data);
    }
    // A device or a FIFO is written to, never replaced.
    outcome = open_stream(path, MODE_WRITE, &operation->stream);
    if (!operation->stream) {
      return outcome;
    }
  }
  return write_through(operation->stream, data, output_close);
}
