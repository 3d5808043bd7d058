// The drivers: the only code that performs effects. Dafny checks them against the obligations, so a missing
// or weakened obligation fails here.
#ifndef DJINN_DRIVERS_DRIVERS_H
#define DJINN_DRIVERS_DRIVERS_H

#include "lower/machine.h"

// The text of `module Support`, from support.dfy. Embedded by the build.
extern const char djinn_drivers_support_text[];

void emit_driver(Out *out, const Machine *machine);
// `Main`, which drives the program's `main` to its end and exits.

#endif
