// The default rank of a proc, in the type that lower/rank.h describes.
#ifndef DJINN_DEFAULTS_RANK_H
#define DJINN_DEFAULTS_RANK_H

#include "lower/machine.h"

// Its value at a point, over the point's fields.
const char *rank_at(const Machine *machine, const Point *point);

#endif
