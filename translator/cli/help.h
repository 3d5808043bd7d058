// The commands by name, and what `--help` says of them.
#ifndef DJINN_CLI_HELP_H
#define DJINN_CLI_HELP_H

#include <stdio.h>

#include "cli/options.h"

typedef struct {
  const char *name;
  Action action;
  const char *usage, *summary, *details;
} CommandInfo;

const CommandInfo *command_named(const char *name); // or NULL
void print_help(FILE *stream);
void print_command_help(const CommandInfo *command);

#endif
