// Text on the standard streams. These effects cannot answer with an error, so one ends the program.
#include "io/bindings.h"
#include "runtime/core/answers.h"
#include "runtime/core/ending.h"
#include "runtime/core/errors.h"
#include "runtime/streams/input.h"
#include "runtime/streams/output.h"

Outcome io_print(Text s, Answer *answer) {
  (void)answer;
  return output_print(stream_standard(HANDLE_STDOUT), s, false);
}

Outcome io_println(Text s, Answer *answer) {
  (void)answer;
  return output_print(stream_standard(HANDLE_STDOUT), s, true);
}

Outcome io_eprint(Text s, Answer *answer) {
  (void)answer;
  return output_print(stream_standard(HANDLE_STDERR), s, false);
}

Outcome io_eprintln(Text s, Answer *answer) {
  (void)answer;
  return output_print(stream_standard(HANDLE_STDERR), s, true);
}

Outcome io_putchar(Char c, Answer *answer) {
  return output_add_character(stream_standard(HANDLE_STDOUT), c) ? READY : io_print((Text){&c, 1}, answer);
}

static Outcome end_on_error(Outcome outcome) {
  if (outcome > 0) {
    const char *why = outcome == ERROR_TOO_LONG ? "a line is too long" : djinn_error_message(outcome);
    ending_fail(STATUS_IO_FAILED, "cannot read standard input", why);
  }
  return outcome;
}

Outcome io_getchar(Answer *answer) {
  Stream *stream = stream_find(HANDLE_STDIN);
  Char character = 0;
  Outcome outcome = end_on_error(stream ? input_read_character(stream, &character) : ERROR_CLOSED);
  answer->number = character;
  return outcome;
}

Outcome io_read_line(Answer *answer) {
  Stream *stream = stream_find(HANDLE_STDIN);
  Bytes newline = {(const uint8_t *)"\n", 1};
  Bytes line = {0};
  if (end_on_error(stream ? input_read_until(stream, newline, SIZE_MAX, &line) : ERROR_CLOSED) == PENDING) {
    return PENDING;
  }
  if (line.count == 0) {
    return ABSENT;
  }
  if (line.items[line.count - 1] == '\n') {
    line.count -= line.count >= 2 && line.items[line.count - 2] == '\r' ? 2 : 1;
  }
  return answer_text(answer, line);
}
