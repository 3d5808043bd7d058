// Answers a program's effects from a recording, and ends it as the recorded run ended.
#ifndef DJINN_RUNTIME_JOURNAL_REPLAY_H
#define DJINN_RUNTIME_JOURNAL_REPLAY_H

#include "runtime/journal/call.h"

void replay_start(const char *path);
// `place` is for the message if the recording has another call here, or none.
Outcome replay_call(const Routine *routine, const Answer *arguments, Bytes summary,
                    const char *(*place)(void), Answer *answer);
// A signal may have ended a computation that would never reach another effect.
void replay_signal_if_next(void);

#endif
