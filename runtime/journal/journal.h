// Records, replays or traces a run, as DJINN_RECORD, DJINN_REPLAY and DJINN_TRACE ask. While any is on,
// djinn_run_is_watched is true, and every effect goes through here.
#ifndef DJINN_RUNTIME_JOURNAL_JOURNAL_H
#define DJINN_RUNTIME_JOURNAL_JOURNAL_H

#include "runtime/journal/call.h"

void journal_start(void);
bool journal_is_replaying(void); // may be asked before the start

// Usage: `if (!journal_begin(&call)) call.outcome = perform(..., call.answer); return journal_finish(&call);`
typedef struct {
  Routine *routine;
  const Answer *arguments; // a scalar is in `number`
  Answer *answer;
  Outcome outcome;
} Call;

// True if the call has been answered from a recording.
bool journal_begin(Call *call);
Outcome journal_finish(Call *call);

// The pseudo-effects by which the schedule is recorded. Each answers with a task's number.
extern Routine journal_spawn, journal_switch_task;

// The process is about to end. Safe in a signal handler.
void journal_end(int status, int signal);

#endif
