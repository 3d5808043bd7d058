// Finds values for holes that make some constraints true. It fills the holes that equations force, and tries
// values for the rest. A solution counts only once every constraint has been evaluated to true on it, and the
// solver knows whether the values that it tried were all that there are.
#ifndef DJINN_REFUTE_SOLVER_H
#define DJINN_REFUTE_SOLVER_H

#include "refute/term.h"

typedef enum {
  GOAL_LINE,
  GOAL_FORMULA,
  GOAL_HOLE,   // that `term` is filled, with items that fit its type
  GOAL_GATHER, // that `term`, a set or map, holds the items of `source`
  GOAL_GAP,    // no constraint: a record that a branch at `span` was taken, or none was
} GoalKind;

typedef struct Goal {
  GoalKind kind;
  const Stmt *line;
  const Expr *expr;
  const Env *env;
  const Term *term, *source; // a formula with a `term` is the constraint of that hole's type
  const struct Goal *caller; // the constraint that called the rel that this belongs to
  bool is_tentative;         // right of an `||` whose left may hold too, so that being undefined is no fault
  bool is_disjunction;       // that waits to be split
  const Block *branch;       // of a gap
  Span span;
  const Term *obstacle; // why it was not settled when last tried
  struct Goal *next;
} Goal;

// Why an attempt failed: `goal` is false, or else the limits of `hole` leave it no value.
typedef struct {
  const Goal *goal;
  const Hole *hole;
} Clash;

// The choice at which the first two solutions part.
typedef struct {
  bool is_set;
  const Hole *hole;   // NULL for an `||`
  const Goal *reason; // what offered the choice, if one line did
  bool is_free;       // no constraint was left
  const Goal *gap;    // a branch that might have fixed the hole
} Fork;

typedef struct Solver Solver;
struct Solver {
  World *world;
  const Term *wanted; // what is to be known of each solution; NULL for nothing
  size_t most;        // how many different ones
  size_t breadth;     // if not 0, only so many values are tried for a hole, however few it may take
  bool shuffles, notes_gaps;
  // These may be NULL. With `on_solution`, nothing is kept in `found`, and its result says whether to go on.
  bool (*on_solution)(void *context, const Term *found);
  void (*on_clash)(void *context, Clash clash);
  void *context;

  Terms found;
  bool is_complete;     // there are no others
  const Term *obstacle; // a fault that no constraint rules out, or another solver's hole that must be filled
  Fork fork;

  Goal *posed, *last_posed; // not yet on any list
  Hole *filled;             // the latest
  size_t changes, solutions, guesses;
  bool is_stopped;
};

Solver *solver_new(World *world);
// Makes a hole for the variable, and adds it to `*env`.
const Term *solver_variable(Solver *solver, const Var *var, const Env **env);
void solver_claim(Solver *solver, const Expr *formula, const Env *env);
void solver_claim_line(Solver *solver, const Stmt *line, const Env *env);
void solver_claim_block(Solver *solver, const Block *block, const Env *env);
// That `callee` takes `arguments` and gives `output`. NULL stands for some values. The output is returned.
const Term *solver_claim_call(Solver *solver, const Goal *caller, const Decl *callee, const Term *arguments,
                              const Term *output);

// Leaves the holes empty, so it may be run again.
void solver_run(Solver *solver);
// Whether there is a solution: a bool, or an obstacle.
const Term *solver_verdict(const Solver *solver);
const Term *solver_decide(Solver *solver); // runs it first

#endif
