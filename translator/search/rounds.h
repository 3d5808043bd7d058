// Runs Dafny until the translator has nothing more to try. Between rounds it changes only its own defaults:
// guessed invariants, how much history a proof sees, the order of a func's lines, and which funcs have code.
#ifndef DJINN_SEARCH_ROUNDS_H
#define DJINN_SEARCH_ROUNDS_H

#include "explain/proof.h"

// The proof's candidate must have been made. Its `verdict` is then that on the last whole one.
Round verify_in_rounds(Proof *proof, Prover prover);

#endif
