// The solver's steps that involve no choice: making and filling holes, and taking constraints apart.
#ifndef DJINN_REFUTE_GOALS_H
#define DJINN_REFUTE_GOALS_H

#include "refute/solver.h"

typedef enum { GOAL_IS_MET, GOAL_WAITS, GOAL_FAILS } Progress;

// May fill holes and pose other goals.
Progress goal_advance(Solver *solver, Goal *goal);
void goal_pose(Solver *solver, Goal goal);
void goal_pose_part(Solver *solver, const Goal *whole, const Expr *part, const Env *env);
// Whether it is a constraint of the source that waits for a hole.
bool goal_is_active(const Goal *goal);

// `place` gives its declared type, and its name or parent.
const Term *hole_new(Solver *solver, Hole place);
// Fills the solver's holes so as to make two values equal. False if nothing could.
bool unify(Solver *solver, const Term *a, const Term *b, const Goal *reason);

#endif
