// Keeps each solver within a cap on its memory.
//
// Z3 exits when it reaches its cap, and Boogie then waits for ever. So Dafny is given djinnc itself as its
// solver, which relays between the two and answers for a Z3 that has ended. That answer is always `unknown`,
// so it proves nothing. Boogie starts another solver for the next question.
#ifndef DJINN_SYSTEM_RELAY_H
#define DJINN_SYSTEM_RELAY_H

#include "dafny/run.h"

typedef struct {
  int count;
  long megabytes; // for each
} Solvers;

// Has the prover reach its Z3 through the relay.
void solvers_relay(Prover *prover, Solvers solvers);
// Returns only if this process was not started as Dafny's solver.
void solver_relay_if_asked(char **arguments);

#endif
