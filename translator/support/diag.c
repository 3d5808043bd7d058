#include "support/diag.h"

#include "support/pool.h"

enum { MOST_PER_SEVERITY = 100 }; // counted apart, so that warnings never crowd out an error

static bool is_repeat(const Diagnostic *a, const Diagnostic *b) {
  return a->severity == b->severity && a->span.source == b->span.source && a->span.start == b->span.start &&
         text_equal(a->message, b->message);
}

static Diagnostic *add(Diagnostics *diagnostics, Severity severity, DiagKind kind, Span span,
                       const char *message) {
  Diagnostic *diagnostic =
      MAKE(Diagnostic, .severity = severity, .kind = kind, .span = span, .message = message);
  size_t alike = 0;
  EACH (Diagnostic, earlier, diagnostics->list) {
    if (is_repeat(earlier, diagnostic))
      return diagnostic;
    alike += earlier->severity == severity;
  }
  diagnostics->error_count += severity == SEVERITY_ERROR;
  if (alike < MOST_PER_SEVERITY)
    PUSH(diagnostics->list, diagnostic);
  else
    diagnostics->omitted_count++;
  return diagnostic;
}

Diagnostic *diag_error(Diagnostics *diagnostics, DiagKind kind, Span span, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *message = text_vformat(format, arguments);
  va_end(arguments);
  return add(diagnostics, SEVERITY_ERROR, kind, span, message);
}

Diagnostic *diag_warning(Diagnostics *diagnostics, DiagKind kind, Span span, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *message = text_vformat(format, arguments);
  va_end(arguments);
  return add(diagnostics, SEVERITY_WARNING, kind, span, message);
}

void diag_note(Diagnostic *diagnostic, Span span, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *message = text_vformat(format, arguments);
  va_end(arguments);
  PUSH(diagnostic->notes, MAKE(Diagnostic, .severity = SEVERITY_NOTE, .kind = diagnostic->kind, .span = span,
                               .message = message));
}
