// One line on standard error that says what djinnc is doing. It shows only on a terminal.
#ifndef DJINN_HOST_PROGRESS_H
#define DJINN_HOST_PROGRESS_H

#include "support/report.h"

// Replaces the line.
void progress_show(const char *format, ...) PRINTF_LIKE(1, 2);
// What Dafny's remarks start with when they count the proofs: "Verified 3/40 symbols. ..."
#define DAFNY_PROGRESS_REMARK "Verified "
// For Prover.watch: adds how far the proofs have come.
void progress_follow_dafny(const Buffer *output);
// Updates the time beside the line.
void progress_tick(void);
// Erases the line; call it before printing anything. Safe in a signal handler.
void progress_clear(void);

#endif
