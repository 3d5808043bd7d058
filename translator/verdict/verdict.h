// The verdict: whether a candidate proves a specification. Every yes that djinnc gives comes from here.
#ifndef DJINN_VERDICT_VERDICT_H
#define DJINN_VERDICT_VERDICT_H

#include "verdict/assembly.h"

typedef struct {
  bool is_yes;
  // For whoever would explain a no, or compile after a yes. If the gate refused, there are no files and no
  // run.
  DafnyFileList files; // in the prover's directory
  DafnyRun run;
} Verdict;

// The gate's reasons go to `diagnostics`, and Dafny's are in `run`.
Verdict verdict_reach(const Specification *spec, const Candidate *candidate, const Prover *prover,
                      Diagnostics *diagnostics);

#endif
