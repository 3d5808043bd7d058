// The lines of a body: which are constraints, where statements may stand, and what they assign.
#include "check/context.h"
#include "support/pool.h"

// What lies around a line.
typedef struct {
  bool in_loop;
  bool in_plain_for;
  bool is_misplaced; // an enclosing statement has been refused, which covers those inside it
} Surroundings;

static const Position in_condition = {
    .role = ROLE_OPERAND, .escapable = "in a condition", .escapes_rels = "in a condition"};

static bool is_discard(const Expr *target) {
  return text_equal(target->name, "_");
}

// ---- First pass: constraints and locals

static bool is_compound_constraint(StmtKind kind) {
  return kind == STMT_IF || kind == STMT_MATCH || kind == STMT_FOR;
}

// A local may hide whatever the program did not declare, and its funcs, rels and procs, which stay callable.
static bool may_be_local(const Context *context, const char *name) {
  EntryList namesakes = names_matching(context->names, name);
  EACH (Entry, entry, namesakes)
    if (entry->symbol.origin == ORIGIN_PROGRAM && !entry_is_callable(entry))
      return false;
  return true;
}

static void declare_target(Context *context, const Expr *target, const Expr *value) {
  if (is_discard(target))
    return;
  Var *var = variables_find(context, target->name).var;
  if (!var && may_be_local(context, target->name)) {
    var = MAKE(Var, .kind = VAR_LOCAL, .name = target->name, .span = target->span);
    table_set(&context->locals, var->name, var);
    PUSH(context->local_list, var);
  }
  if (!var || var->kind != VAR_LOCAL)
    return;
  if (!var->type)
    var->type = target->type;
  if (value && value->kind == EXPR_LAMBDA)
    PUSH_NEW(context->lambda_holders, var);
}

// True if the block holds nothing but constraints.
static bool survey_block(Context *context, Block *block) {
  bool all_constraints = true;
  EACH (Stmt, line, block->lines) {
    for (size_t i = 0; i < line->targets.count; i++)
      declare_target(context, line->targets.items[i], i < line->values.count ? line->values.items[i] : NULL);
    line->is_constraint = line->kind == STMT_CONSTRAINT || is_compound_constraint(line->kind);
    EACH (Block, inner, line->blocks)
      if (!survey_block(context, inner))
        line->is_constraint = false;
    all_constraints = all_constraints && line->is_constraint;
  }
  return all_constraints;
}

// ---- Placement

static bool is_do(StmtKind kind) {
  return kind == STMT_ASSIGN || kind == STMT_CALL || kind == STMT_SPAWN || kind == STMT_WAIT_UNTIL;
}

static const char *keyword_of(StmtKind kind) {
  static const char *const keywords[] = {
      [STMT_ORDERED_FOR] = "ordered for", [STMT_WHILE] = "while",   [STMT_BREAK] = "break",
      [STMT_CONTINUE] = "continue",       [STMT_RETURN] = "return", [STMT_THEN] = "then:",
  };
  return is_do(kind) ? "do" : keywords[kind];
}

static void report_outside_proc(Context *context, const Stmt *line) {
  Diagnostic *error = diag_error(context->diagnostics, DIAG_RULE, line->span,
                                 "`%s` is allowed only in a proc: %s holds only constraints",
                                 keyword_of(line->kind), entry_noun(context->entry));
  if (context->adviser)
    context->adviser->on_step_in_func(context, error, line);
}

// True if the line may not stand here at all.
static bool check_placement(Context *context, const Stmt *line, const Stmt *previous, Surroundings around) {
  Diagnostics *diagnostics = context->diagnostics;
  if (line->kind == STMT_CONSTRAINT || is_compound_constraint(line->kind) || around.is_misplaced)
    return around.is_misplaced;
  if (context->decl->kind != DECL_PROC) {
    report_outside_proc(context, line);
    return true;
  }
  if (around.in_plain_for) {
    diag_error(diagnostics, DIAG_RULE, line->span,
               "`%s` cannot stand inside a plain `for`, which has no order; write `ordered for`",
               keyword_of(line->kind));
    return true;
  }
  if ((line->kind == STMT_BREAK || line->kind == STMT_CONTINUE) && !around.in_loop)
    diag_error(diagnostics, DIAG_RULE, line->span, "`%s` must be inside a `while` or an `ordered for`",
               keyword_of(line->kind));
  if (line->kind == STMT_THEN && !(previous && (is_do(previous->kind) || previous->kind == STMT_WHILE ||
                                                previous->kind == STMT_ORDERED_FOR)))
    diag_error(diagnostics, DIAG_RULE, line->span,
               "`then:` must come straight after a `do`, a `while` or an `ordered for`");
  if (line->kind == STMT_WAIT_UNTIL && !context->decl->is_noreturn)
    diag_error(diagnostics, DIAG_RULE, line->span,
               "`wait_until` may wait for ever, so `%s` must be `noreturn`", context->decl->name);
  if (line->kind == STMT_RETURN && line->expr && !context->decl->result)
    diag_error(diagnostics, DIAG_RULE, line->span,
               "`%s` has no result to return; declare one, as in `-> r: int`", context->decl->name);
  return false;
}

// ---- Assignments

static void check_written_type(Context *context, const Expr *target) {
  const Type *declared = target->var->type;
  if (!target->type || !declared || type_written_alike(declared, target->type))
    return;
  Diagnostic *error = diag_error(context->diagnostics, DIAG_RULE, target->type->span,
                                 "`%s` already has the type `%s`", target->name, span_text(declared->span));
  diag_note(error, declared->span, "a variable has one type throughout its proc");
}

static void resolve_target(Context *context, Expr *target) {
  resolve_type(context, target->type);
  if (is_discard(target))
    return;
  Var *var = variables_find(context, target->name).var;
  target->var = var;
  if (!var) {
    const Entry *entry = names_matching(context->names, target->name).items[0];
    Diagnostic *error = diag_error(context->diagnostics, DIAG_RULE, target->span,
                                   "cannot assign `%s`: it is %s", target->name, entry_noun(entry));
    if (entry_is_const(entry))
      diag_note(error, entry->symbol.span, "declare it as a `global` if it must change");
  } else if (var->kind == VAR_PARAMETER) {
    diag_error(context->diagnostics, DIAG_RULE, target->span,
               "cannot assign `%s`: parameters are fixed; copy it to a local with another name",
               target->name);
  } else if (var->kind == VAR_STEPPED || var->kind == VAR_BOUND) {
    Diagnostic *error =
        diag_error(context->diagnostics, DIAG_RULE, target->span,
                   "cannot assign `%s`: the variable of a loop or case is read-only", target->name);
    diag_note(error, var->span, "it is bound here");
  } else {
    var->is_assigned = true;
    if (var->kind == VAR_GLOBAL)
      PUSH_NEW(context->decl->modifies, var);
    check_written_type(context, target);
  }
}

static void resolve_targets(Context *context, const Stmt *line) {
  VarList assigned = {0};
  EACH (Expr, target, line->targets) {
    resolve_target(context, target);
    if (target->var && HAS(assigned, target->var))
      diag_error(context->diagnostics, DIAG_RULE, target->span, "`%s` is assigned twice in one `do`",
                 target->name);
    PUSH(assigned, target->var);
  }
}

static bool calls_action(Context *context, const Expr *expr) {
  const Entry *callee = call_target(context, expr);
  return callee && entry_is_action(callee);
}

static void check_assignment(Context *context, Stmt *line) {
  resolve_targets(context, line);
  if (line->values.count == 1 && calls_action(context, line->values.items[0])) {
    line->kind = STMT_CALL;
    line->expr = line->values.items[0];
    line->values = (ExprList){0};
    resolve_action(context, line);
    return;
  }
  size_t errors = context->diagnostics->error_count;
  EACH (Expr, value, line->values)
    resolve_expr(context, value, (Position){0});
  if (line->values.count != line->targets.count && context->diagnostics->error_count == errors)
    diag_error(context->diagnostics, DIAG_RULE, line->span, "this line assigns %s, but gives %s",
               phrase_count(line->targets.count, "variable"), phrase_count(line->values.count, "value"));
}

// ---- Second pass

static void check_block(Context *context, Block *block, const Stmt *owner, Surroundings around);

// Ends the scope of a loop's or a case's variables.
static void leave_scope(Context *context, const Binding *outer) {
  for (; context->scope != outer; context->scope = context->scope->outer)
    PUSH(context->ended, context->scope->var);
}

static void resolve_loop_clauses(Context *context, const Stmt *line) {
  EACH (Expr, invariant, line->invariants)
    resolve_expr(context, invariant, (Position){0});
  EACH (Expr, measure, line->decreases)
    resolve_expr(context, measure, (Position){.role = ROLE_OPERAND, .bars_rels = "in `decreases`"});
}

static void check_for(Context *context, Stmt *line, Surroundings around) {
  bool is_ordered = line->kind == STMT_ORDERED_FOR;
  // A smaller range would leave a plain `for` less to claim.
  Position range = as_escapable((Position){0}, is_ordered ? NULL : "in the range of a `for`");
  resolve_expr(context, line->expr, range);
  resolve_expr(context, line->limit, range);
  resolve_type(context, line->var->type);
  line->var->kind = is_ordered ? VAR_STEPPED : VAR_BOUND;

  const Binding *outer = context->scope;
  const char *no_element = "has no value between iterations, so an invariant cannot name it; loop over the "
                           "indices instead, as in `ordered for i in 0..|xs|`";
  variables_bind(context, line->var, is_ordered && !line->limit ? no_element : NULL);
  resolve_loop_clauses(context, line);
  context->scope = outer;

  variables_bind(context, line->var, NULL);
  around.in_loop = around.in_loop || is_ordered;
  around.in_plain_for = around.in_plain_for || !is_ordered;
  check_block(context, line->blocks.items[0], line, around);
  leave_scope(context, outer);
}

static void check_while(Context *context, Stmt *line, Surroundings around) {
  if (calls_action(context, line->expr))
    resolve_action(context, line);
  else
    resolve_expr(context, line->expr, in_condition);
  resolve_loop_clauses(context, line);
  around.in_loop = true;
  check_block(context, line->blocks.items[0], line, around);
}

static void check_match(Context *context, Stmt *line, Surroundings around) {
  const Binding *outer = context->scope;
  resolve_expr(context, line->expr, as_escapable((Position){0}, "in the subject of a `match`"));
  for (size_t i = 0; i < line->patterns.count; i++) {
    resolve_case(context, line->patterns.items[i], line->is_constraint ? VAR_BOUND : VAR_STEPPED);
    check_block(context, line->blocks.items[i], line, around);
    leave_scope(context, outer);
  }
}

static bool names_global(const Expr *expr) {
  if (expr->var && expr->var->kind == VAR_GLOBAL)
    return true;
  EACH (Expr, operand, expr->operands)
    if (operand && names_global(operand))
      return true;
  return false;
}

static void check_wait(Context *context, Stmt *line) {
  resolve_expr(context, line->expr, in_condition);
  if (!names_global(line->expr))
    diag_error(context->diagnostics, DIAG_RULE, line->expr->span,
               "this condition names no global, so no other task can make it true");
}

static void check_line(Context *context, Stmt *line, Surroundings around) {
  context->line = line;
  context->in_constraint = line->is_constraint;
  switch (line->kind) {
  case STMT_CONSTRAINT:
    resolve_expr(context, line->expr, (Position){.role = ROLE_OPERAND});
    break;
  case STMT_IF:
  case STMT_THEN:
    resolve_expr(context, line->expr, in_condition);
    EACH (Block, block, line->blocks)
      check_block(context, block, line, around);
    break;
  case STMT_MATCH:
    check_match(context, line, around);
    break;
  case STMT_FOR:
  case STMT_ORDERED_FOR:
    check_for(context, line, around);
    break;
  case STMT_WHILE:
    check_while(context, line, around);
    break;
  case STMT_ASSIGN:
    check_assignment(context, line);
    break;
  case STMT_CALL:
  case STMT_SPAWN:
    resolve_action(context, line);
    break;
  case STMT_WAIT_UNTIL:
    check_wait(context, line);
    break;
  case STMT_RETURN:
    resolve_expr(context, line->expr, (Position){0});
    break;
  case STMT_BREAK:
  case STMT_CONTINUE:
    break;
  }
}

static void check_block(Context *context, Block *block, const Stmt *owner, Surroundings around) {
  const Place *parent = context->place;
  context->place =
      MAKE(Place, .block = block, .owner = owner, .parent = parent, .depth = parent ? parent->depth + 1 : 0);
  const Stmt *previous = NULL;
  EACH (Stmt, line, block->lines) {
    Surroundings inside = around;
    inside.is_misplaced = check_placement(context, line, previous, around);
    check_line(context, line, inside);
    previous = line;
  }
  context->place = parent;
}

void check_body(Context *context) {
  survey_block(context, context->decl->body);
  check_block(context, context->decl->body, NULL, (Surroundings){0});
  if (context->adviser)
    context->adviser->on_body(context);
}
