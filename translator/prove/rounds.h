// Runs Dafny until the translator has nothing more to try. Between rounds it changes only its own untrusted
// parts: guessed invariants, how much history a proof sees, and which funcs have default code.
#ifndef DJINN_PROVE_ROUNDS_H
#define DJINN_PROVE_ROUNDS_H

#include "prove/lowering.h"
#include "toolchain/dafny.h"

typedef struct {
  Lowering *lowering;
  size_t count;
  LIST_OF(Facts) widened;
  // The run to report, and the files that it speaks of.
  DafnyRun run;
  DafnyFileList files;
} Rounds;

// Takes in a run on the lowering's files. If it says to go on, the files must be made anew.
bool rounds_go_on(Rounds *rounds, DafnyRun run);

#endif
