// How a command ends, and failures that have no place in a source file.
#ifndef DJINN_SUPPORT_REPORT_H
#define DJINN_SUPPORT_REPORT_H

#include "support/text.h"

// The values are djinnc's exit statuses.
typedef enum { STATUS_SUCCESS = 0, STATUS_REFUSED = 1, STATUS_USAGE = 2, STATUS_TOOLCHAIN = 3 } Status;

// Whoever keeps a line on the terminal may set these, to hear that time is passing and that the line must go.
typedef struct {
  void (*tick)(void), (*clear)(void);
} StatusLine;
extern StatusLine status_line;

// Prints `djinnc: error: ...`.
void report_error(const char *format, ...) PRINTF_LIKE(1, 2);
// The same with the reason in errno. Gives false.
bool report_cannot_write(const char *path);

#endif
