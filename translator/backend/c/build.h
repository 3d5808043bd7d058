// The `c` backend: C from the program that Dafny exported, compiled and linked with the runtime.
#ifndef DJINN_BACKEND_C_BUILD_H
#define DJINN_BACKEND_C_BUILD_H

#include "backend/link/foreign_code.h"
#include "dafny/tools.h"

// Compiles what generate_c gave to the executable `name` in `directory`, which is absolute scratch space,
// private to this build. A failure has been reported on standard error.
bool backend_c_build(const Toolchain *toolchain, const char *directory, const char *source,
                     const ForeignCode *foreign, const char *name);

#endif
