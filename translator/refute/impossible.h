// Shows that a constraint is false whatever fills its holes, by going backwards through the functions that it
// calls. This settles what trying values never could, as that no number is printed as "".
#ifndef DJINN_REFUTE_IMPOSSIBLE_H
#define DJINN_REFUTE_IMPOSSIBLE_H

#include "refute/solver.h"

// False if it cannot tell.
bool goal_is_impossible(World *world, const Goal *goal);

#endif
