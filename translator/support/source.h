// Source text and positions in it.
#ifndef DJINN_SUPPORT_SOURCE_H
#define DJINN_SUPPORT_SOURCE_H

#include <stddef.h>

#include "support/list.h"

typedef struct {
  const char *path; // as shown in messages
  const char *text; // valid UTF-8 with LF line ends and no NUL, whatever the file's encoding was
  size_t length;
  const size_t *line_starts;
  size_t line_count;
} Source;
typedef LIST_OF(const Source) SourceList;

// Keeps `path` and `text` without copying them.
const Source *source_new(const char *path, const char *text, size_t length);

// Byte offsets, `end` excluded. With no source, a span is nowhere.
typedef struct {
  const Source *source;
  size_t start, end;
} Span;

size_t span_line(Span span); // from 1
const char *span_text(Span span);

#endif
