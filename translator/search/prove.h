// From a checked program to the verdict on it, in the user's terms.
#ifndef DJINN_SEARCH_PROVE_H
#define DJINN_SEARCH_PROVE_H

#include "explain/proof.h"

// Each of these needs the one before it to have succeeded.
Status proof_check_types(Proof *proof);
Status proof_translate(Proof *proof); // lists `obligations`
// Judges the solution, and makes the files. What the gate refuses is reported, but the rest can go on.
void proof_assemble(Proof *proof);
// May be skipped. Narrows the proof to these obligations or helpers, after which it cannot succeed.
Status proof_focus(Proof *proof, Strings names);
// Settles `obligations`, and says why any is unproved. It succeeds only if the verdict is yes.
Status proof_verify(Proof *proof);
// Settles them and explains nothing of the specification. It fails only if the tools do.
Status proof_survey(Proof *proof);

#endif
