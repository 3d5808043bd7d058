// What is said of a proof that succeeded, kept so that it can be said again when the proof comes from the
// cache.
#ifndef DJINN_CLI_REMARKS_H
#define DJINN_CLI_REMARKS_H

#include "explain/proof.h"

// The obligations, and the diagnostics from `first_warning` on. NULL if memory runs out.
const char *remarks_make(const Proof *proof, size_t first_warning);
void remarks_restore(const char *remarks, Proof *proof);

#endif
