// What `translate` writes in a solution file: stubs at its end, and current headers in place of old ones.
#ifndef DJINN_SOLUTION_STUBS_H
#define DJINN_SOLUTION_STUBS_H

#include "solution/solution.h"

// An edit for each old header. Each that has a written body draws a warning, which shows the difference.
EditList refresh_headers(const Solution *solution, Diagnostics *diagnostics);
Edit *append_stubs(const Solution *solution, PinnedList wanted);

#endif
