#include "backend/link/step.h"

#include "support/files.h"
#include "support/report.h"
#include "system/commands.h"

enum { SHOWN_LINES = 12 };

bool step_run(Command *command, const char *directory, const char *tool) {
  command->directory = directory;
  ProcessResult result = process_run(command);
  if (result.status == 0) {
    return true;
  }
  report_error("%s %s%s%s", tool, process_describe(&result),
               process_quote(buffer_text(&result.output), SHOWN_LINES),
               process_quote(buffer_text(&result.errors), SHOWN_LINES));
  return false;
}

static bool has_library(const Toolchain *toolchain, const char *name, const char *suffix) {
  Command command = {0};
  ADD_ARGUMENTS(&command, toolchain->c_compiler, text_format("-print-file-name=lib%s.%s", name, suffix));
  ProcessResult result = process_run(&command);
  return text_starts_with(buffer_text(&result.output), "/");
}

const char *step_library(const Toolchain *toolchain, const char *name) {
  if (has_library(toolchain, name, "a"))
    return text_format("-l:lib%s.a", name);
  if (!has_library(toolchain, name, "so") && !file_exists(text_format("/usr/local/lib/lib%s.so", name)))
    report_error("programs need a C compiler and lib%s to be linked\n"
                 "On Debian: apt-get install gcc libc6-dev libevent-dev libffi-dev libgmp-dev",
                 name);
  return text_format("-l%s", name);
}

void step_add_runtime(Command *command, const ForeignCode *foreign) {
  if (foreign->object) {
    PUSH(command->arguments, foreign->object);
  }
  PUSH(command->arguments, "runtime.a");
  EACH (const char, library, foreign->libraries) {
    PUSH(command->arguments, library);
  }
}
