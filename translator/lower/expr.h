// Writes expressions and patterns as Dafny.
#ifndef DJINN_LOWER_EXPR_H
#define DJINN_LOWER_EXPR_H

#include "lower/out.h"

typedef enum {
  BINDS_LOOSELY, // runs on as far as it can, like `if` or a quantifier
  BINDS_AS_IFF,
  BINDS_AS_IMPLICATION,
  BINDS_AS_LOGIC,
  BINDS_AS_RELATION,
  BINDS_AS_SHIFT,
  BINDS_AS_SUM,
  BINDS_AS_PRODUCT,
  BINDS_AS_BITWISE,
  BINDS_AS_UNARY,
  BINDS_TIGHTLY,
} Binding;

// Adds parentheses unless the expression binds at least as tightly as `needed`.
void emit_expr(Out *out, Expr *expr, Binding needed);
// With no mark and no parentheses, and with no regard for its `meaning`.
void emit_bare(Out *out, Expr *expr);
void emit_let_head(Out *out, const Expr *expr); // `var x := e;`
void emit_exprs(Out *out, ExprList exprs, size_t first);
// Writes `match SUBJECT`.
void emit_match_head(Out *out, Expr *subject, PatternList patterns);
void emit_pattern(Out *out, Pattern *pattern);
void emit_case(Out *out, Pattern *pattern); // `case PATTERN =>`
// Declares a variable: its name, and its type if that is written.
void emit_binder(Out *out, Var *var);
// The same for variables that range over values, perhaps within `range`.
void emit_ranging_binders(Out *out, VarList vars, Expr *range);
const char *spell_var(const Out *out, const Var *var);

#endif
