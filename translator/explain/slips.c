#include "explain/slips.h"

#include "lower/walk.h"

static void warn_of_prefix_test(Expr *expr, void *diagnostics) {
  ExprList comparisons = {0};
  if (expr->kind == EXPR_BINARY || expr->kind == EXPR_CHAIN)
    split_conjuncts(expr, &comparisons);
  EACH (Expr, comparison, comparisons) {
    if (comparison->kind != EXPR_BINARY || (comparison->op != OP_LESS && comparison->op != OP_AT_MOST))
      continue;
    const Inferred *type = comparison->operands.items[0]->inferred;
    if (type && text_starts_with(type->base, "seq<"))
      diag_note(diag_warning(diagnostics, DIAG_SLIP, comparison->span,
                             "`%s` between sequences tests for a prefix, so \"a\" < \"b\" is false",
                             comparison->op == OP_LESS ? "<" : "<="),
                NOWHERE, "use `lex_less(a, b)` for dictionary order, or `starts_with(b, a)` for a prefix");
  }
}

// `r = a && b` is the two claims `r = a` and `b`.
static void warn_of_loose_equation(Stmt *line, void *diagnostics) {
  const Expr *first = line->kind == STMT_CONSTRAINT ? line->expr : NULL;
  while (first && (is_binary(first, OP_AND) || is_binary(first, OP_OR)))
    first = first->operands.items[0];
  if (!first || first == line->expr || !is_binary(first, OP_EQUAL) ||
      first->operands.items[0]->kind != EXPR_NAME)
    return;
  const Var *var = first->operands.items[0]->var;
  if (!var || (var->kind != VAR_RESULT && var->kind != VAR_RELATIONAL) || !var->inferred ||
      !text_equal(var->inferred->base, "bool"))
    return;
  diag_note(diag_warning(diagnostics, DIAG_SLIP, first->span,
                         "`=` binds tighter than `&&` and `||`, so only this part is the equation"),
            NOWHERE, "write `%s = (...)` or `%s <=> ...` to equate `%s` with all the rest", var->name,
            var->name, var->name);
}

void report_slips(const Program *program, Diagnostics *diagnostics) {
  EACH (Decl, decl, program->decls)
    walk_decl(decl, (Visitor){warn_of_prefix_test, warn_of_loose_equation, diagnostics});
}
