// Evaluates expressions of the program, and those read from Dafny text. A value that it gives is exact.
#ifndef DJINN_REFUTE_EVALUATE_H
#define DJINN_REFUTE_EVALUATE_H

#include "refute/term.h"

const Term *evaluate(World *world, const Expr *expr, const Env *env);
// The same, but never an empty hole.
const Term *evaluate_needed(World *world, const Expr *expr, const Env *env);
// For a whole formula, which holds if some output of each rel that it calls makes it so.
const Term *decide(World *world, const Expr *formula, const Env *env);
// A tuple of the operands from `first` on.
const Term *evaluate_operands(World *world, const Expr *expr, size_t first, const Env *env);
const Term *evaluate_literal(World *world, const Expr *literal);

// The position of the first pattern that fits, as an integer. Its variables are added to `*env`.
const Term *evaluate_cases(World *world, const Expr *subject, PatternList patterns, const Env **env);
// For an `if`, `match`, `var` or `=>`: sets the operand that gives its value, and adds to `*env`. NULL stands
// for `true`. The result is an obstacle, or NULL.
const Term *evaluate_guard(World *world, const Expr **expr, const Env **env);
bool is_guarded_form(const Expr *expr);
// The values that the variable of a `for` takes, as a sequence.
const Term *evaluate_items(World *world, const Stmt *line, const Env *env);

#endif
