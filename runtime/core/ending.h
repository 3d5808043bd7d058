// Every way out of the process. Each delivers the queued output first, and none gives status 0 if any was
// lost. All but ending_exit are safe in a signal handler.
#ifndef DJINN_RUNTIME_CORE_ENDING_H
#define DJINN_RUNTIME_CORE_ENDING_H

#include <stdbool.h>

enum {
  STATUS_IO_FAILED = 1,
  STATUS_ABORTED = 70, // the program could not go on; EX_SOFTWARE in sysexits.h
};

// What the layers above do at an ending. Each must be safe in a signal handler.
typedef struct {
  bool (*deliver_output)(void);             // comes first, and gives whether it reported a loss
  void (*note_message)(const char *line);   // before each ending_report writes
  void (*note_end)(int status, int signal); // comes last; `signal` is 0 unless the process dies of it
} EndingSteps;

// Must come before there is any output, handler or second thread. An earlier ending takes no steps.
void ending_set_steps(EndingSteps given);

// ---- Holding signals. Code that changes what the steps read holds signals meanwhile, which costs no system
// call.

// These nest. A signal that came meanwhile takes effect at the last release.
void ending_hold_signals(void);
void ending_release_signals(void);
// For a handler on the program's thread.
void ending_by_signal_unless_held(int signal);

// ---- Losses and messages

// Records that the system refused bytes meant for `destination`.
void ending_note_lost_output(const char *destination, int error);
// For a failure that has been reported already: an exit with 0 will give STATUS_IO_FAILED.
void ending_forbid_success(void);

// Writes "program: PROBLEMSUBJECT: DETAIL" straight to standard error, whose queue must be empty.
void ending_report(const char *problem, const char *subject, const char *detail);
void ending_report_loss(const char *destination, int error);

// ---- The ways out

// These wait for as long as a reader takes.
_Noreturn void ending_exit(int status);
_Noreturn void ending_after_lost_output(void);
_Noreturn void ending_fail(int status, const char *problem, const char *detail); // `detail` may be NULL
_Noreturn void ending_fail_for(int status, const char *problem, const char *subject, const char *detail);
// A backend may call these two.
_Noreturn void djinn_out_of_memory(void);
_Noreturn void djinn_internal_error(const char *description);

// Gives up on a reader that takes nothing for a few seconds. The process then dies of the signal.
_Noreturn void ending_by_signal(int signal);
// The same, after naming the extern in which a crash came.
_Noreturn void ending_by_crash(int signal, const char *culprit);
// A reader has taken something, so those seconds start again.
void ending_note_progress(void);

#endif
