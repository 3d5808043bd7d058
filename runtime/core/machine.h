// What the machine allows this process, with its control groups (v1 or v2) and their ancestors counted in.
// djinnc uses this too, so it needs nothing else of the runtime.
#ifndef DJINN_RUNTIME_CORE_MACHINE_H
#define DJINN_RUNTIME_CORE_MACHINE_H

#include <stdint.h>

// `root` is the folder that holds `proc` and `sys`.
#define THIS_MACHINE ""

uint64_t machine_memory(const char *root); // in bytes
int machine_cores(const char *root);       // at least 1

#endif
