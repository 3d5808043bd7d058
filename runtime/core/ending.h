// Every way out of the process. Each delivers the queued output first, and none gives status 0 if any was
// lost. All but ending_exit are safe in a signal handler.
#ifndef DJINN_RUNTIME_ENDING_H
#define DJINN_RUNTIME_ENDING_H

enum {
  STATUS_IO_FAILED = 1,
  STATUS_ABORTED = 70, // the program could not go on; EX_SOFTWARE in sysexits.h
};

// Records that the system refused bytes meant for `destination`.
void ending_note_lost_output(const char *destination, int error);
// The same for a recording, which is reported at once.
void ending_note_lost_recording(const char *path, int error);

// These wait for as long as a reader takes.
_Noreturn void ending_exit(int status);
_Noreturn void ending_after_lost_output(void);
_Noreturn void ending_fail(int status, const char *problem, const char *detail); // `detail` may be NULL
_Noreturn void ending_fail_for(int status, const char *problem, const char *subject, const char *detail);

// Gives up on a reader that takes nothing for a few seconds. The process then dies of the signal.
_Noreturn void ending_by_signal(int signal);
// The same, after naming the extern in which a crash came.
_Noreturn void ending_by_crash(int signal, const char *culprit);

#endif
