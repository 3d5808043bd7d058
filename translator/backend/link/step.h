// Running one tool of a build.
#ifndef DJINN_BACKEND_LINK_STEP_H
#define DJINN_BACKEND_LINK_STEP_H

#include "backend/link/foreign_code.h"
#include "dafny/tools.h"

// Runs the command in `directory`. If it fails, reports that `tool` did, with the start of what it said.
bool step_run(Command *command, const char *directory, const char *tool);

// The option that links a library: the static one if it is there, so that an executable needs only libc.
const char *step_library(const Toolchain *toolchain, const char *name);
// Adds `runtime.a` to a linker's command, with the externs' code on either side.
void step_add_runtime(Command *command, const ForeignCode *foreign);

#endif
