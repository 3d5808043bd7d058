// The commands that work on a solution with coding agents. None of this is trusted: each verdict comes from
// running djinnc afresh, on a private copy of the specification.
#ifndef DJINN_HARNESS_HARNESS_H
#define DJINN_HARNESS_HARNESS_H

#include "solution/file.h"
#include "support/report.h"
#include "syntax/ast.h"

// What the user has asked for. What was not given is NULL, 0 or empty.
typedef struct {
  const Program *program; // well typed
  SolutionFile *solution; // the user's, as last read or written
  const char *scratch, *cache;
  const char *agent, *agent_command, *backend;
  long rounds, jobs, time_limit;
  Strings links, workloads, copies;
} Order;

Status harness_implement(const Order *order);
Status harness_optimize(const Order *order);
Status harness_merge(const Order *order);

#endif
