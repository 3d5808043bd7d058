#include "support/report.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

StatusLine status_line;

void report_error(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *message = text_vformat(format, arguments);
  va_end(arguments);
  if (status_line.clear)
    status_line.clear();
  (void)fprintf(stderr, "djinnc: error: %s\n", message);
}

bool report_cannot_write(const char *path) {
  report_error("cannot write %s: %s", path, strerror(errno));
  return false;
}
