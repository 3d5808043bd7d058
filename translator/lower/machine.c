#include "lower/machine.h"

#include <string.h>

#include "check/effects.h"
#include "lower/names.h"
#include "lower/walk.h"
#include "support/pool.h"

Var *machine_add_var(Machine *machine, Var *var) {
  if (!var->slot) {
    var->slot = machine->vars.count;
    PUSH(machine->vars, var);
  }
  return var;
}

Var *machine_hidden_var(Machine *machine, const char *name, Span span) {
  return machine_add_var(machine, MAKE(Var, .kind = VAR_HIDDEN, .name = name, .span = span,
                                       .dafny_name = text_format("%s'h%zu", name, machine->vars.count)));
}

void node_precede(Node *node, Node first) {
  PUSH(first.next, pool_copy(node, sizeof *node));
  *node = first;
}

VarList claim_vars(const Claim *claim) {
  VarList all = {0};
  EACH (Stmt, line, claim->lines) {
    VarList named = stmt_vars(line);
    EACH (Var, var, named)
      if (!HAS(claim->relationals, var))
        PUSH_NEW(all, var);
  }
  return all;
}

bool is_loop_head(const Point *point) {
  return point->loop && point->loop->head == point;
}

// ---- Ghosts

static bool make_real(Expr *expr) {
  bool changed = false;
  VarList named = expr_vars(expr);
  EACH (Var, var, named) {
    changed |= var->is_ghost;
    var->is_ghost = false;
  }
  return changed;
}

static bool find_real_uses(const Node *node) {
  if (!node)
    return false;
  bool changed = make_real(node->expr);
  for (size_t i = 0; i < node->values.count; i++)
    if (node->kind == NODE_DO || !node->targets.items[i]->is_ghost)
      changed |= make_real(node->values.items[i]);
  EACH (Node, next, node->next)
    changed |= find_real_uses(next);
  return changed;
}

void machine_find_ghosts(Machine *machine) {
  EACH (Var, var, machine->vars)
    var->is_ghost = var->kind == VAR_RELATIONAL;
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = machine->points.count; i--;)
      changed |= find_real_uses(machine->points.items[i]->body);
  }
}

// ---- Events

static bool is_generic(const Type *type) {
  EACH (Type, argument, type->arguments)
    if (is_generic(argument))
      return true;
  return type->parameter;
}

static bool has_label(const Machine *machine, const char *label) {
  EACH (Event, event, machine->events)
    if (text_equal(event->label, label))
      return true;
  return false;
}

static const Event *event_of(const Program *program, Machine *machine, const Node *call) {
  const char *type_arguments = call->call_type ? strchr(call->call_type->text, '<') : "";
  const Symbol *callee = call->callee;
  EACH (Event, event, machine->events)
    if (event->callee->decl == callee->decl && event->callee->effect == callee->effect &&
        event->is_spawn == call->is_spawn && text_equal(event->type_arguments, type_arguments))
      return event;
  const char *name = name_of_decl(program, callee->name);
  const char *stem = call->is_spawn ? text_format("spawn'%s", name) : name;
  Event *event = MAKE(Event, .callee = callee, .is_spawn = call->is_spawn, .label = stem,
                      .type_arguments = type_arguments);
  for (size_t n = 2; has_label(machine, event->label); n++)
    event->label = text_format("%s'%zu", stem, n);
  if (callee->effect)
    event->answer_type = callee->effect->result_type;
  else if (call->point->answer && *type_arguments && !is_generic(callee->decl->result->type))
    event->answer_type = type_text(program, callee->decl->result->type); // or Dafny writes faulty C#
  else if (call->point->answer)
    event->answer_type = text_format("%s'Result%s", name, type_arguments);
  PUSH(machine->events, event);
  return event;
}

void machine_find_events(const Program *program, Machine *machine) {
  EACH (Node, call, machine->calls) {
    call->event = event_of(program, machine, call);
    Var *answer = call->point->answer;
    if (answer)
      answer->inferred =
          MAKE(Inferred, call->event->answer_type, answer->inferred->base, answer->inferred->is_integer);
  }
}

// ---- Fields: a point keeps the variables that are read, from there on, before they are assigned.

typedef struct {
  Point *point;
  size_t *assignments; // by slot, on the way from the point to the node in hand
  bool changed;
} Liveness;

static void need(Liveness *liveness, VarList vars) {
  Point *point = liveness->point;
  EACH (Var, var, vars) {
    if (var->slot && !liveness->assignments[var->slot] && var != point->answer && !HAS(point->fields, var)) {
      PUSH(point->fields, var);
      liveness->changed = true;
    }
  }
}

static void count_assignments(Liveness *liveness, VarList vars, int change) {
  EACH (Var, var, vars)
    liveness->assignments[var->slot] += (size_t)change;
}

static void find_needs(Liveness *liveness, const Node *node) {
  need(liveness, expr_vars(node->expr));
  EACH (Expr, value, node->values)
    need(liveness, expr_vars(value));
  if (node->claim)
    need(liveness, claim_vars(node->claim));
  if (node->point)
    need(liveness, node->point->fields);
  for (size_t i = 0; i < node->next.count; i++) {
    VarList assigned = LIST_COPY(node->targets);
    if (node->kind == NODE_MATCH)
      pattern_vars(node->patterns.items[i], &assigned);
    count_assignments(liveness, assigned, 1);
    find_needs(liveness, node->next.items[i]);
    count_assignments(liveness, assigned, -1);
  }
}

static void need_for_loops(Liveness *liveness) {
  const Point *point = liveness->point;
  for (const Loop *loop = point->loop; loop; loop = loop->outer)
    need(liveness, loop->snapshots);
  if (!is_loop_head(point))
    return;
  EACH (Claim, claim, point->loop->holds)
    need(liveness, claim_vars(claim));
  EACH (Expr, component, point->loop->measure)
    need(liveness, expr_vars(component));
}

static void sort_by_slot(VarList vars) {
  for (size_t i = 1; i < vars.count; i++) {
    for (size_t k = i; k && vars.items[k]->slot < vars.items[k - 1]->slot; k--) {
      Var *moved = vars.items[k];
      vars.items[k] = vars.items[k - 1];
      vars.items[k - 1] = moved;
    }
  }
}

void machine_find_fields(Machine *machine) {
  Liveness liveness = {.assignments = NEW_ARRAY(size_t, machine->vars.count), .changed = true};
  while (liveness.changed) {
    liveness.changed = false;
    for (size_t i = machine->points.count; i--;) {
      liveness.point = machine->points.items[i];
      need_for_loops(&liveness);
      if (liveness.point->body)
        find_needs(&liveness, liveness.point->body);
    }
  }
  EACH (Point, point, machine->points)
    sort_by_slot(point->fields);
}
