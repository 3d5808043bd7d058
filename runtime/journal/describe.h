// Calls and answers as a program would write them, for a trace or a message.
#ifndef DJINN_RUNTIME_JOURNAL_DESCRIBE_H
#define DJINN_RUNTIME_JOURNAL_DESCRIBE_H

#include "runtime/journal/call.h"

// A zeroed line is empty. What does not fit is dropped, but there is always room for a line feed.
typedef struct {
  size_t length;
  char text[1600];
} Line;

void line_add(Line *line, const char *format, ...) __attribute__((format(printf, 2, 3)));

void describe_call(Line *line, const Routine *routine, Bytes summary);
void describe_answer(Line *line, const Routine *routine, Outcome outcome, const Answer *answer);

#endif
