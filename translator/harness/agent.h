// The coding agents that the user has named, and their work directories.
#ifndef DJINN_HARNESS_AGENT_H
#define DJINN_HARNESS_AGENT_H

#include "harness/judge.h"
#include "support/process.h"

typedef struct {
  const Order *order;
  const char *folder; // holds each agent's directory, prompts and logs
  double deadline;    // or 0
} Crew;

// One agent's work in one round.
typedef struct {
  const char *name; // "the agent", "agent 2"
  Mirror mirror;
  const char *log;
  Process process;
  Draft given, result;
  const char *remarks; // on its conduct, for its next prompt
  bool is_unusable;    // its command cannot be run; reported
} Shift;

// The deadline counts from `start`. A failure is reported.
Status crew_open(Crew *crew, const Order *order, double start);
bool crew_has_time(const Crew *crew);
// Keeps the folder, and says where it is, unless all the work in it has been taken.
void crew_close(const Crew *crew, bool is_all_taken);

// Lays out the directory of agent `number`, from 1, and starts it there. A failure is reported.
bool shift_start(Shift *shift, const Crew *crew, size_t number, long round, Stubs start, const char *prompt);
// Waits, and takes back the solution alone.
void shift_finish(Shift *shift);

// djinnc's errors, cut to a length that suits a prompt.
const char *messages_for_prompt(const char *messages);

// Runs text that the user wrote for a shell.
Command shell_command(const char *text);

#endif
