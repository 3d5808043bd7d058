// Writing a command, and saying what came of it.
#ifndef DJINN_SYSTEM_COMMANDS_H
#define DJINN_SYSTEM_COMMANDS_H

#include "support/process.h"

#define ADD_ARGUMENTS(command, ...) command_add_arguments(command, (const char *const[]){__VA_ARGS__, NULL})
void command_add_arguments(Command *command, const char *const *arguments);

// How it ended, to follow the program's name: "exited with status 2", "could not be run: ...".
const char *process_describe(const ProcessResult *result);
// The start of what a program said, indented to follow that description.
const char *process_quote(const char *said, int lines);

#endif
