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
bool is_partial_operation(const Expr *expr);
bool stmt_is_partial(Stmt *stmt);
bool expr_is_partial(Expr *expr);
// The func, rel or proc that `expr` names, or NULL.
Decl *named_routine(const Expr *expr);
// The func or rel that `expr` calls as the source does, or NULL.
Decl *called_routine(const Expr *expr);
bool is_rel_call(const Expr *expr);
bool expr_has(Expr *expr, bool (*test)(const Expr *expr));
bool stmt_has(Stmt *stmt, bool (*test)(const Expr *expr));

// What the variable of a `for` ranges over, as a condition on it.
Expr *range_of_for(const Stmt *line);

// Copies. `change` gives what is to stand for an expression, or NULL to have it copied part by part.
typedef struct {
  Expr *(*change)(Expr *expr, const void *context);
  const void *context;
} Rewriter;
Expr *rewrite_expr(Expr *expr, Rewriter rewriter);
Block *rewrite_block(const Block *block, Rewriter rewriter); // of constraints

Expr *make_expr(ExprKind kind, Span span, Expr *first, Expr *second, Expr *third); // NULLs are left out
Expr *make_name(Var *var, Span span);
Expr *make_number(long value, Span span);
Expr *make_string(const char *text, Span span); // in printable ASCII
Expr *make_bool(bool value, Span span);
Expr *make_not(Expr *operand);
Expr *make_binary(Operator op, Expr *left, Expr *right);
Expr *make_and(Expr *left, Expr *right); // NULL stands for `true`
Expr *make_field(Expr *object, const char *name);
Expr *make_let(Var *var, Expr *value, Expr *body);
Expr *make_quantifier(ExprKind kind, VarList vars, Expr *body);
Expr *make_call(Expr *callee, ExprList arguments);
// A name that is written in Dafny as `text`.
Expr *make_dafny_name(const char *text, Span span);
// A call of a function of the Support module.
Expr *make_support_call(const char *name, Expr *argument);
Stmt *make_constraint(Expr *expr);

#endif
