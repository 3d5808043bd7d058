// `--only`: has Dafny verify a few obligations, and read the rest of the program without verifying it.
#ifndef DJINN_SEARCH_FOCUS_H
#define DJINN_SEARCH_FOCUS_H

#include "explain/proof.h"

// A helper that is named joins the list of obligations. An unknown name is reported, and gives NULL.
Focus *focus_on(Proof *proof, Strings names);
// Without a focus, everything is covered.
bool focus_covers(const Focus *focus, const Mark *owner);
DafnyFileList focus_narrow(const Focus *focus, DafnyFileList files);

#endif
