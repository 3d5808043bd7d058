// How the header in a solution differs from the pinned one.
#ifndef DJINN_SOLUTION_DIFFERENCE_H
#define DJINN_SOLUTION_DIFFERENCE_H

#include "gate/gate.h"

// Where the written header stops: at the body, or at a `decreases` that is the implementer's own.
size_t written_header_end(const Ruling *ruling);
// A line for each clause, after `-` if it is only written, `+` if it is only pinned, or else a space.
const char *header_difference(const Ruling *ruling);

#endif
