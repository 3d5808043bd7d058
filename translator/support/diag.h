// Errors and warnings, collected during a run.
#ifndef DJINN_SUPPORT_DIAG_H
#define DJINN_SUPPORT_DIAG_H

#include "support/source.h"
#include "support/text.h"

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE } Severity;

// What a diagnostic is about. Code goes by this, and never by the message.
typedef enum {
  DIAG_OTHER,  // a tool's words, passed on
  DIAG_FILE,   // it cannot be read, decoded or written
  DIAG_SYNTAX, // of a specification or a solution
  DIAG_RULE,   // of the language, on names and on what may stand where
  DIAG_TYPE,
  DIAG_SLIP,  // allowed, but seldom meant
  DIAG_GATE,  // a candidate has what it may not
  DIAG_OWED,  // it lacks code or a proof, or has a stale one
  DIAG_LINK,  // an extern's C is missing
  DIAG_LIMIT, // the solver ran out of time or memory
  // The rest say what is not proved.
  DIAG_INDEX, // or slice
  DIAG_KEY,
  DIAG_DIVISION,
  DIAG_FIELD,
  DIAG_CASE,
  DIAG_LENGTH,
  DIAG_FIT,      // of a value in its type
  DIAG_REQUIRES, // at a call
  DIAG_START,    // a `requires`, when a task or the program starts
  DIAG_ENSURES,
  DIAG_CONSTRAINT,
  DIAG_LINES,   // some constraint of a func, but it is not known which
  DIAG_UNFIXED, // a branch has no equation for a variable
  DIAG_NO_RESULT,
  DIAG_TWO_RESULTS,
  DIAG_ON_ENTRY, // a loop's invariant
  DIAG_ON_REPEAT,
  DIAG_GLOBALS, // their invariant
  DIAG_STATUS,  // that `main` returns
  DIAG_ENDING,  // of a loop or a recursion
} DiagKind;

typedef struct Diagnostic {
  Severity severity;
  DiagKind kind; // a note has that of what it is a note to
  Span span;
  const char *message;
  LIST_OF(struct Diagnostic) notes;
} Diagnostic;

typedef struct {
  LIST_OF(Diagnostic) list;
  size_t error_count;
  size_t omitted_count; // those past the sane number, since the last flush
} Diagnostics;

// A repeat of a message at the same place is dropped, notes and all, as is whatever exceeds a sane number.
// The result is never NULL.
Diagnostic *diag_error(Diagnostics *diagnostics, DiagKind kind, Span span, const char *format, ...)
    PRINTF_LIKE(4, 5);
Diagnostic *diag_warning(Diagnostics *diagnostics, DiagKind kind, Span span, const char *format, ...)
    PRINTF_LIKE(4, 5);
// With a span that is nowhere, the note is a plain hint.
void diag_note(Diagnostic *diagnostic, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
#define NOWHERE ((Span){0})

#endif
