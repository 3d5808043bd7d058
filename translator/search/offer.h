// Makes the candidate that is offered to the verdict, from the defaults and what is left of the solution.
#ifndef DJINN_SEARCH_OFFER_H
#define DJINN_SEARCH_OFFER_H

#include "explain/proof.h"

// Sets the proof's `filled`, `candidate` and `files`.
void offer_make(Proof *proof);
// Asks for the verdict on that candidate. Messages about the defaults are moved to the text as it was
// offered.
Round offer_submit(Proof *proof, const Prover *prover);
// Whether the gate lets the candidate through. If not, that is reported.
bool offer_passes_gate(const Proof *proof);
// Files in which only these procs' own proofs are verified. Passing them proves nothing of the program.
DafnyFileList offer_trial_files(const Proof *proof, FactsList procs);

#endif
