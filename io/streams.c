// Bytes on any stream.
#include "io/bindings.h"
#include "runtime/core/answers.h"
#include "runtime/streams/input.h"
#include "runtime/streams/output.h"

static Outcome refusal_to_read(const Stream *stream) {
  return !stream ? ERROR_CLOSED : stream->reads ? READY : EINVAL;
}

Outcome io_read(Handle s, Int limit, Answer *answer) {
  Stream *stream = stream_find(s);
  Bytes bytes = {0};
  Outcome outcome = refusal_to_read(stream);
  if (outcome == READY) {
    outcome = input_read(stream, (size_t)limit, &bytes);
  }
  return outcome == READY ? answer_bytes(answer, bytes) : outcome;
}

Outcome io_read_until(Handle s, Bytes delimiter, Int limit, Answer *answer) {
  Stream *stream = stream_find(s);
  Bytes bytes = {0};
  Outcome outcome = refusal_to_read(stream);
  if (outcome == READY) {
    outcome = input_read_until(stream, delimiter, (size_t)limit, &bytes);
  }
  return outcome == READY ? answer_bytes(answer, bytes) : outcome;
}

Outcome io_read_exactly(Handle s, Int n, Answer *answer) {
  Stream *stream = stream_find(s);
  Bytes bytes = {0};
  Outcome outcome = refusal_to_read(stream);
  if (outcome == READY) {
    outcome = input_read_exactly(stream, (size_t)n, &bytes);
  }
  return outcome == READY ? answer_bytes(answer, bytes) : outcome;
}

Outcome io_write(Handle s, Bytes data, Answer *answer) {
  (void)answer;
  Stream *stream = stream_find(s);
  return !stream ? ERROR_CLOSED : stream->writes ? output_write(stream, data) : EINVAL;
}

Outcome io_flush(Handle s, Answer *answer) {
  (void)answer;
  Stream *stream = stream_find(s);
  return stream ? output_flush(stream) : ERROR_CLOSED;
}

Outcome io_sync(Handle s, Answer *answer) {
  (void)answer;
  Stream *stream = stream_find(s);
  return stream ? output_sync(stream) : ERROR_CLOSED;
}

Outcome io_shutdown(Handle s, Answer *answer) {
  (void)answer;
  Stream *stream = stream_find(s);
  return stream ? output_shut_down(stream) : ERROR_CLOSED;
}

Outcome io_close(Handle s, Answer *answer) {
  (void)answer;
  Operation *operation = loop_operation();
  if (!operation->stream) {
    operation->stream = stream_find(s); // a retry could not find it again
  }
  return operation->stream ? output_close(operation->stream) : ERROR_CLOSED;
}

Outcome io_set_timeout(Handle s, Int ms, Answer *answer) {
  (void)answer;
  Stream *stream = stream_find(s);
  ms = ms > 0 ? ms : 0;
  if (stream && stream->timeout_ms != ms) {
    stream->timeout_ms = ms;
    // Those who are waiting already come under it too.
    loop_wake_all(&stream->input.watch.waiters);
    loop_wake_all(&stream->output.watch.waiters);
  }
  return READY;
}

Outcome io_file_size(Handle s, Answer *answer) {
  const Stream *stream = stream_find(s);
  struct stat file;
  if (!stream || fstat(stream->descriptor.number, &file) != 0) {
    return stream ? errno : ERROR_CLOSED;
  }
  answer->number = file.st_size;
  return S_ISREG(file.st_mode) ? READY : EINVAL;
}
