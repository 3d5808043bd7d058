// Errors and warnings, collected during a run and printed as `file:line:column: error: ...` with a caret.
#ifndef DJINN_SUPPORT_DIAG_H
#define DJINN_SUPPORT_DIAG_H

#include <stdio.h>

#include "support/source.h"
#include "support/text.h"

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE } Severity;

typedef struct Diagnostic {
  Severity severity;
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
Diagnostic *diag_error(Diagnostics *diagnostics, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
Diagnostic *diag_warning(Diagnostics *diagnostics, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
// With a span that is nowhere, the note is a plain hint.
void diag_note(Diagnostic *diagnostic, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
#define NOWHERE ((Span){0})

// Prints in source order and empties the list. `error_count` is kept.
void diag_flush(Diagnostics *diagnostics, FILE *stream);

#endif
