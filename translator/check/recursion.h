// What follows from the references between declarations.
#ifndef DJINN_CHECK_RECURSION_H
#define DJINN_CHECK_RECURSION_H

#include "check/names.h"
#include "support/diag.h"

// Sets `group` and `never_returns`, completes `modifies`, and refuses the cycles that have no meaning.
// `entries` has each of the program's declarations at its `position`.
void check_recursion(EntryList entries, Diagnostics *diagnostics);

#endif
