// Writes a recording. Unless one has been started, these do nothing.
#ifndef DJINN_RUNTIME_JOURNAL_RECORD_H
#define DJINN_RUNTIME_JOURNAL_RECORD_H

#include "runtime/journal/call.h"

void record_start(const char *path);

// The call is recorded before it is made, since it may end the program.
void record_call(Routine *routine, Bytes summary);
void record_answer(const Routine *routine, Outcome outcome, const Answer *answer);
// The call has queued its last argument for standard output or error.
void record_output(Handle standard);
// Comes before a wait, so that a process that is killed while idle loses nothing.
void record_flush(void);

// These are safe in a signal handler.
void record_message(const char *line);   // the runtime's own, on standard error
void record_end(int status, int signal); // one of them is 0

#endif
