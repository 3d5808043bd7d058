// Words the line that would tell Dafny that an operation is defined.
#ifndef DJINN_REFUTE_MISSING_FACT_H
#define DJINN_REFUTE_MISSING_FACT_H

#include "refute/refute.h"

// For the operation of this kind at `span` in `decl`. NULL if there is no such line.
const char *missing_fact(World *world, const Decl *decl, DiagKind kind, Span span);

#endif
