#include "prove/unsupported.h"

#include "lower/walk.h"

typedef struct {
  Diagnostics *diagnostics;
  const Decl *decl;
} Search;

static void refuse(const Search *search, Span span, const char *what) {
  diag_error(search->diagnostics, span, "%s is not supported yet: it can be checked, but not verified or run",
             what);
}

static void check_patterns(const Search *search, PatternList patterns) {
  bool has_bytes = patterns_have_bytes(patterns);
  EACH (Pattern, pattern, patterns)
    if (has_bytes && pattern->kind == PATTERN_VARIABLE && !text_equal(pattern->var->name, "_"))
      diag_error(search->diagnostics, pattern->span, "beside `bytes` literals, the last case must be `_`");
}

static void check_expr(Expr *expr, void *context) {
  if (expr->kind == EXPR_IN_RANGE || expr->kind == EXPR_IN_DOMAIN)
    refuse(context, expr->span, expr->kind == EXPR_IN_RANGE ? "`range`" : "`domain`");
  check_patterns(context, expr->patterns);
}

static void check_stmt(Stmt *stmt, void *context) {
  if (stmt->kind == STMT_SPAWN || stmt->kind == STMT_WAIT_UNTIL)
    refuse(context, stmt->span, stmt->kind == STMT_SPAWN ? "`spawn`" : "`wait_until`");
  check_patterns(context, stmt->patterns);
}

static void check_contract_expr(Expr *expr, void *context) {
  const Search *search = context;
  const Decl *routine = named_routine(expr);
  if (routine && routine->group == search->decl->group)
    diag_note(diag_error(search->diagnostics, expr->span,
                         "the contract of `%s` cannot call `%s`, which rests on it", search->decl->name,
                         routine->name),
              NOWHERE, "speak of the result by its name, `%s`", search->decl->result->name);
}

void report_unsupported(const Program *program, Diagnostics *diagnostics) {
  EACH (Decl, decl, program->decls) {
    Search search = {diagnostics, decl};
    if (decl->kind == DECL_REL)
      refuse(&search, decl->span, "`rel`");
    if (decl->kind == DECL_EXTERN_FUNC || decl->kind == DECL_EXTERN_PROC)
      refuse(&search, decl->span, "`extern`");
    walk_decl(decl, (Visitor){check_expr, check_stmt, &search});
    Decl contract = {.requires = decl->requires, .ensures = decl->ensures, .decreases = decl->decreases};
    if (decl->kind == DECL_FUNC)
      walk_decl(&contract, (Visitor){.expr = check_contract_expr, .context = &search});
  }
}
