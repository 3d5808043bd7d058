#include "lower/turns.h"

#include "lower/measure.h"
#include "lower/walk.h"
#include "support/pool.h"

typedef struct {
  MachineList machines;
  DeclList quiet_procs; // those that may return without an effect
} Survey;

static Machine *machine_of(const Survey *survey, const Decl *proc) {
  EACH (Machine, machine, survey->machines)
    if (machine->proc == proc)
      return machine;
  return NULL;
}

// Whether other tasks have had a chance to run by the time that this call answers.
static bool surely_waits(const Survey *survey, const Node *call) {
  const Decl *callee = call->callee->decl;
  if (call->is_spawn)
    return false;
  return !callee || (callee->kind == DECL_PROC ? !HAS(survey->quiet_procs, callee) : callee->is_blocking);
}

static bool is_within(const Loop *inner, const Loop *loop) {
  while (inner && inner != loop)
    inner = inner->outer;
  return inner == loop;
}

// ---- Quiet ways

// All that can be reached quietly from the start of a proc or, within one iteration, from the head of `loop`.
typedef struct {
  const Survey *survey;
  const Loop *loop;
  PointList points;
  NodeList nodes;
} Reach;

static bool ends_iteration(const Node *node, const Loop *loop) {
  return loop && node->is_repeat && node->point == loop->head;
}

static bool goes_on_quietly(const Reach *reach, const Node *node) {
  return node->point && node->point->body && is_within(node->point->loop, reach->loop) &&
         !ends_iteration(node, reach->loop) && !(node->kind == NODE_DO && surely_waits(reach->survey, node));
}

static void reach_from(Reach *reach, Node *node) {
  PUSH(reach->nodes, node);
  if (goes_on_quietly(reach, node))
    PUSH_NEW(reach->points, node->point);
  EACH (Node, next, node->next)
    reach_from(reach, next);
}

static Reach reach_quietly(const Survey *survey, const Loop *loop, Node *start) {
  Reach reach = {.survey = survey, .loop = loop};
  reach_from(&reach, start);
  for (size_t i = 0; i < reach.points.count; i++)
    reach_from(&reach, reach.points.items[i]->body);
  return reach;
}

static NodeList quiet_nodes(const Survey *survey, const Machine *machine) {
  return reach_quietly(survey, NULL, machine->points.items[0]->body).nodes;
}

static NodeList quiet_repeats(const Survey *survey, const Loop *loop, Node *start) {
  NodeList repeats = {0}, nodes = reach_quietly(survey, loop, start).nodes;
  EACH (Node, node, nodes)
    if (ends_iteration(node, loop))
      PUSH_NEW(repeats, node);
  return repeats;
}

static void find_quiet_procs(Survey *survey) {
  for (size_t known = SIZE_MAX; known != survey->quiet_procs.count;) {
    known = survey->quiet_procs.count;
    EACH (Machine, machine, survey->machines) {
      NodeList nodes = quiet_nodes(survey, machine);
      EACH (Node, node, nodes)
        if (node->kind == NODE_RETURN)
          PUSH_NEW(survey->quiet_procs, machine->proc);
    }
  }
}

// ---- Loops

static Expr *negated(Expr *condition) {
  static const Operator opposites[] = {
      [OP_EQUAL] = OP_NOT_EQUAL, [OP_NOT_EQUAL] = OP_EQUAL, [OP_LESS] = OP_AT_LEAST,
      [OP_AT_MOST] = OP_GREATER, [OP_GREATER] = OP_AT_MOST, [OP_AT_LEAST] = OP_LESS};
  Expr **operands = condition->operands.items;
  if (condition->kind == EXPR_UNARY)
    return operands[0];
  if (is_binary(condition, OP_OR))
    return make_and(negated(operands[0]), negated(operands[1]));
  if (condition->kind == EXPR_BINARY && condition->op >= OP_EQUAL && condition->op <= OP_AT_LEAST)
    return make_binary(opposites[condition->op], operands[0], operands[1]);
  return make_not(condition);
}

// Only for guessing a measure: what must hold for an iteration to stay quiet, and then what else it tests.
static ExprList quiet_conditions(const Survey *survey, const Loop *loop) {
  ExprList needed = {0}, others = {0};
  NodeList nodes = reach_quietly(survey, loop, loop->head->body).nodes;
  EACH (Node, node, nodes) {
    if ((node->kind != NODE_IF && node->kind != NODE_MATCH) || node->expr == loop->condition)
      continue;
    size_t quiet_branches = 0, last = 0;
    for (size_t i = 0; i < node->next.count; i++)
      if (quiet_repeats(survey, loop, node->next.items[i]).count)
        quiet_branches++, last = i;
    Expr *condition = node->kind == NODE_MATCH ? make_expr(EXPR_TUPLE, node->span, node->expr, NULL, NULL)
                      : quiet_branches == 1 && last == 1 ? negated(node->expr)
                                                         : node->expr;
    ExprList *list = quiet_branches < node->next.count ? &needed : &others;
    if (quiet_branches)
      PUSH(*list, condition);
  }
  EACH (Expr, condition, others)
    PUSH(needed, condition);
  return needed;
}

static void assign_on_arrival(Machine *machine, Point *point, Var *var, Expr *value) {
  var->is_of_turn = machine->has_turn = true;
  Node *node = MAKE(Node, .kind = NODE_ASSIGN, .span = point->span);
  PUSH(node->targets, var);
  PUSH(node->values, value);
  PUSH(node->next, point->body);
  point->body = node;
}

static Expr *track_waiting(const Survey *survey, Machine *machine, Loop *loop) {
  static const Inferred boolean = {"bool", "bool", false};
  Span span = loop->stmt->span;
  EACH (Node, call, machine->calls) {
    if (!call->point->body || !is_within(call->point->loop, loop) || !surely_waits(survey, call))
      continue;
    if (!loop->has_waited) {
      loop->has_waited = machine_hidden_var(machine, "has_waited", span);
      loop->has_waited->is_ghost = true;
      loop->has_waited->inferred = &boolean;
      assign_on_arrival(machine, loop->head, loop->has_waited, make_bool(false, span));
    }
    assign_on_arrival(machine, call->point, loop->has_waited, make_bool(true, span));
    for (Loop *inner = call->point->loop; inner != loop; inner = inner->outer)
      PUSH_NEW(inner->modified, loop->has_waited);
  }
  return loop->has_waited ? make_name(loop->has_waited, span) : NULL;
}

// An `ordered for` ends by its form, and a written `decreases` is claimed of every iteration.
static void bound_loop(const Survey *survey, Machine *machine, Loop *loop) {
  NodeList repeats = quiet_repeats(survey, loop, loop->head->body);
  loop->always_waits = !repeats.count;
  if (!repeats.count || loop->stmt->kind == STMT_ORDERED_FOR || loop->stmt->decreases.count)
    return;
  ExprList measure = measure_from_conditions(loop, quiet_conditions(survey, loop));
  VarList snapshots = measure_snapshots(machine, measure);
  for (size_t i = 0; i < measure.count; i++)
    assign_on_arrival(machine, loop->head, snapshots.items[i], measure.items[i]);
  Expr *has_waited = track_waiting(survey, machine, loop);
  Mark blame = {.span = loop->stmt->span,
                .kind = DIAG_ENDING,
                .failure = "this loop may go on for ever without an effect, and so keep `main` from ending",
                .hint = "other tasks run only during an effect: add one, such as `do sleep(0)`, to each way "
                        "round the loop; or say what shrinks with `decreases`; or mark `main` `noreturn`"};
  EACH (Node, repeat, repeats)
    node_precede(repeat, measure_claim(snapshots, measure, has_waited, blame));
}

// ---- Recursion

static NodeList quiet_recursive_calls(const Survey *survey, const Decl *proc) {
  NodeList calls = {0}, nodes = quiet_nodes(survey, machine_of(survey, proc));
  EACH (Node, node, nodes)
    if (node->kind == NODE_DO && !node->is_spawn && HAS(proc->group->members, node->callee->decl))
      PUSH(calls, node);
  return calls;
}

static void bound_recursion(const Survey *survey, const Decl *proc) {
  NodeList calls = quiet_recursive_calls(survey, proc);
  EACH (Node, call, calls) {
    DeclList reached = {0};
    PUSH(reached, call->callee->decl);
    for (size_t i = 0; i < reached.count; i++) {
      NodeList further = quiet_recursive_calls(survey, reached.items[i]);
      EACH (Node, next, further)
        PUSH_NEW(reached, next->callee->decl);
    }
    call->must_descend |= HAS(reached, proc);
    proc->group->is_measured |= call->must_descend;
  }
}

// ---- The procs concerned

// Sorts what `proc` leads to into `by_task`: what the main task may run, and what a spawned one may.
static void find_procs(const Survey *survey, Decl *proc, bool is_spawned, DeclList by_task[2]) {
  if (!proc || proc->kind != DECL_PROC || HAS(by_task[is_spawned], proc))
    return;
  PUSH(by_task[is_spawned], proc);
  EACH (Node, call, machine_of(survey, proc)->calls)
    find_procs(survey, call->callee->decl, is_spawned || call->is_spawn, by_task);
}

void bound_turns(const Program *program, MachineList machines) {
  if (!program->main || program->main->is_noreturn || !program->spawned.count)
    return;
  Survey survey = {.machines = machines};
  find_quiet_procs(&survey);
  DeclList by_task[2] = {0};
  find_procs(&survey, program->main, false, by_task);
  EACH (Decl, proc, by_task[true]) {
    Machine *machine = machine_of(&survey, proc);
    if (!proc->is_noreturn)
      continue;
    bound_recursion(&survey, proc);
    EACH (Loop, loop, machine->loops)
      bound_loop(&survey, machine, loop);
    machine_find_fields(machine);
  }
}
