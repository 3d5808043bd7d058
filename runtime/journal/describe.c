#include "runtime/journal/describe.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "runtime/core/errors.h"
#include "runtime/core/unicode.h"

enum { SHOWN_TEXTS = 8 };

void line_add(Line *line, const char *format, ...) {
  size_t room = sizeof line->text - 1 - line->length;
  va_list arguments;
  va_start(arguments, format);
  size_t wanted = (size_t)vsnprintf(line->text + line->length, room, format, arguments);
  va_end(arguments);
  line->length += wanted < room ? wanted : room - 1;
}

// Nothing that a peer sends may act on the terminal, so all but printable ASCII is escaped.
static void add_character(Line *line, Char character, char quote, bool is_byte) {
  const char *escaped = "\n\r\t\\",
             *found = character && character < 0x80 ? strchr(escaped, (int)character) : NULL;
  if (found || character == (Char)quote) {
    line_add(line, "\\%c", found ? "nrt\\"[found - escaped] : quote);
  } else {
    line_add(line, character >= ' ' && character <= '~' ? "%c" : is_byte ? "\\x%02X" : "\\U{%X}", character);
  }
}

// `start` is as much as is known of `length` bytes.
static void add_sequence(Line *line, bool is_bytes, Bytes start, size_t length) {
  start.count = start.count < KEPT_OF_ARGUMENT ? start.count : KEPT_OF_ARGUMENT;
  line_add(line, is_bytes ? "b\"" : "\"");
  for (size_t at = 0, size = 1; at < start.count && size; at += size) {
    Char character = start.items[at];
    size = is_bytes ? 1 : unicode_decode_one((Bytes){start.items + at, start.count - at}, true, &character);
    if (size) {
      add_character(line, character, '"', is_bytes);
    }
  }
  line_add(line, start.count < length ? "\"... (%zu bytes)" : "\"", length);
}

static void add_number(Line *line, char letter, int64_t number) {
  static const char *const streams[] = {"stdin", "stdout", "stderr"},
                           *const modes[] = {"Read", "Write", "Append"},
                           *const signals[] = {"SIGINT", "SIGTERM", "SIGHUP"};
  const char *const *names = letter == 'h' ? streams : letter == 'm' ? modes : letter == 's' ? signals : NULL;
  if (names && number >= 0 && number < 3) {
    line_add(line, "%s", names[number]);
  } else if (letter == 'c') {
    line_add(line, "'");
    add_character(line, (Char)number, '\'', false);
    line_add(line, "'");
  } else {
    line_add(line, "%s%" PRId64, names ? "#" : "", number);
  }
}

void describe_call(Line *line, const Routine *routine, Bytes summary) {
  for (const char *letter = routine->name; *letter; letter++) {
    add_character(line, (unsigned char)*letter, '"', true);
  }
  line_add(line, "(");
  int64_t number = 0;
  for (const char *letter = routine->inputs; *letter && number_decode(&summary, &number); letter++) {
    line_add(line, "%s", letter == routine->inputs ? "" : ", ");
    if (!letter_is_sequence(*letter)) {
      add_number(line, *letter, number);
      continue;
    }
    size_t length = (size_t)number, kept = length < KEPT_OF_ARGUMENT ? length : KEPT_OF_ARGUMENT;
    kept = kept < summary.count ? kept : summary.count;
    add_sequence(line, *letter == 'y', (Bytes){summary.items, kept}, length);
    summary = (Bytes){summary.items + kept, summary.count - kept};
    if (kept < length) {
      (void)number_decode(&summary, &number); // the hash
    }
  }
  line_add(line, ")");
}

static void add_value(Line *line, char letter, const Answer *value) {
  if (letter == 'T') {
    line_add(line, "[");
    for (size_t i = 0; i < value->count && i < SHOWN_TEXTS; i++) {
      const Text *text = (const Text *)value->items + i;
      line_add(line, "%s", i ? ", " : "");
      add_value(line, 't', &(Answer){.items = text->items, .count = text->count});
    }
    line_add(line, value->count > SHOWN_TEXTS ? ", ...] (%zu items)" : "]", value->count);
  } else if (letter_is_sequence(letter)) {
    Bytes flat = value_flattened(letter, value);
    add_sequence(line, letter == 'y', flat, flat.count);
  } else if (letter) {
    add_number(line, letter, value->number);
  } else {
    line_add(line, "()");
  }
}

static void add_error(Line *line, int error) {
#define IO_ERROR(code, name)                                                                                 \
  if (error == (code)) {                                                                                     \
    line_add(line, "Err(" #name ")");                                                                        \
    return;                                                                                                  \
  }
#include "io/declarations/errors.def"
  line_add(line, "Err(Other(%d, \"%s\"))", error, djinn_error_message(error));
}

void describe_answer(Line *line, const Routine *routine, Outcome outcome, const Answer *answer) {
  char wrapper = routine->result[0];
  if (outcome == PENDING) {
    line_add(line, " waits");
    return;
  }
  if (!wrapper) {
    return;
  }
  line_add(line, " -> ");
  if (outcome == ABSENT) {
    line_add(line, "None");
  } else if (outcome != READY) {
    add_error(line, outcome);
  } else {
    const char *opening = wrapper == '?' ? "Some(" : wrapper == '!' ? "Ok(" : "";
    line_add(line, "%s", opening);
    add_value(line, routine_result(routine), answer);
    line_add(line, "%s", *opening ? ")" : "");
  }
}
