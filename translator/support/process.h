// Runs other programs. No shell is involved, they never read djinnc's standard input, and neither they nor
// their own children outlive djinnc, however it ends.
#ifndef DJINN_SUPPORT_PROCESS_H
#define DJINN_SUPPORT_PROCESS_H

#include "support/text.h"

// A child's own working directory, by a name with nothing in it to misread. MSBuild and Dafny make every path
// absolute, and then give meanings to characters such as `;`, `*` and `%`.
#define PROCESS_HERE "/proc/self/cwd/"

typedef struct {
  Strings arguments;     // the first is the program; without a slash it is looked up on the PATH
  Strings environment;   // changes to djinnc's own: "NAME=value" sets and "NAME" removes
  const char *directory; // NULL for djinnc's own
  void (*watch)(const Buffer *output); // if set, sees the output so far, now and then
} Command;

typedef struct {
  int start_error; // an errno if the program could not be run
  int signal;      // that ended it, or 0
  int status;      // its exit status, or -1 if it has none
  Buffer output, errors;
} ProcessResult;

ProcessResult process_run(const Command *command);
// How it ended, to follow the program's name: "exited with status 2", "could not be run: ...".
const char *process_describe(const ProcessResult *result);

// The absolute path of the program that `name` would run, or NULL.
const char *process_find(const char *name);

// Ends the child that is running, if any, and waits for it. Safe in a signal handler.
void process_stop(void);

#endif
