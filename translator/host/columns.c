#include "host/columns.h"

#include "support/utf8.h"

size_t span_column(Span span) {
  size_t column = 1;
  if (span.source)
    for (size_t i = span.start < span.source->length ? span.start : span.source->length;
         i > 0 && span.source->text[i - 1] != '\n'; i--)
      column += !utf8_is_continuation(span.source->text[i - 1]);
  return column;
}

Span span_at(const Source *source, size_t line, size_t column) {
  size_t at = line > source->line_count ? source->length : source->line_starts[line ? line - 1 : 0];
  for (; column > 1 && at < source->length && source->text[at] != '\n'; column--)
    do
      at++;
    while (at < source->length && utf8_is_continuation(source->text[at]));
  return (Span){source, at, at};
}
