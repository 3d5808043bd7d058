#include "support/source.h"

#include "support/pool.h"
#include "support/text.h"
#include "support/utf8.h"

const Source *source_new(const char *path, const char *text, size_t length) {
  size_t count = 1;
  for (size_t i = 0; i < length; i++)
    count += text[i] == '\n';
  size_t *starts = NEW_ARRAY(size_t, count);
  for (size_t i = 0, line = 1; i < length; i++)
    if (text[i] == '\n')
      starts[line++] = i + 1;
  return MAKE(Source, .path = path, .text = text, .length = length, .line_starts = starts,
              .line_count = count);
}

static size_t within(const Source *source, size_t offset) {
  return offset < source->length ? offset : source->length;
}

size_t span_line(Span span) {
  const Source *source = span.source;
  size_t line = 1;
  if (!source)
    return line;
  if (!source->line_starts) {
    for (size_t i = 0; i < within(source, span.start); i++)
      line += source->text[i] == '\n';
    return line;
  }
  for (size_t last = source->line_count; line < last;) {
    size_t middle = line + (last - line) / 2;
    if (source->line_starts[middle] <= span.start)
      line = middle + 1;
    else
      last = middle;
  }
  return line;
}

size_t span_column(Span span) {
  size_t column = 1;
  if (span.source)
    for (size_t i = within(span.source, span.start); i > 0 && span.source->text[i - 1] != '\n'; i--)
      column += !utf8_is_continuation(span.source->text[i - 1]);
  return column;
}

const char *span_text(Span span) {
  if (!span.source)
    return "";
  size_t start = within(span.source, span.start), end = within(span.source, span.end);
  return text_slice(span.source->text + start, end > start ? end - start : 0);
}

static size_t line_start(const Source *source, size_t line) {
  if (source->line_starts && line > 0)
    return line <= source->line_count ? source->line_starts[line - 1] : source->length;
  size_t at = 0;
  while (line > 1 && at < source->length)
    line -= source->text[at++] == '\n';
  return at;
}

Span span_at(const Source *source, size_t line, size_t column) {
  size_t at = line_start(source, line);
  for (; column > 1 && at < source->length && source->text[at] != '\n'; column--)
    do
      at++;
    while (at < source->length && utf8_is_continuation(source->text[at]));
  return (Span){source, at, at};
}
