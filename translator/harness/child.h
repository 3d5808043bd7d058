// Runs programs that cannot be relied on to end, or to take their own children with them. Several may run at
// once. Nothing that one starts outlives it, or djinnc, even in a session of its own.
#ifndef DJINN_HARNESS_CHILD_H
#define DJINN_HARNESS_CHILD_H

#include <sys/types.h>

#include "support/process.h"

typedef struct {
  Command command;
  const char *input, *output, *errors; // paths, or NULL for the null device. The last two may be the same
  double deadline;                     // by child_clock, or 0
} ChildPlan;

typedef struct {
  ProcessResult result; // without output
  bool has_timed_out;
  double seconds;
} ChildEnd;

typedef struct {
  pid_t keeper;
  ChildEnd *end;
} Child;

double child_clock(void);
Command shell_command(const char *text);

Child child_start(const ChildPlan *plan);
ChildEnd child_wait(Child child);
ChildEnd child_run(const ChildPlan *plan);
const char *child_describe(const ChildEnd *end); // as process_describe

// Ends them all, and waits for that. Safe in a signal handler.
void children_stop(void);

#endif
