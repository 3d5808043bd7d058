#include "lower/unsupported.h"

#include "lower/names.h"
#include "lower/overload.h"
#include "lower/walk.h"

typedef struct {
  Diagnostics *diagnostics;
  const Decl *decl;
} Search;

// A range speaks of every input, so no measure can fall. The domain of a func or a total rel is taken to be
// its `requires`, which is known only once the recursion is proved.
static void check_expr(Expr *expr, void *context) {
  const Search *search = context;
  bool is_range = expr->kind == EXPR_IN_RANGE;
  const Decl *routine =
      is_range || expr->kind == EXPR_IN_DOMAIN ? named_routine(expr->operands.items[1]) : NULL;
  if (routine && routine->group == search->decl->group &&
      (is_range || routine->kind == DECL_FUNC || routine->is_total))
    diag_note(diag_error(search->diagnostics, DIAG_RULE, expr->span,
                         "this recursion is not well founded: the %s of `%s` rests on this very line",
                         is_range ? "range" : "domain", routine->name),
              NOWHERE, "%s",
              is_range ? "name the input, and bound it so that it is smaller than this one"
                       : "write out what it `requires` instead");
}

static void check_stmt(Stmt *stmt, void *context) {
  const Search *search = context;
  if (stmt->kind == STMT_SPAWN && stmt->callee->decl->type_parameters.count)
    diag_note(diag_error(search->diagnostics, DIAG_RULE, stmt->span,
                         "`%s` has type parameters, so it cannot be spawned", stmt->callee->name),
              NOWHERE, "spawn a proc without any that calls it");
}

static void check_contract_expr(Expr *expr, void *context) {
  const Search *search = context;
  const Decl *routine = named_routine(expr);
  if (routine && routine->group == search->decl->group)
    diag_note(diag_error(search->diagnostics, DIAG_RULE, expr->span,
                         "the contract of `%s` cannot call `%s`, which rests on it", search->decl->name,
                         routine->name),
              NOWHERE, "speak of the result by its name, `%s`", search->decl->result->name);
}

void report_unsupported(const Program *program, Diagnostics *diagnostics) {
  EACH (Decl, decl, program->decls) {
    Search search = {diagnostics, decl};
    walk_decl(decl, (Visitor){check_expr, check_stmt, &search});
    Decl contract = {.requires = decl->requires, .ensures = decl->ensures, .decreases = decl->decreases};
    if (decl->kind == DECL_FUNC || decl->kind == DECL_REL)
      walk_decl(&contract, (Visitor){.expr = check_contract_expr, .context = &search});
  }
}

// ---- A match with `bytes` literals is lowered to one on a string, which works only at the top of a pattern.

static void refuse_nested_bytes(Diagnostics *diagnostics, const Pattern *pattern, bool is_nested) {
  if (is_nested && pattern->kind == PATTERN_LITERAL && pattern->literal->kind == EXPR_BYTES)
    diag_error(
        diagnostics, DIAG_RULE, pattern->span,
        "a `bytes` literal cannot stand inside another pattern: name this part, and compare it with `=`");
  EACH (Pattern, argument, pattern->arguments)
    refuse_nested_bytes(diagnostics, argument, is_nested || pattern->kind != PATTERN_ALTERNATIVES);
}

static void check_patterns(Diagnostics *diagnostics, PatternList patterns) {
  bool has_bytes = patterns_have_bytes(patterns);
  EACH (Pattern, pattern, patterns) {
    refuse_nested_bytes(diagnostics, pattern, false);
    if (has_bytes && pattern->kind == PATTERN_VARIABLE && !text_equal(pattern->var->name, "_"))
      diag_error(diagnostics, DIAG_RULE, pattern->span,
                 "beside `bytes` literals, the case for all the rest must be `_`");
  }
}

static void check_expr_patterns(Expr *expr, void *diagnostics) {
  check_patterns(diagnostics, expr->patterns);
}

static void check_stmt_patterns(Stmt *stmt, void *diagnostics) {
  check_patterns(diagnostics, stmt->patterns);
}

void report_unsupported_patterns(const Program *program, Diagnostics *diagnostics) {
  EACH (Decl, decl, program->decls)
    walk_decl(decl, (Visitor){check_expr_patterns, check_stmt_patterns, diagnostics});
}

// ---- What Dafny's type checker lets pass

static void check_overload(Expr *expr, void *diagnostics) {
  bool is_call = expr->kind == EXPR_CALL && expr->operands.count > 1;
  const Expr *name = is_call ? expr->operands.items[0] : expr;
  const Inferred *type = is_call ? expr->operands.items[1]->inferred : expr->inferred;
  if (!is_overloaded(name) || !type || overload_for(name, type))
    return;
  Diagnostic *error = diag_error(diagnostics, DIAG_TYPE, expr->span, "`%s` has no form for the type %s",
                                 name->name, names_restore(type->text));
  if (text_starts_with(name->name, "sorted"))
    diag_note(
        error, NOWHERE,
        "it orders integers, characters, strings and bytes; for others there is `sorted_by(items, less)`");
}

void report_unsupported_types(const Program *program, Diagnostics *diagnostics) {
  const Var *status = program->main ? program->main->result : NULL;
  if (status && !status->inferred->is_integer)
    diag_error(diagnostics, DIAG_TYPE, status->type->span,
               "the result of `main` is its exit status, so it must be an integer");
  EACH (Decl, decl, program->decls)
    walk_decl(decl, (Visitor){.expr = check_overload, .context = diagnostics});
}
