// What a message of Dafny's says. Dafny 4.11 gives none of these a code, so they are known by their words,
// here and nowhere else.
#ifndef DJINN_EXPLAIN_DAFNY_WORDS_H
#define DJINN_EXPLAIN_DAFNY_WORDS_H

#include "dafny/run.h"

typedef enum {
  SAID_OTHER,
  SAID_OUT_OF_MEMORY,
  SAID_TIMED_OUT,
  SAID_ASSERTION, // or postcondition
  SAID_PRECONDITION,
  SAID_INDEX,
  SAID_SLICE,
  SAID_KEY,
  SAID_DIVISION,
  SAID_LENGTH,
  SAID_TERMINATION,
  SAID_FIELD,         // subjects: the field, and the constructors that have it
  SAID_LITERAL_CASES, // are not all there
  SAID_CASE,          // subject: a pattern that is missing
  SAID_NEWTYPE,       // subject: the type that a value may not fit
  SAID_SUBSET,        // likewise
  SAID_OVERFLOW,      // of a character or a bit-vector
  SAID_UNDECLARED,
  SAID_UNBOUNDED,
} Said;

const char *dafny_says(const DafnyMessage *message);
Said what_is_said(const DafnyMessage *message);
// The first or the second thing that `text` names. That is the message's, perhaps with other names.
const char *subject_said(const DafnyMessage *message, const char *text, bool wants_second);

// Does nothing unless the run has a `failure`.
void report_broken_run(const DafnyRun *run);

#endif
