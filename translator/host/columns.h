// Positions as people and tools give them.
#ifndef DJINN_HOST_COLUMNS_H
#define DJINN_HOST_COLUMNS_H

#include "support/source.h"

size_t span_column(Span span); // from 1, in characters
// Both count from 1. A position past the end of its line or file is moved back to that end.
Span span_at(const Source *source, size_t line, size_t column);

#endif
