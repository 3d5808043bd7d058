// Signals that end the program. A program may compute for hours without an effect, so the handler itself
// delivers the queued output, unless the program holds signals (ending.h).
#ifndef DJINN_RUNTIME_CORE_SIGNALS_H
#define DJINN_RUNTIME_CORE_SIGNALS_H

// On the program's thread, before a backend installs handlers of its own.
void signals_start(void);

// On a worker's thread, which leaves every signal but a crash of its own to the program's.
void signals_start_worker(void);

// The extern that this thread is in, or NULL.
extern _Thread_local const char *volatile signals_culprit;

// Gives SIGTERM, SIGINT or SIGHUP if one has come while a task waited for it. Otherwise gives 0, and the next
// of them rings the eventfd `doorbell` rather than ending the program.
int signals_take_or_await(int doorbell);

#endif
