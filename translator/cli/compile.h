// From a proved program to its executable, through the cache.
#ifndef DJINN_CLI_COMPILE_H
#define DJINN_CLI_COMPILE_H

#include "cli/job.h"

Status compile_program(Job *job, CacheEntry *executable);

#endif
