// A way through a proc that is still being lowered: which variables have values on it, and which
// constraints are in force.
#ifndef DJINN_LOWER_PATH_H
#define DJINN_LOWER_PATH_H

#include "lower/machine.h"
#include "support/diag.h"

typedef enum { HOLDS_NOTHING, HOLDS_VALUE, HOLDS_PERHAPS } Holding;

typedef struct {
  Node **end;        // where its next node goes
  size_t length;     // nodes since its last point
  Holding *holdings; // by slot, below Flow.tracked
} Path;
typedef LIST_OF(Path) PathList;

typedef struct {
  Stmt *line;
  VarList vars;
  bool was_checked;
} Constraint;

// A block that holds statements, and so has constraints of its own.
typedef struct Scope {
  struct Scope *outer;
  const Block *block;
  LIST_OF(Constraint) constraints;
} Scope;

typedef struct {
  Machine *machine;
  Diagnostics *diagnostics;
  size_t tracked; // variables in later slots have a value wherever they can be named
  bool has_global_invariant;
  VarList used; // the result, and whatever a statement names
  Scope *scope;
  Loop *loop; // the innermost one
} Flow;

Node *path_add(Path *path, Node node);
Point *flow_add_point(Flow *flow, Span span);
void path_continue_at(Path *path, Point *point);
// A path that goes on at `end` with the same holdings.
Path *path_fork(const Flow *flow, const Path *path, Node **end);
Node *path_assign(Path *path, Var *target, Expr *value);
void path_claim(Path *path, Claim *claim);
Claim *claim_of(Stmt *line, Mark blame);

// Makes sure that every variable in `expr` has a value.
void path_need(Flow *flow, Path *path, Expr *expr);
// The same for what a statement evaluates. Gives the expression to use in its place.
Expr *path_value(Flow *flow, Path *path, Expr *expr);
// Fixes those of a loop's relational variables that can be fixed before it.
void path_prepare(Flow *flow, Path *path, const Loop *loop);
// These two go around whatever gives `vars` new values.
void path_before_change(Flow *flow, Path *path, VarList vars, Span span);
void path_after_change(Flow *flow, Path *path, VarList vars, Span span);
// Makes sure that the result has a value: `value`, if that is not NULL.
void path_settle_result(Flow *flow, Path *path, Expr *value, Span span);
// Goes at the end of an iteration that began with `at_head`.
void path_repeat(Flow *flow, Path *path, const Holding *at_head, Span loop);
// The constraints in force that name one of `vars` and have all their values.
StmtList path_constraints_on(const Flow *flow, const Path *path, VarList vars);

void scope_open(Flow *flow, Path *path, const Block *block);
// Takes one path out of every scope inside `outer`.
void scope_leave(Flow *flow, Path *path, const Scope *outer);
void scope_close(Flow *flow);

#endif
