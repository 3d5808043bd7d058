#include "runtime/journal/watched.h"

#include "runtime/core/memory.h"
#include "runtime/core/unicode.h"

bool djinn_watched;
extern inline bool djinn_run_is_watched(void);

static char **source_names;
static size_t source_count;
static int64_t source, line;

void djinn_note_source_name(Text name) {
  if (djinn_watched) {
    char *bytes = memory_resize(NULL, name.count * LONGEST_CHARACTER + 1, 1);
    bytes[unicode_encode(name, (uint8_t *)bytes)] = '\0';
    source_names = memory_resize(source_names, source_count + 1, sizeof *source_names);
    source_names[source_count++] = bytes;
  }
}

void djinn_note_source_line(Int source_number, Int line_number) {
  source = source_number;
  line = line_number;
}

const char *watched_source_name(void) {
  return (size_t)source < source_count ? source_names[source] : "?";
}

int64_t watched_source_line(void) {
  return line;
}
