// The translator recurses along a proc as well as into it, so it needs more stack than a process starts with.
#ifndef DJINN_SUPPORT_STACK_H
#define DJINN_SUPPORT_STACK_H

#include "support/report.h"

Status run_on_large_stack(Status (*perform)(void *context), void *context);

#endif
