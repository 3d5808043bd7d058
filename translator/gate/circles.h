// A constrained type must not rest on a proof that uses the type: the proof could take a value of it for
// granted, and so prove anything. Dafny looks for such circles, but misses those that pass through a type
// argument.
#ifndef DJINN_GATE_CIRCLES_H
#define DJINN_GATE_CIRCLES_H

#include "gate/pieces.h"

// Reports and gives those of `pieces` that lie on such a circle. One declaration is taken to use another if
// any of its words could name it. The two lists hold all else that Dafny is given.
PieceList refuse_circles(PieceList pieces, SourceList generated, SourceList ambient,
                         Diagnostics *diagnostics);

#endif
