#include "explain/guards.h"

#include "lower/walk.h"

static bool share_a_variable(Stmt *line, const Stmt *guard) {
  VarList named = stmt_vars(line), tested = expr_vars(guard->expr);
  EACH (Var, var, tested)
    if (HAS(named, var))
      return true;
  return false;
}

static void note_errors_in(const Stmt *line, const Stmt *guard, Diagnostics *diagnostics) {
  EACH (Diagnostic, error, diagnostics->list) {
    Span span = error->span;
    if (error->severity != SEVERITY_ERROR || span.source != line->span.source ||
        span.start <= line->span.start || span.end > line->span.end)
      continue;
    diag_note(error, guard->span,
              "this does not guard it: a constraint applies as soon as its variables have "
              "values, wherever it stands in its block");
    diag_note(error, NOWHERE, "to compute a value at this point, assign it: `do name := ...`");
  }
}

static void note_in_block(const Block *block, Diagnostics *diagnostics) {
  for (size_t i = 0; block && i < block->lines.count; i++) {
    Stmt *line = block->lines.items[i];
    const Stmt *guard = NULL;
    for (size_t k = 0; line->kind == STMT_CONSTRAINT && k < i; k++) {
      const Stmt *earlier = block->lines.items[k];
      if (earlier->kind == STMT_IF && !earlier->is_constraint && share_a_variable(line, earlier))
        guard = earlier;
    }
    if (guard)
      note_errors_in(line, guard, diagnostics);
    EACH (Block, inner, line->blocks)
      note_in_block(inner, diagnostics);
  }
}

void note_unguarded_constraints(const Program *program, Diagnostics *diagnostics) {
  EACH (Decl, decl, program->decls)
    if (decl->kind == DECL_PROC)
      note_in_block(decl->body, diagnostics);
}
