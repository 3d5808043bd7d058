// Values that are a little simpler than a given one, for making a case that was found by chance small.
#ifndef DJINN_REFUTE_SHRINK_H
#define DJINN_REFUTE_SHRINK_H

#include "refute/term.h"

// The boldest come first. They may not fit the type of `value` if that is narrow, but their fields fit
// theirs.
Terms simpler_values(World *world, const Term *value);

#endif
