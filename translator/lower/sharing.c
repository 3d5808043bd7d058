#include "lower/sharing.h"

#include "lower/walk.h"
#include "support/pool.h"

static Decl *called_proc(const Stmt *stmt) {
  return stmt->callee && stmt->kind != STMT_SPAWN ? stmt->callee->decl : NULL;
}

bool stmt_waits(const Stmt *stmt) {
  const Decl *callee = called_proc(stmt);
  return stmt->kind == STMT_WAIT_UNTIL || (stmt->callee && stmt->callee->effect) ||
         (callee && (callee->waits || callee->is_blocking));
}

static void add_all(VarList *vars, VarList more) {
  EACH (Var, var, more)
    PUSH_NEW(*vars, var);
}

// ---- Along the calls

typedef struct {
  Program *program;
  Decl *proc;
  VarList watched; // named in the condition of a `wait_until`
  bool has_grown;
} Survey;

static void raise_flag(Survey *survey, bool *flag, bool value) {
  survey->has_grown |= value && !*flag;
  *flag |= value;
}

static void survey_statement(Stmt *stmt, void *context) {
  Survey *survey = context;
  Decl *proc = survey->proc, *callee = called_proc(stmt);
  raise_flag(survey, &proc->waits, stmt_waits(stmt));
  raise_flag(survey, &proc->spawns, stmt->kind == STMT_SPAWN || (callee && callee->spawns));
  if (callee)
    raise_flag(survey, &callee->runs_spawned, proc->runs_spawned);
  if (stmt->kind == STMT_SPAWN) {
    raise_flag(survey, &stmt->callee->decl->runs_spawned, true);
    PUSH_NEW(survey->program->spawned, stmt->callee->decl);
  }
  if (stmt->kind == STMT_WAIT_UNTIL)
    add_all(&survey->watched, expr_vars(stmt->expr));
}

// A hidden global counts the assignments to watched ones, so that the scheduler knows when to wake waiters.
static void count_changes(Program *program, VarList watched) {
  Var *counter = MAKE(Var, .kind = VAR_GLOBAL, .name = "changes'", .dafny_name = "changes'",
                      .type = MAKE(Type, .kind = TYPE_NAMED, .name = "int"));
  EACH (Decl, proc, program->decls) {
    VarList assigned = LIST_COPY(proc->modifies);
    EACH (Var, global, assigned) {
      if (!HAS(watched, global))
        continue;
      global->counter = counter->counter = program->changes = counter;
      counter->span = global->span;
      PUSH_NEW(proc->modifies, counter);
    }
  }
  if (program->changes)
    PUSH(program->decls, MAKE(Decl, .kind = DECL_GLOBAL, .name = counter->name, .span = counter->span,
                              .var = counter, .value = make_number(0, counter->span)));
}

VarList assigned_by_others(const Program *program, bool for_main) {
  VarList assigned = {0};
  EACH (Decl, proc, program->decls)
    if (proc->runs_spawned || !for_main)
      add_all(&assigned, proc->modifies);
  return assigned;
}

void share_globals(Program *program) {
  Survey survey = {.program = program, .has_grown = true};
  while (survey.has_grown) {
    survey.has_grown = false;
    EACH (Decl, proc, program->decls) {
      survey.proc = proc;
      walk_decl(proc, (Visitor){.stmt = survey_statement, .context = &survey});
    }
  }
  if (!program->spawned.count)
    return;
  count_changes(program, survey.watched);
  const VarList shared[] = {assigned_by_others(program, true), assigned_by_others(program, false)};
  EACH (Decl, proc, program->decls)
    if (proc->waits)
      proc->shared = shared[proc->runs_spawned];
}

// ---- In Dafny

void emit_unchanged(Out *out, const char *now, const char *earlier, VarList changing) {
  if (!changing.count) {
    emit(out, "&& %s == %s\n", now, earlier);
    return;
  }
  EACH (Decl, decl, out->program->decls)
    if (decl->kind == DECL_GLOBAL && !HAS(changing, decl->var))
      emit(out, "&& %s.%s == %s.%s\n", now, decl->var->dafny_name, earlier, decl->var->dafny_name);
}

static void emit_if_main(Out *out, const char *is_main, const char *now, const char *earlier,
                         VarList changing) {
  emit(out, "&& (if %s then%>\n&& true\n", is_main);
  emit_unchanged(out, now, earlier, changing);
  emit(out, "%<else true)\n");
}

void emit_sharing(Out *out) {
  const Program *program = out->program;
  if (!program->spawned.count)
    return;
  emit(out, "// What other tasks leave alone while the main task waits, or while any other does.\n"
            "ghost predicate Globals'kept(in_main': bool, g': Globals'Record, after': Globals'Record) {%>\n");
  emit_unchanged(out, "after'", "g'", assigned_by_others(program, false));
  emit_if_main(out, "in_main'", "after'", "g'", assigned_by_others(program, true));
  emit(out, "%<}\n\n");
}

void emit_frame(Out *out, const Decl *proc) {
  VarList changing = LIST_COPY(proc->modifies);
  add_all(&changing, proc->shared);
  emit_unchanged(out, "g'", "call'.entry'", changing);
  if (!proc->runs_spawned || !proc->shared.count)
    return;
  changing = assigned_by_others(out->program, true);
  add_all(&changing, proc->modifies);
  emit_if_main(out, "call'.in_main'", "g'", "call'.entry'", changing);
}
