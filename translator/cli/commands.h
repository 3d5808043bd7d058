// What each command does: the pipeline from a source file to a proof and an executable.
#ifndef DJINN_CLI_COMMANDS_H
#define DJINN_CLI_COMMANDS_H

#include "cli/options.h"

// The program that `run` asks to take djinnc's place.
typedef struct {
  const char *path;  // NULL if there is none
  Strings arguments; // its name first
} Launch;

Status command_perform(const Options *options, Launch *launch);

#endif
