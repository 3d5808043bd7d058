// The command line, without the program's name.
#ifndef DJINN_RUNTIME_CORE_ARGUMENTS_H
#define DJINN_RUNTIME_CORE_ARGUMENTS_H

#include <stddef.h>

typedef struct {
  char *const *items;
  size_t count;
} Arguments;

extern Arguments program_arguments;

#endif
