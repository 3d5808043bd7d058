#include "backend/c/build.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "backend/link/step.h"
#include "support/report.h"
#include "system/commands.h"
#include "system/folders.h"

extern const char djinn_headers_text[]; // the runtime's, for files_unpack

bool backend_c_build(const Toolchain *toolchain, const char *directory, const char *source,
                     const ForeignCode *foreign, const char *name) {
  const char *archive = path_join(directory, "runtime.a");
  if (!files_unpack(djinn_headers_text, directory) ||
      !file_write_text(path_join(directory, "program.c"), source) || !tree_remove(archive) ||
      symlink(toolchain->runtime_archive, archive) != 0) {
    report_error("cannot write in %s: %s", directory, strerror(errno));
    return false;
  }
  Command command = {0};
  // Words are read as bytes and characters too. A large frame must not step over the stack's guard.
  ADD_ARGUMENTS(&command, toolchain->c_compiler, "-std=gnu11", "-I.", "-pipe", "-fno-strict-aliasing",
                "-fstack-clash-protection", "-Werror=implicit-function-declaration", "-o", name, "program.c");
  step_add_runtime(&command, foreign);
  ADD_ARGUMENTS(&command, step_library(toolchain, "event_core"), step_library(toolchain, "gmp"), "-pthread",
                "-Wl,--as-needed,--gc-sections,-z,relro,-z,now,-z,noexecstack");
#ifdef DJINN_SANITIZE
  ADD_ARGUMENTS(&command, "-Og", "-fsanitize=address,undefined", "-fno-sanitize-recover=all");
#else
  // Packing a value's words into vectors costs more than it saves.
  ADD_ARGUMENTS(&command, "-O2", "-fno-tree-slp-vectorize");
#endif
  return step_run(&command, directory, "the C compiler");
}
