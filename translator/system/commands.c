#include "system/commands.h"

#include <string.h>

enum { QUOTED_WIDTH = 400 };

void command_add_arguments(Command *command, const char *const *arguments) {
  for (; *arguments; arguments++)
    PUSH(command->arguments, *arguments);
}

const char *process_describe(const ProcessResult *result) {
  if (result->was_stopped)
    return "was stopped at the time limit";
  if (result->start_error)
    return text_format("could not be run: %s", strerror(result->start_error));
  if (result->signal)
    return text_format("was ended by signal %d (%s)", result->signal, strsignal(result->signal));
  return text_format("exited with status %d", result->status);
}

const char *process_quote(const char *said, int lines) {
  Buffer quoted = {0};
  for (; *(said += strspn(said, "\n")) && lines > 0; lines--) {
    size_t length = strcspn(said, "\n");
    buffer_printf(&quoted, "\n  %.*s", length < QUOTED_WIDTH ? (int)length : QUOTED_WIDTH, said);
    said += length;
  }
  return buffer_text(&quoted);
}
