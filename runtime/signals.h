// Signals that end the program. A program may compute for hours without an effect, so the handler itself
// delivers the queued output. Code that changes what the handler reads holds signals meanwhile, which costs
// no system call.
#ifndef DJINN_RUNTIME_SIGNALS_H
#define DJINN_RUNTIME_SIGNALS_H

// On the program's thread, before a backend installs handlers of its own.
void signals_start(void);

// These nest. A signal that came meanwhile takes effect at the last release.
void signals_hold(void);
void signals_release(void);
void signals_release_all(void); // for leaving in the middle of a change that has not yet begun to show
void signals_forget(void);      // drops the signal that is waiting for a release

#endif
