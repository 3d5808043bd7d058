// Runs Dafny until the translator has nothing more to try. Between rounds it changes only its own untrusted
// parts: guessed invariants, how much history a proof sees, and which funcs have default code.
#ifndef DJINN_SEARCH_ROUNDS_H
#define DJINN_SEARCH_ROUNDS_H

#include "dafny/run.h"
#include "specification/files.h"

typedef struct {
  // Accepted only if one run accepted the whole program, whose files are then those in the directory.
  DafnyRun run;
  DafnyFileList files; // that the run's messages speak of
} Verdict;

// The lowering's files must have been written to `directory`.
Verdict verify_in_rounds(Lowering *lowering, const Toolchain *toolchain, const char *directory);

#endif
