// Runs other programs, several at once if need be. No shell is involved, and they never read djinnc's
// standard input. Nothing that one starts outlives it or djinnc, however either ends.
#ifndef DJINN_SUPPORT_PROCESS_H
#define DJINN_SUPPORT_PROCESS_H

#include <sys/types.h>

#include "support/text.h"

// A child's own working directory, by a name with nothing in it to misread. MSBuild and Dafny make every path
// absolute, and then give meanings to characters such as `;`, `*` and `%`.
#define PROCESS_HERE "/proc/self/cwd/"

typedef struct {
  Strings arguments;     // the first is the program; without a slash it is looked up on the PATH
  Strings environment;   // changes to djinnc's own: "NAME=value" sets and "NAME" removes
  const char *directory; // NULL for djinnc's own
  // Files for its standard streams; the last two may be the same. Without one, input is empty and output is
  // gathered.
  const char *input, *output, *errors;
  bool is_dialogue;                    // its input is a pipe
  double deadline;                     // by process_clock, or 0
  bool gets_notice;                    // before it is killed: SIGTERM, and two seconds
  void (*watch)(const Buffer *output); // if set, sees the output so far, now and then
} Command;

typedef struct {
  int start_error;  // an errno if the program could not be run
  int signal;       // that ended it, or 0
  int status;       // its exit status, or -1 if it has none
  bool was_stopped; // at its deadline, or by processes_stop
  double seconds;
  Buffer output, errors;
} ProcessResult;

typedef struct {
  int input, output, errors; // djinnc's ends of the pipes, or -1
  int ending;                // closes once the program and all that it started have ended
  pid_t keeper;
  ProcessResult *result; // shared with the keeper
  void (*watch)(const Buffer *output);
} Process;

Process process_start(const Command *command);
ProcessResult process_wait(Process *process);
ProcessResult process_run(const Command *command);
// Adds what the pipe holds to `buffer`. At its end, closes it and sets it to -1.
void process_read(int *pipe, Buffer *buffer);
// Ends all that are running, and waits for that. Safe in a signal handler.
void processes_stop(void);

double process_clock(void);

#endif
