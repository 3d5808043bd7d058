// What a proof and the cache may use: the user's settings, or else what fits the machine.
#ifndef DJINN_HOST_LIMITS_H
#define DJINN_HOST_LIMITS_H

#include <stdint.h>

#include "system/relay.h"

// Reports the first setting that is nonsense, and then gives false. The others need it to have given true.
bool limits_are_valid(void);

// For a machine with so many bytes and cores. `megabytes` is the user's choice, or 0.
Solvers solvers_fitting(uint64_t memory, int cores, long megabytes);
Solvers solvers_allowed(void); // on this machine
long solver_seconds(void);     // for each question
long long cache_bytes(void);

#endif
