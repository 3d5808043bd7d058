// Joins copies of a solution into one text.
#ifndef DJINN_HARNESS_MERGE_H
#define DJINN_HARNESS_MERGE_H

#include "harness/judge.h"

// The first is the one that the others began from. Each declaration's bodies come, with their helpers, from
// the copy that proves most of its obligations; of equals, from the first that has changed them. A helper is
// shared if it is the same throughout, and otherwise renamed. Stubs are left out.
Draft merge_drafts(const Judgement *judgements, size_t count);

#endif
