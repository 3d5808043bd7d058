// The command line: what the commands and their options are, and how they are read.
#ifndef DJINN_CLI_OPTIONS_H
#define DJINN_CLI_OPTIONS_H

#include "support/report.h"

typedef enum {
  ACTION_NONE, // help or the version has been printed
  ACTION_CHECK,
  ACTION_TRANSLATE,
  ACTION_VERIFY,
  ACTION_STATUS,
  ACTION_BUILD,
  ACTION_RUN,
  ACTION_IMPLEMENT,
  ACTION_OPTIMIZE,
  ACTION_MERGE,
  ACTION_GRAPH,
  ACTION_AUDIT,
  ACTION_TOOLS,
} Action;

// What was not given is NULL, 0 or empty.
typedef struct {
  Action action;
  const char *program;
  const char *output, *backend;
  const char *record, *replay;
  const char *agent, *agent_command;
  long rounds, jobs, time_limit;
  Strings links, only, workloads;
  Strings
      operands; // after the program: the arguments for `run`, the copies for `merge`, the proc for `graph`
  bool wants_json, wants_all, wants_trace, is_forced;
} Options;

// `words` leaves out djinnc's own name. Wrong usage is reported on standard error.
Status options_parse(Strings words, Options *options);

#endif
