#include "support/source.h"

#include "support/pool.h"
#include "support/text.h"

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
  for (size_t last = source->line_count; line < last;) {
    size_t middle = line + (last - line) / 2;
    if (source->line_starts[middle] <= span.start)
      line = middle + 1;
    else
      last = middle;
  }
  return line;
}

const char *span_text(Span span) {
  if (!span.source)
    return "";
  size_t start = within(span.source, span.start), end = within(span.source, span.end);
  return text_slice(span.source->text + start, end > start ? end - start : 0);
}
