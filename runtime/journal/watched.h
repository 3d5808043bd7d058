// Whether the journal watches this run, and where in its source the program then is.
#ifndef DJINN_RUNTIME_JOURNAL_WATCHED_H
#define DJINN_RUNTIME_JOURNAL_WATCHED_H

#include <stdbool.h>

#include "runtime/core/types.h"

// Whether the run is being recorded, replayed or traced. If so, each effect follows a call of
// djinn_note_source_line, which gives its place. The sources are numbered from 0, in the order in which they
// were named.
extern bool djinn_watched;
inline bool djinn_run_is_watched(void) {
  return djinn_watched;
}
void djinn_note_source_name(Text name);
void djinn_note_source_line(Int source_number, Int line_number);

// The place that was noted last.
const char *watched_source_name(void); // "?" if it was given no name
int64_t watched_source_line(void);

#endif
