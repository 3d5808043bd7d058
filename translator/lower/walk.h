// Visiting the syntax tree, and building the few expressions that the lowering adds to it.
#ifndef DJINN_LOWER_WALK_H
#define DJINN_LOWER_WALK_H

#include "syntax/ast.h"

// Either function may be NULL. A node is visited before its parts.
typedef struct {
  void (*expr)(Expr *expr, void *context);
  void (*stmt)(Stmt *stmt, void *context);
  void *context;
} Visitor;

void walk_expr(Expr *expr, Visitor visitor);
void walk_stmt(Stmt *stmt, Visitor visitor);
void walk_decl(const Decl *decl, Visitor visitor);

void pattern_vars(const Pattern *pattern, VarList *vars);
bool patterns_have_bytes(PatternList patterns);
// The variables named but not bound inside, once each.
VarList expr_vars(Expr *expr);
VarList stmt_vars(Stmt *stmt);
bool names_any_of(Expr *expr, VarList vars);
bool is_var(const Expr *expr, const Var *var);
bool is_binary(const Expr *expr, Operator op);
// Whether the two are the same expression over the same variables. May say no when they are.
bool same_expr(const Expr *a, const Expr *b);
// Splits at `&&`, and a chain of comparisons into its links.
void split_conjuncts(Expr *expr, ExprList *parts);
// Whether it looks as if it could be undefined: an index, a call, a division. Only a hint.
bool stmt_is_partial(Stmt *stmt);
bool expr_is_partial(Expr *expr);
// The func, rel or proc that `expr` names, or NULL.
Decl *named_routine(const Expr *expr);

Expr *make_expr(ExprKind kind, Span span, Expr *first, Expr *second, Expr *third); // NULLs are left out
Expr *make_name(Var *var, Span span);
Expr *make_number(long value, Span span);
Expr *make_bool(bool value, Span span);
Expr *make_not(Expr *operand);
Expr *make_binary(Operator op, Expr *left, Expr *right);
// A call of a function of the Support module.
Expr *make_support_call(const char *name, Expr *argument);
Stmt *make_constraint(Expr *expr);

#endif
