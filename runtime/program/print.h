// Dafny's `print` and `expect`, for the C backend. No program can reach a `print`, but tests that are
// written in Dafny do.
#ifndef DJINN_RUNTIME_PROGRAM_PRINT_H
#define DJINN_RUNTIME_PROGRAM_PRINT_H

#include "runtime/values/object.h"

void value_print(const Shape *shape, const Word *value);
_Noreturn void value_halt(const Shape *shape, const Word *message);

#endif
