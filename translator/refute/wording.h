// Puts a case into words.
#ifndef DJINN_REFUTE_WORDING_H
#define DJINN_REFUTE_WORDING_H

#include "refute/refute.h"
#include "refute/solver.h"

// Of one kind and at one place. For the kinds about results, the place does not count.
bool is_same_finding(const Finding *a, const Finding *b);
// NULL if the same has been found already.
Finding *finding_add(Refutation *refutation, DiagKind kind, Span span, const char *message);

// `situation` is such as "for n = 1", or is empty.
void word_fault(World *world, Refutation *refutation, const Fault *fault, const char *situation);
// Runs a solver that has no solution again, to add notes that say why. The result is the line to blame,
// at which an error that is still nowhere must then be placed.
Span word_clashes(Solver *solver, Diagnostic *error, const char *situation);
// For a solver that has found two solutions: adds notes that say what leaves the choice open.
void word_fork(const Solver *solver, Diagnostic *error);

// Joins whichever of the two are not empty.
const char *phrases_joined(const char *first, const char *separator, const char *second);

#endif
