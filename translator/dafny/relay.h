// Keeps the solvers within the machine's memory.
//
// Z3 exits when it reaches its cap, and Boogie then waits for ever. So Dafny is given djinnc itself as its
// solver, which relays between the two and answers for a Z3 that has ended. That answer is always `unknown`,
// so it proves nothing. Boogie starts another solver for the next question.
#ifndef DJINN_DAFNY_RELAY_H
#define DJINN_DAFNY_RELAY_H

#include <stdint.h>

#include "support/process.h"

typedef struct {
  int count;
  long megabytes; // for each
} Solvers;

// For a machine with so many bytes and cores. `megabytes` is the user's choice, or 0.
Solvers solvers_fitting(uint64_t memory, int cores, long megabytes);
// For this machine. `megabytes` is 0 if DJINN_MEMORY_LIMIT is set to nonsense.
Solvers solvers_allowed(void);

// Gives a command that runs Dafny the solvers that are allowed.
void solvers_add(Command *dafny, const char *z3);
// Returns only if this process was not started as Dafny's solver.
void solver_relay_if_asked(char **arguments);

#endif
