// Writes values as a program would.
#ifndef DJINN_REFUTE_SHOW_H
#define DJINN_REFUTE_SHOW_H

#include "refute/term.h"

// An empty hole is `_`. A long value is cut short with `...`.
const char *show_term(const Term *term);
const char *show_integer(Integer number);
// The items of a tuple, between commas.
const char *show_items(const Term *tuple);
// Where a hole lies in its variable: `r`, `r[0].x`, `|r|`.
const char *show_place(const Hole *hole);
// In backquotes, on one line, and cut short if it is long.
const char *show_source(Span span);

#endif
