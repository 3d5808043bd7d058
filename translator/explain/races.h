// Points out, under an error in a proc, the globals of it that another task may have changed, and where.
#ifndef DJINN_EXPLAIN_RACES_H
#define DJINN_EXPLAIN_RACES_H

#include "specification/files.h"

void note_races(const Lowering *lowering, Diagnostics *diagnostics);

#endif
