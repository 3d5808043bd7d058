// A task's turn lasts until it reaches an effect, as nothing preempts it. So a `main` that is proved to end
// does end only if no spawned task can run for ever without one. This adds the claims that say so.
//
// A way through a proc is *quiet* if it reaches no effect, no blocking extern, and no call of a proc that
// always does. In a `noreturn` proc that a spawned task may run, a measure must fall in each quiet iteration
// of a `while`, and in each recursive call that lies on a quiet circle. Other procs are proved to end anyway.
#ifndef DJINN_LOWER_TURNS_H
#define DJINN_LOWER_TURNS_H

#include "lower/machine.h"

// Needs the points' fields. Its own ghost variables join them.
void bound_turns(const Program *program, MachineList machines);

#endif
