#include "lower/flow.h"

#include "check/effects.h"
#include "lower/path.h"
#include "lower/sharing.h"
#include "lower/walk.h"
#include "support/pool.h"

// Dafny's time grows faster than a tree or a join does. So a long path is cut into steps, with a branch
// counting as several nodes, and many paths meet in stages.
enum { LONGEST_PATH = 16, BRANCH_LENGTH = 4, WIDEST_JOIN = 6 };

typedef struct LoopFlow {
  struct LoopFlow *outer;
  Loop *loop;
  const Scope *scope; // the one around the loop
  const Holding *at_head;
  Var *index; // of an `ordered for`
  PathList exits;
} LoopFlow;

typedef struct {
  Flow flow;
  LoopFlow *loop;
} Lowerer;

static PathList lower_block(Lowerer *lowerer, Path *path, const Block *block);

static PathList only(Path *path) {
  PathList paths = {0};
  PUSH(paths, path);
  return paths;
}

static void append(PathList *paths, PathList more) {
  EACH (Path, path, more)
    PUSH(*paths, path);
}

// Brings the paths together, at a new point if there are several.
static Path *join(Lowerer *lowerer, PathList paths, Span span) {
  while (paths.count > WIDEST_JOIN) {
    PathList fewer = {0};
    for (size_t at = 0; at < paths.count; at += WIDEST_JOIN) {
      size_t count = paths.count - at < WIDEST_JOIN ? paths.count - at : WIDEST_JOIN;
      Path *some = join(lowerer, (PathList){paths.items + at, count, count}, span);
      PUSH(fewer, some);
    }
    paths = fewer;
  }
  Path *joined = paths.items[0];
  if (paths.count == 1 && joined->length < LONGEST_PATH)
    return joined;
  Point *point = flow_add_point(&lowerer->flow, span);
  EACH (Path, path, paths) {
    path_add(path, (Node){.kind = NODE_GO, .span = span, .point = point});
    for (size_t slot = 0; slot < lowerer->flow.tracked; slot++)
      if (path->holdings[slot] != joined->holdings[slot])
        joined->holdings[slot] = HOLDS_PERHAPS;
  }
  path_continue_at(joined, point);
  return joined;
}

// ---- Assignments and calls

// The globals that may change during the statement's call, before its own assignment.
static VarList changed_by_call(const Flow *flow, const Stmt *stmt) {
  VarList changed = {0};
  if (stmt_waits(stmt))
    changed = (VarList)LIST_COPY(flow->machine->proc->shared);
  if (stmt->callee && stmt->callee->decl && stmt->kind != STMT_SPAWN)
    EACH (Var, global, stmt->callee->decl->modifies)
      PUSH_NEW(changed, global);
  return changed;
}

static VarList changed_by(const Flow *flow, const Stmt *stmt) {
  VarList changed = changed_by_call(flow, stmt);
  EACH (Expr, target, stmt->targets) {
    if (target->var)
      PUSH_NEW(changed, target->var);
    if (target->var && target->var->counter)
      PUSH_NEW(changed, target->var->counter);
  }
  return changed;
}

static void assign(Lowerer *lowerer, Path *path, const Stmt *stmt, ExprList values) {
  Flow *flow = &lowerer->flow;
  Node node = {.kind = NODE_ASSIGN, .span = stmt->span, .values = LIST_COPY(values)};
  bool assigns_global = false;
  Var *counter = NULL;
  EACH (Expr, target, stmt->targets) {
    Var *var = target->var ? target->var : machine_hidden_var(flow->machine, "unused", target->span);
    assigns_global |= var->kind == VAR_GLOBAL;
    counter = var->counter ? var->counter : counter;
    PUSH(node.targets, var);
    PUSH_NEW(flow->machine->given, var);
  }
  if (counter) {
    PUSH(node.targets, counter);
    PUSH(node.values, make_binary(OP_ADD, make_name(counter, stmt->span), make_number(1, stmt->span)));
  }
  if (node.targets.count)
    path_add(path, node);
  if (assigns_global && flow->has_global_invariant)
    path_claim(path, MAKE(Claim, .blame = {.span = stmt->span,
                                           .kind = DIAG_GLOBALS,
                                           .failure = "this assignment may break an invariant of the globals",
                                           .note = "this is the invariant"}));
}

static ExprList values_of(Flow *flow, Path *path, ExprList exprs) {
  ExprList values = {0};
  EACH (Expr, expr, exprs) {
    Expr *value = path_value(flow, path, expr);
    PUSH(values, value);
  }
  return values;
}

static bool gives_answer(const Symbol *callee) {
  if (callee->effect)
    return callee->effect->result_type;
  return callee->decl->result || callee->decl->kind == DECL_EXTERN_PROC;
}

// Gives the answer's name, if there is one. The path ends if the callee never returns.
static Expr *call(Lowerer *lowerer, Path *path, const Stmt *stmt) {
  Flow *flow = &lowerer->flow;
  const Symbol *callee = stmt->callee;
  ExprList arguments =
      values_of(flow, path, (ExprList){stmt->expr->operands.items + 1, stmt->expr->operands.count - 1, 0});
  path_before_change(flow, path, changed_by(&lowerer->flow, stmt), stmt->span);
  bool ends = stmt->kind != STMT_SPAWN &&
              (callee->effect ? callee->effect->never_returns : callee->decl->never_returns);
  if (ends)
    scope_leave(flow, path, NULL);

  Point *point = flow_add_point(&lowerer->flow, stmt->span);
  Node *node = path_add(path, (Node){.kind = NODE_DO,
                                     .span = stmt->expr->span,
                                     .values = arguments,
                                     .point = point,
                                     .callee = callee,
                                     .is_spawn = stmt->kind == STMT_SPAWN,
                                     .changes_globals = changed_by_call(flow, stmt).count > 0,
                                     .type_arguments = stmt->expr->operands.items[0]->type_arguments});
  PUSH(flow->machine->calls, node);
  point->cause = node;
  if (!node->is_spawn && gives_answer(callee))
    point->answer = machine_hidden_var(flow->machine, "answer", stmt->expr->span);
  if (!ends)
    path_continue_at(path, point);
  return point->answer ? make_name(point->answer, stmt->expr->span) : NULL;
}

static PathList lower_call(Lowerer *lowerer, Path *path, const Stmt *stmt) {
  Expr *answer = call(lowerer, path, stmt);
  if (!path->end)
    return (PathList){0};
  ExprList values = {0};
  for (size_t i = 0; i < stmt->targets.count; i++)
    PUSH(values, stmt->targets.count > 1 ? make_field(answer, text_format("%zu", i)) : answer);
  assign(lowerer, path, stmt, values);
  path_after_change(&lowerer->flow, path, changed_by(&lowerer->flow, stmt), stmt->span);
  return only(path);
}

static PathList lower_assign(Lowerer *lowerer, Path *path, const Stmt *stmt) {
  ExprList values = values_of(&lowerer->flow, path, stmt->values);
  path_before_change(&lowerer->flow, path, changed_by(&lowerer->flow, stmt), stmt->span);
  assign(lowerer, path, stmt, values);
  path_after_change(&lowerer->flow, path, changed_by(&lowerer->flow, stmt), stmt->span);
  return only(path);
}

// ---- Branches

static PathList branch(Lowerer *lowerer, Path *path, Node node, size_t count) {
  Node *added = path_add(path, node);
  path->length += BRANCH_LENGTH - 1;
  for (size_t i = 0; i < count; i++)
    PUSH(added->next, NULL);
  PathList branches = {0};
  for (size_t i = 0; i < count; i++)
    PUSH(branches, path_fork(&lowerer->flow, path, &added->next.items[i]));
  return branches;
}

static PathList lower_branches(Lowerer *lowerer, Path *path, const Stmt *stmt) {
  bool is_if = stmt->kind == STMT_IF;
  Node node = {.kind = is_if ? NODE_IF : NODE_MATCH,
               .span = stmt->span,
               .expr = path_value(&lowerer->flow, path, stmt->expr),
               .patterns = stmt->patterns};
  VarList bound = {0};
  EACH (Pattern, pattern, stmt->patterns)
    pattern_vars(pattern, &bound);
  EACH (Var, var, bound)
    machine_add_var(lowerer->flow.machine, var);
  PathList branches = branch(lowerer, path, node, is_if ? 2 : stmt->patterns.count), ends = {0};
  for (size_t i = 0; i < branches.count; i++) {
    const Block *block = i < stmt->blocks.count ? stmt->blocks.items[i] : NULL;
    append(&ends, block ? lower_block(lowerer, branches.items[i], block) : only(branches.items[i]));
  }
  return ends.count > WIDEST_JOIN ? only(join(lowerer, ends, stmt->span)) : ends;
}

// ---- Loops

static void go_to_head(Path *path, Loop *loop, bool is_repeat, Span span) {
  EACH (Claim, holds, loop->holds) {
    Claim *claim = pool_copy(holds, sizeof *holds);
    if (!claim->blame.failure) {
      claim->blame.kind = is_repeat ? DIAG_ON_REPEAT : DIAG_ON_ENTRY;
      claim->blame.failure = is_repeat ? "this invariant may not hold after an iteration"
                                       : "this invariant may not hold when the loop is entered";
    }
    path_claim(path, claim);
  }
  Node *node =
      path_add(path, (Node){.kind = NODE_GO, .span = span, .point = loop->head, .is_repeat = is_repeat});
  PUSH(loop->arrivals, node);
}

static void repeat(Lowerer *lowerer, Path *path, Span span) {
  const LoopFlow *loop = lowerer->loop;
  path_repeat(&lowerer->flow, path, loop->at_head, loop->loop->stmt->span);
  if (loop->index) {
    Node *node = path_assign(path, loop->index,
                             make_binary(OP_ADD, make_name(loop->index, span), make_number(1, span)));
    node->type_error =
        "a range `a..b` needs integers; for characters, count with `as int` and convert back with `as char`";
  }
  go_to_head(path, loop->loop, true, span);
}

static void note_changes(Stmt *stmt, void *context) {
  const Flow *flow = context;
  Loop *loop = LAST(flow->machine->loops);
  VarList changed = changed_by(flow, stmt);
  EACH (Var, var, changed)
    PUSH_NEW(loop->modified, var);
  if (stmt_waits(stmt))
    loop->disturbed = flow->machine->proc->shared;
}

// Takes `path` to the loop's head, which makes `inner` the current loop.
static void enter_loop(Lowerer *lowerer, Path *path, LoopFlow *inner, Stmt *stmt) {
  Flow *flow = &lowerer->flow;
  Loop *loop = inner->loop = MAKE(Loop, .stmt = stmt, .outer = flow->loop);
  PUSH(flow->machine->loops, loop);
  walk_stmt(stmt, (Visitor){.stmt = note_changes, .context = flow});
  if (inner->index)
    PUSH(loop->modified, inner->index);
  path_before_change(flow, path, loop->modified, stmt->span);
  path_prepare(flow, path, loop);

  StmtList constraints = path_constraints_on(flow, path, loop->modified);
  EACH (Stmt, line, constraints)
    PUSH(loop->holds,
         claim_of(line, (Mark){.kind = DIAG_CONSTRAINT, .failure = "this constraint may not hold"}));
  EACH (Expr, invariant, stmt->invariants) {
    path_need(flow, path, invariant);
    PUSH(loop->holds, claim_of(make_constraint(invariant), (Mark){0}));
  }
  EACH (Expr, component, stmt->decreases)
    path_need(flow, path, component);

  inner->scope = flow->scope;
  inner->at_head = pool_copy(path->holdings, flow->tracked * sizeof(Holding));
  inner->outer = lowerer->loop;
  lowerer->loop = inner;
  flow->loop = loop;
  loop->head = flow_add_point(&lowerer->flow, stmt->span);
  go_to_head(path, loop, false, stmt->span);
  path_continue_at(path, loop->head);
}

static PathList leave_loop(Lowerer *lowerer) {
  const LoopFlow *left = lowerer->loop;
  lowerer->loop = left->outer;
  lowerer->flow.loop = left->loop->outer;
  return left->exits;
}

// Gives the path on which the condition holds.
static Path *test(Lowerer *lowerer, Path *path, Expr *condition) {
  if (condition->kind == EXPR_BOOL && text_equal(condition->name, "true"))
    return path;
  PathList branches =
      branch(lowerer, path, (Node){.kind = NODE_IF, .span = condition->span, .expr = condition}, 2);
  PUSH(lowerer->loop->exits, branches.items[1]);
  return branches.items[0];
}

static void lower_loop_body(Lowerer *lowerer, Path *path, const Stmt *stmt) {
  PathList ends = lower_block(lowerer, path, stmt->blocks.items[0]);
  EACH (Path, end, ends)
    repeat(lowerer, end, stmt->span);
}

static PathList lower_while(Lowerer *lowerer, Path *path, Stmt *stmt) {
  LoopFlow inner = {0};
  enter_loop(lowerer, path, &inner, stmt);
  Expr *condition = stmt->expr;
  if (!stmt->callee) {
    condition = path_value(&lowerer->flow, path, condition);
    inner.loop->condition = condition == stmt->expr ? condition : NULL;
  } else {
    condition = call(lowerer, path, stmt);
    if (path->end)
      path_after_change(&lowerer->flow, path, changed_by(&lowerer->flow, stmt), stmt->span);
  }
  if (path->end)
    lower_loop_body(lowerer, test(lowerer, path, condition), stmt);
  return leave_loop(lowerer);
}

// `while !c: do await_change(place)`, so that nothing runs between the last test and the next statement.
static Stmt *waiting_loop(const Decl *proc, const Stmt *wait) {
  Expr *argument =
      make_string(text_format("line %zu, in `%s`", span_line(wait->span), proc->name), wait->span);
  const Effect *effect = effect_find("await_change");
  Block *body = NEW(Block);
  PUSH(body->lines,
       MAKE(Stmt, .kind = STMT_CALL, .span = wait->span,
            .expr = make_call(make_dafny_name(effect->name, wait->span), (ExprList){&argument, 1, 0}),
            .callee = MAKE(Symbol, .kind = SYMBOL_EFFECT, .origin = ORIGIN_PRELUDE, .name = effect->name,
                           .effect = effect)));
  Stmt *loop = MAKE(Stmt, .kind = STMT_WHILE, .span = wait->span, .expr = make_not(wait->expr));
  PUSH(loop->blocks, body);
  return loop;
}

static PathList lower_ordered_for(Lowerer *lowerer, Path *path, Stmt *stmt) {
  Machine *machine = lowerer->flow.machine;
  Span span = stmt->expr->span;
  Expr *first = path_value(&lowerer->flow, path, stmt->expr);
  Expr *limit = path_value(&lowerer->flow, path, stmt->limit);
  LoopFlow inner = {.index = machine_add_var(machine, stmt->var)};
  Expr *bound, *element = NULL;
  if (stmt->limit) {
    bound = make_name(machine_hidden_var(machine, "limit", span), stmt->limit->span);
    path_assign(path, inner.index, first);
    path_assign(path, bound->var, limit);
  } else {
    Expr *items = make_name(machine_hidden_var(machine, "items", span), span);
    items->var->type = MAKE(Type, .kind = TYPE_NAMED, .name = "seq");
    path_assign(path, items->var, first)->type_error =
        "`ordered for` needs a sequence or a range `a..b`; a set or map has no order, but `sorted_keys(m)` "
        "has";
    inner.index = machine_hidden_var(machine, "index", span);
    path_assign(path, inner.index, make_number(0, span));
    bound = make_expr(EXPR_SIZE, span, items, NULL, NULL);
    element = make_expr(EXPR_INDEX, span, items, make_name(inner.index, span), NULL);
  }
  enter_loop(lowerer, path, &inner, stmt);
  inner.loop->condition = make_binary(OP_LESS, make_name(inner.index, span), bound);
  path = test(lowerer, path, inner.loop->condition);
  if (element)
    path_assign(path, stmt->var, element);
  lower_loop_body(lowerer, path, stmt);
  return leave_loop(lowerer);
}

static void lower_jump(Lowerer *lowerer, Path *path, const Stmt *stmt) {
  Flow *flow = &lowerer->flow;
  scope_leave(flow, path, lowerer->loop->scope);
  if (stmt->kind == STMT_BREAK) {
    PUSH(lowerer->loop->exits, path);
    return;
  }
  Scope *innermost = flow->scope;
  flow->scope = (Scope *)lowerer->loop->scope;
  repeat(lowerer, path, lowerer->loop->loop->stmt->span);
  flow->scope = innermost;
}

// ---- Blocks

static void lower_return(Lowerer *lowerer, Path *path, Expr *value, Span span) {
  Flow *flow = &lowerer->flow;
  Var *result = flow->machine->proc->result;
  value = path_value(flow, path, value);
  if (result && value && result->is_assigned)
    path_before_change(flow, path, (VarList){&result, 1, 0}, span);
  if (result)
    path_settle_result(flow, path, value, span);
  scope_leave(flow, path, NULL);
  path_add(path, (Node){.kind = NODE_RETURN, .span = span, .expr = result ? make_name(result, span) : NULL});
}

// Gives the paths that go on to the next statement.
static PathList lower_statement(Lowerer *lowerer, Path *path, Stmt *stmt) {
  switch (stmt->kind) {
  case STMT_ASSIGN:
    return lower_assign(lowerer, path, stmt);
  case STMT_CALL:
  case STMT_SPAWN:
    return lower_call(lowerer, path, stmt);
  case STMT_WAIT_UNTIL:
    return lower_while(lowerer, path, waiting_loop(lowerer->flow.machine->proc, stmt));
  case STMT_IF:
  case STMT_MATCH:
    return lower_branches(lowerer, path, stmt);
  case STMT_WHILE:
    return lower_while(lowerer, path, stmt);
  case STMT_ORDERED_FOR:
    return lower_ordered_for(lowerer, path, stmt);
  case STMT_THEN:
    return lower_block(lowerer, path, stmt->blocks.items[0]);
  case STMT_BREAK:
  case STMT_CONTINUE:
    lower_jump(lowerer, path, stmt);
    break;
  case STMT_RETURN:
    lower_return(lowerer, path, stmt->expr, stmt->span);
    break;
  case STMT_CONSTRAINT:
  case STMT_FOR:
    return only(path);
  }
  return (PathList){0};
}

static PathList lower_lines(Lowerer *lowerer, Path *path, const Block *block) {
  PathList paths = only(path);
  EACH (Stmt, line, block->lines)
    if (!line->is_constraint && paths.count)
      paths = lower_statement(lowerer, join(lowerer, paths, line->span), line);
  return paths;
}

static PathList lower_block(Lowerer *lowerer, Path *path, const Block *block) {
  Flow *flow = &lowerer->flow;
  scope_open(flow, path, block);
  PathList ends = lower_lines(lowerer, path, block);
  EACH (Path, end, ends)
    scope_leave(flow, end, flow->scope->outer);
  scope_close(flow);
  return ends;
}

static void add_relationals(Machine *machine, const Block *block) {
  if (block)
    EACH (Var, var, block->relationals)
      machine_add_var(machine, var);
}

static void add_vars_of(Stmt *stmt, void *machine) {
  EACH (Expr, target, stmt->targets)
    if (target->var && target->var->kind == VAR_LOCAL)
      machine_add_var(machine, target->var);
  if (!stmt->is_constraint)
    EACH (Block, block, stmt->blocks)
      add_relationals(machine, block);
}

static void note_used(Stmt *stmt, void *context) {
  Stmt head = {.expr = stmt->expr, .limit = stmt->limit, .values = stmt->values};
  VarList named = stmt->is_constraint ? (VarList){0} : stmt_vars(&head);
  EACH (Var, var, named)
    PUSH_NEW(*(VarList *)context, var);
}

Machine *lower_flow(const Program *program, Decl *proc, Diagnostics *diagnostics) {
  Machine *machine = MAKE(Machine, .proc = proc);
  PUSH(machine->vars, MAKE(Var, .kind = VAR_HIDDEN, .name = "globals", .dafny_name = "g'",
                           .type = MAKE(Type, .kind = TYPE_NAMED, .name = "Globals'Record")));
  if (proc->result)
    machine_add_var(machine, proc->result);
  add_relationals(machine, proc->body);
  walk_decl(proc, (Visitor){.stmt = add_vars_of, .context = machine});

  Lowerer lowerer = {
      .flow = {.machine = machine, .diagnostics = diagnostics, .tracked = machine->vars.count}};
  EACH (Decl, decl, program->decls)
    lowerer.flow.has_global_invariant |= decl->kind == DECL_INVARIANT;
  PUSH(lowerer.flow.used, proc->result);
  walk_decl(proc, (Visitor){.stmt = note_used, .context = &lowerer.flow.used});
  Path *path = MAKE(Path, .holdings = NEW_ARRAY(Holding, machine->vars.count));
  path_continue_at(path, flow_add_point(&lowerer.flow, proc->span));
  scope_open(&lowerer.flow, path, proc->body);
  PathList ends = lower_lines(&lowerer, path, proc->body);
  EACH (Path, end, ends)
    lower_return(&lowerer, end, NULL, proc->span);
  scope_close(&lowerer.flow);
  machine_find_ghosts(machine);
  return machine;
}
