#include "explain/races.h"

#include "lower/sharing.h"
#include "lower/walk.h"

static bool share_a_line(Span a, Span b) {
  return a.source && a.source == b.source && span_line(a) == span_line(b);
}

static bool is_shown(const Diagnostic *error, Span span) {
  EACH (Diagnostic, note, error->notes)
    if (share_a_line(note->span, span) ||
        (note->span.source == span.source && note->span.start <= span.start && span.end <= note->span.end))
      return true;
  return share_a_line(error->span, span) || (error->span.source == span.source &&
                                             error->span.start <= span.start && span.end <= error->span.end);
}

typedef struct {
  const Diagnostic *error;
  VarList shared, named;
  const Stmt *shown, *before, *in_loop, *last; // statements that wait
  const Stmt *spawn;                           // on the error's line
} Search;

static void note_global(Expr *expr, void *context) {
  Search *search = context;
  if (expr->kind == EXPR_NAME && HAS(search->shared, expr->var) && is_shown(search->error, expr->span))
    PUSH_NEW(search->named, expr->var);
}

static void note_last_line(Stmt *stmt, void *end) {
  *(size_t *)end = stmt->span.end;
}

static void note_wait_in_loop(Stmt *stmt, void *context) {
  Search *search = context;
  if (stmt_waits(stmt) && !search->in_loop)
    search->in_loop = stmt;
}

static void note_wait(Stmt *stmt, void *context) {
  Search *search = context;
  Span error = search->error->span;
  if (stmt->kind == STMT_WHILE || stmt->kind == STMT_ORDERED_FOR) {
    size_t end = 0;
    walk_stmt(stmt, (Visitor){.stmt = note_last_line, .context = &end});
    bool is_in_head = error.start < stmt->blocks.items[0]->lines.items[0]->span.start;
    if (stmt->span.start <= error.start && error.start < end && (is_in_head || !search->before)) {
      search->before = search->in_loop = NULL;
      walk_stmt(stmt, (Visitor){.stmt = note_wait_in_loop, .context = search});
    }
  }
  if (stmt->kind == STMT_SPAWN && share_a_line(stmt->span, error))
    search->spawn = stmt;
  if (!stmt_waits(stmt))
    return;
  search->last = stmt;
  if (is_shown(search->error, stmt->span) && !share_a_line(stmt->span, error))
    search->shown = stmt;
  if (stmt->span.end <= error.start)
    search->before = stmt;
}

static const Decl *decl_around(const Program *program, Span span) {
  const Decl *around = NULL;
  EACH (Decl, decl, program->decls)
    if (!decl->chooser && decl->span.source == span.source && decl->span.start <= span.start &&
        (!around || decl->span.start > around->span.start))
      around = decl;
  return around;
}

static void note_race(const Program *program, Diagnostic *error) {
  const Decl *proc = decl_around(program, error->span);
  if (!proc || proc->kind != DECL_PROC)
    return;
  Search search = {.error = error, .shared = proc->shared};
  walk_decl(proc, (Visitor){.stmt = note_wait, .context = &search});
  if (search.spawn) {
    search.shared = assigned_by_others(program, false);
    EACH (Expr, clause, search.spawn->callee->decl->requires)
      if (error->kind == DIAG_START && names_any_of(clause, search.shared) && !is_shown(error, clause->span))
        diag_note(error, clause->span, "this is a requirement");
  }
  EACH (Decl, decl, program->decls)
    walk_decl(decl, (Visitor){.expr = note_global, .context = &search});
  bool is_in_header = error->span.start < proc->body->lines.items[0]->span.start;
  const Stmt *wait = search.shown ? search.shown : search.before ? search.before : search.in_loop;
  wait = search.spawn ? search.spawn : is_in_header ? search.last : wait;
  if (!wait || !search.named.count)
    return;
  Strings names = {0};
  EACH (Var, global, search.named)
    PUSH(names, text_format("`%s`", global->name));
  diag_note(error, wait->span, "another task may change %s %s", text_join(names, ", "),
            search.spawn ? "before the new one starts" : "while this one waits here");
  diag_note(error, NOWHERE, "%s",
            search.spawn
                ? "pass the value as an argument, or state an `invariant` of the global"
                : "only the invariants are known of it afterwards: test it again, or work on a copy");
}

void note_races(const Program *program, Diagnostics *diagnostics) {
  if (program->spawned.count)
    EACH (Diagnostic, error, diagnostics->list)
      if (error->severity == SEVERITY_ERROR && error->span.source)
        note_race(program, error);
}
