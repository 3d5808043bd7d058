// Hints: a candidate's only say in the text of spec.dfy. Each can change what the solver finds, and not what
// is true. There are two forms:
//
//   reorder gap;                             the lines of the func `gap` are written in their second order
//   hide main 3: Prelude.show, main'facts_2;  part 3 of the relation of `main` is checked without those
//   bodies
#ifndef DJINN_VERDICT_HINTS_H
#define DJINN_VERDICT_HINTS_H

#include "specification/specification.h"

// Puts the hints in the place of any earlier ones. A fault is reported, and gives false.
bool hints_apply(const Specification *spec, const Source *hints, Diagnostics *diagnostics);

#endif
