// Puts a better solution in place of the user's, and loses neither.
#ifndef DJINN_HARNESS_KEEP_H
#define DJINN_HARNESS_KEEP_H

#include "harness/mirror.h"

Draft users_solution(const Order *order);
// The first call backs the user's own file up. A failure is reported.
bool keep_solution(const Order *order, Draft draft);
// Whether the specification is still what was judged. If not, says so.
bool specification_is_unchanged(const Order *order);

// A line about the work, on standard error.
void narrate(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
