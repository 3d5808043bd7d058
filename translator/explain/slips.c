#include "explain/slips.h"

#include "lower/names.h"
#include "lower/overload.h"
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
      diag_note(diag_warning(diagnostics, comparison->span,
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
  diag_note(diag_warning(diagnostics, first->span,
                         "`=` binds tighter than `&&` and `||`, so only this part is the equation"),
            NOWHERE, "write `%s = (...)` or `%s <=> ...` to equate `%s` with all the rest", var->name,
            var->name, var->name);
}

static void check_overload(Expr *expr, void *diagnostics) {
  bool is_call = expr->kind == EXPR_CALL && expr->operands.count > 1;
  const Expr *name = is_call ? expr->operands.items[0] : expr;
  const Inferred *type = is_call ? expr->operands.items[1]->inferred : expr->inferred;
  if (!is_overloaded(name) || !type || overload_for(name, type))
    return;
  Diagnostic *error = diag_error(diagnostics, expr->span, "`%s` has no form for the type %s", name->name,
                                 names_restore(type->text));
  if (text_starts_with(name->name, "sorted"))
    diag_note(
        error, NOWHERE,
        "it orders integers, characters, strings and bytes; for others there is `sorted_by(items, less)`");
}

void report_slips(const Program *program, Diagnostics *diagnostics) {
  const Var *status = program->main ? program->main->result : NULL;
  if (status && !status->inferred->is_integer)
    diag_error(diagnostics, status->type->span,
               "the result of `main` is its exit status, so it must be an integer");
  EACH (Decl, decl, program->decls) {
    walk_decl(decl, (Visitor){warn_of_prefix_test, warn_of_loose_equation, diagnostics});
    walk_decl(decl, (Visitor){.expr = check_overload, .context = diagnostics});
  }
}
