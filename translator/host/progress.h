// One line on standard error that says what djinnc is doing. It shows only on a terminal.
#ifndef DJINN_HOST_PROGRESS_H
#define DJINN_HOST_PROGRESS_H

#include "support/text.h"

// Replaces the line.
void progress_show(const char *format, ...) PRINTF_LIKE(1, 2);
// Adds how far the work has come.
void progress_count(long done, long total);
// Updates the time beside the line. process_run calls this while it waits.
void progress_tick(void);
// Erases the line; call it before printing anything. Safe in a signal handler.
void progress_clear(void);

// Erases the line and prints `djinnc: error: ...`, for a failure that has no place in a source file.
void report_error(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
