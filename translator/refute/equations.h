// What comparisons that cannot yet be evaluated say of the holes in them. All of it follows from the
// comparison, so no solution is lost by it.
#ifndef DJINN_REFUTE_EQUATIONS_H
#define DJINN_REFUTE_EQUATIONS_H

#include "refute/solver.h"

// The comparisons of a chain in turn, or the formula itself if it is one. False past the last.
typedef struct {
  Operator op;
  const Expr *left, *right;
} Comparison;
bool comparison_at(const Expr *formula, size_t index, Comparison *comparison);

// Fills the holes that the goal's equations force. False if they cannot hold.
bool solve_equations(Solver *solver, const Goal *goal);
// Sets `low` and `high` on the solver's holes by the comparisons among `goals`.
void find_limits(Solver *solver, const Goal *goals);

#endif
