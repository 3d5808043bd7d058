#include "explain/message.h"

#include "host/columns.h"
#include "host/limits.h"
#include "lower/names.h"

// The solution's marks are declarations, and inside them stretches that match the source byte for byte.
// A syntax error comes with a line and a column, but with no offset.
static Place place_in_solution(const DafnyFile *file, const DafnyMessage *message) {
  const Out *out = &file->out;
  size_t offset = span_at(file_source(file), message->line, message->column).start;
  Place place = {.is_solution = true, .owner = out->marks.items[0], .span = out->marks.items[1]->span};
  EACH (Mark, mark, out->marks) {
    if (mark->start > offset)
      break;
    if (mark->obligation) {
      place.owner = mark;
      continue;
    }
    size_t start = mark->span.start + (offset - mark->start), end = start + (message->end - message->start);
    place.span = mark->span;
    place.span.start = start < mark->span.end ? start : mark->span.end - 1;
    place.span.end = end < mark->span.end ? end : mark->span.end;
  }
  PUSH(place.marks, place.owner);
  return place;
}

Place place_of(DafnyFileList files, const DafnyMessage *message) {
  Place place = {0};
  EACH (DafnyFile, file, files) {
    if (!message->file || !file->path || !text_equal(file->path, message->file))
      continue;
    if (file->is_solution)
      return place_in_solution(file, message);
    if (file->ambient) {
      place.is_ambient = true;
      place.owner = file->out.marks.items[0];
      place.span = span_at(file->ambient, message->line > 1 ? message->line - 1 : 1, message->column);
      return place;
    }
    for (size_t i = file->out.marks.count; i--;) {
      const Mark *mark = file->out.marks.items[i];
      if (mark->start > message->start || message->start >= mark->end || message->end > mark->end)
        continue;
      PUSH(place.marks, mark);
      if (!place.span.source)
        place.span = mark->span;
      if (!place.owner && (mark->obligation || mark->decl))
        place.owner = mark;
    }
  }
  return place;
}

const Mark *place_find(Place place, bool (*has)(const Mark *mark)) {
  EACH (const Mark, mark, place.marks)
    if (has(mark))
      return mark;
  return NULL;
}

bool is_guess(const Mark *mark) {
  return mark->refuted;
}

bool is_assertion(const DafnyMessage *message) {
  return what_is_said(message) == SAID_ASSERTION;
}

bool is_time_out(const DafnyMessage *message) {
  return what_is_said(message) == SAID_TIMED_OUT || what_is_said(message) == SAID_OUT_OF_MEMORY;
}

void report_time_out(const DafnyMessage *message, Span span, const char *subject, const char *remedy,
                     Diagnostics *diagnostics) {
  bool is_memory = what_is_said(message) == SAID_OUT_OF_MEMORY;
  Diagnostic *error = diag_error(diagnostics, DIAG_LIMIT, span, "the proof of `%s` %s here", subject,
                                 is_memory ? "ran out of memory" : "timed out");
  diag_note(error, NOWHERE, "it may be true all the same; %s, or a larger %s, may help", remedy,
            is_memory ? text_format("DJINN_MEMORY_LIMIT (now %ld MiB)", solvers_allowed().megabytes)
                      : "DJINN_TIME_LIMIT");
}

// Dafny does not say what would give a variable bounds.
const char *in_dafny_terms(const DafnyMessage *message) {
  return what_is_said(message) == SAID_UNBOUNDED
             ? text_format("%s: begin the conditions with one such as `x in s`, `a <= x < b` or `x == e`",
                           dafny_says(message))
             : dafny_says(message);
}

const char *in_source_spelling(const char *text) {
  return text_replace(text_replace(names_restore(text), "seq<char>", "string"), "Support.", "");
}

const char *in_source_terms(const DafnyMessage *message) {
  return text_replace(in_source_spelling(in_dafny_terms(message)), "arguments to ==>", "arguments to =>");
}
