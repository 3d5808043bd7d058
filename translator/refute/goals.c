#include "refute/goals.h"

#include "lower/walk.h"
#include "refute/binders.h"
#include "refute/calls.h"
#include "refute/equations.h"
#include "refute/evaluate.h"
#include "refute/shape.h"

enum { LONGEST_SEQUENCE = 2000, MOST_NESTED_RELS = 60 };

void goal_pose(Solver *solver, Goal goal) {
  Goal *posed = world_copy(solver->world, &goal, sizeof goal);
  posed->next = NULL;
  posed->obstacle = NULL;
  *(solver->posed ? &solver->last_posed->next : &solver->posed) = posed;
  solver->last_posed = posed;
}

void goal_pose_part(Solver *solver, const Goal *whole, const Expr *part, const Env *env) {
  goal_pose(solver, (Goal){.kind = GOAL_FORMULA,
                           .expr = part,
                           .env = env,
                           .term = whole->term,
                           .caller = whole->caller,
                           .is_tentative = whole->is_tentative});
}

bool goal_is_active(const Goal *goal) {
  return goal->kind <= GOAL_FORMULA && !goal->term && goal->obstacle && goal->obstacle->kind == TERM_BLOCKED;
}

// ---- Holes

const Term *hole_new(Solver *solver, Hole place) {
  World *world = solver->world;
  Hole *hole = world_copy(world, &place, sizeof place);
  hole->self = SCRATCH(world, Term, .kind = TERM_HOLE, .hole = hole);
  hole->owner = solver;
  for (hole->shape = hole->declared; hole->shape->kind == SHAPE_SUBSET;
       hole->shape = shape_base(world, hole->shape)) {
    const Expr *constraint = hole->shape->declared->decl->value;
    if (constraint)
      goal_pose_part(solver, &(Goal){.term = hole->self}, constraint,
                     shape_env(world, hole->shape, hole->self));
  }
  if (hole->shape->kind == SHAPE_SEQ)
    hole->length = hole_new(solver, (Hole){.declared = &INT_SHAPE, .parent = hole, .is_length = true});
  goal_pose(solver, (Goal){.kind = GOAL_HOLE, .term = hole->self});
  return hole->self;
}

static bool holds_hole(World *world, const Term *term, const Term *hole) {
  term = term_resolved(term);
  for (size_t i = 0; has_items(term) && i < term->count; i++)
    if (world->steps-- <= 0 || holds_hole(world, term->items[i], hole))
      return true;
  return term == hole;
}

static bool fill(Solver *solver, const Term *empty, const Term *value, const Goal *reason) {
  if (empty->kind != TERM_HOLE || empty->hole->owner != solver || holds_hole(solver->world, value, empty))
    return false;
  Hole *hole = empty->hole;
  hole->value = shape_mark(solver->world, hole->declared, value);
  hole->filler = reason;
  hole->was_chosen = false;
  hole->filled_before = solver->filled;
  solver->filled = hole;
  solver->changes++;
  return true;
}

static bool is_vague(const Shape *shape) {
  for (size_t i = 0; i < shape->count; i++)
    if (is_vague(shape->arguments[i]))
      return true;
  return shape->kind == SHAPE_ANY;
}

// Of two holes, the one that stays empty should have a type to draw values from, and a name to show.
static bool yields_to(const Hole *hole, const Hole *other) {
  return is_vague(hole->shape) != is_vague(other->shape) ? is_vague(hole->shape) : hole > other;
}

bool unify(Solver *solver, const Term *a, const Term *b, const Goal *reason) {
  a = term_resolved(a);
  b = term_resolved(b);
  if (a == b || solver->world->steps-- <= 0)
    return true;
  if (a->kind == TERM_HOLE && b->kind == TERM_HOLE && yields_to(b->hole, a->hole) &&
      fill(solver, b, a, reason))
    return true;
  if (fill(solver, a, b, reason) || fill(solver, b, a, reason))
    return true;
  if (is_false(term_equal(solver->world, a, b)))
    return false;
  for (size_t i = 0; has_items(a) && a->kind == b->kind && a->count == b->count && i < a->count; i++)
    if (!unify(solver, a->items[i], b->items[i], reason))
      return false;
  return true;
}

// ---- Posing

static void pose_block(Solver *solver, const Goal *whole, const Block *block, const Env *env) {
  EACH (Var, var, block->relationals)
    (void)solver_variable(solver, var, &env);
  EACH (Stmt, line, block->lines)
    goal_pose(solver, (Goal){.kind = GOAL_LINE, .line = line, .env = env, .caller = whole->caller});
}

const Term *solver_variable(Solver *solver, const Var *var, const Env **env) {
  const Shape *shape = shape_of_var(solver->world, var, (*env)->frame);
  const Term *hole = hole_new(solver, (Hole){.declared = shape, .name = var->name});
  *env = env_bind(solver->world, *env, var, hole);
  return hole;
}

void solver_claim(Solver *solver, const Expr *formula, const Env *env) {
  goal_pose_part(solver, &(Goal){0}, formula, env);
}

void solver_claim_line(Solver *solver, const Stmt *line, const Env *env) {
  goal_pose(solver, (Goal){.kind = GOAL_LINE, .line = line, .env = env});
}

void solver_claim_block(Solver *solver, const Block *block, const Env *env) {
  pose_block(solver, &(Goal){0}, block, env);
}

// Each value goes into a hole of the callee's, whose type then constrains it.
const Term *solver_claim_call(Solver *solver, const Goal *caller, const Decl *callee, const Term *arguments,
                              const Term *output) {
  const Env *env = env_new(solver->world, (Frame){.decl = callee});
  for (size_t i = 0; i < callee->parameters.count; i++) {
    const Term *parameter = solver_variable(solver, callee->parameters.items[i], &env);
    if (arguments)
      (void)unify(solver, parameter, arguments->items[i], caller);
  }
  const Goal inside = {.caller = caller};
  EACH (Expr, clause, callee->requires)
    goal_pose_part(solver, &inside, clause, env);
  const Term *result = solver_variable(solver, callee->result, &env);
  if (output)
    (void)unify(solver, result, output, caller);
  pose_block(solver, &inside, callee->body, env);
  return result;
}

// ---- Advancing

static size_t nesting_of(const Goal *goal) {
  return goal->caller ? 1 + nesting_of(goal->caller) : 0;
}

// A fault in a callee or a type is reported there.
static Progress meet_obstacle(Solver *solver, Goal *goal, const Term *obstacle) {
  if (obstacle->kind == TERM_EXCLUDED)
    return GOAL_FAILS;
  bool is_own = !goal->caller && !goal->term && !goal->is_tentative;
  bool is_kept = obstacle->kind == TERM_BLOCKED || (obstacle->kind == TERM_FAULT && is_own);
  goal->obstacle = is_kept ? obstacle : &UNKNOWN;
  if (obstacle->kind != TERM_CHOICE || nesting_of(goal) >= MOST_NESTED_RELS)
    return GOAL_WAITS;
  const Term *output = solver_claim_call(solver, goal, called_routine(obstacle->call), obstacle, NULL);
  goal->env = SCRATCH(solver->world, Env, .call = obstacle->call, .value = output, .frame = goal->env->frame,
                      .outer = goal->env);
  goal->obstacle = NULL;
  return goal_advance(solver, goal);
}

static Progress judge(Solver *solver, Goal *goal, const Term *truth) {
  if (truth->kind == TERM_BOOL)
    return is_true(truth) ? GOAL_IS_MET : GOAL_FAILS;
  return meet_obstacle(solver, goal, truth);
}

static void note_gap(Solver *solver, const Goal *goal, const Block *branch, Span span) {
  Goal gap = *goal;
  gap.kind = GOAL_GAP;
  gap.branch = branch;
  gap.span = span;
  if (solver->notes_gaps && !goal->term)
    goal_pose(solver, gap);
}

static Progress advance_disjunction(Solver *solver, Goal *goal) {
  const Term *left = evaluate_needed(solver->world, goal->expr->operands.items[0], goal->env);
  if (is_false(left)) {
    const Expr *right = goal->expr->operands.items[1];
    if (is_false(evaluate(solver->world, right, goal->env)))
      return GOAL_FAILS;
    goal_pose_part(solver, goal, right, goal->env);
    return GOAL_IS_MET;
  }
  if (is_true(left) || left->kind == TERM_FAULT)
    return judge(solver, goal, left);
  goal->is_disjunction = true;
  goal->obstacle = left->kind == TERM_BLOCKED ? left : SCRATCH(solver->world, Term, .kind = TERM_BLOCKED);
  return GOAL_WAITS;
}

static Progress advance_forall(Solver *solver, Goal *goal) {
  World *world = solver->world;
  const Solver *instances = binder_instances(world, goal->expr, goal->env, SIZE_MAX);
  if (instances->obstacle)
    return meet_obstacle(solver, goal, instances->obstacle);
  for (size_t i = 0; i < instances->found.count; i++)
    goal_pose_part(solver, goal, goal->expr->operands.items[1],
                   binder_env(world, goal->expr, goal->env, instances->found.items[i]));
  return instances->is_complete ? GOAL_IS_MET : meet_obstacle(solver, goal, &UNKNOWN);
}

static Progress advance_formula(Solver *solver, Goal *goal) {
  const Expr *expr = goal->expr;
  const Env *env = goal->env;
  if (is_binary(expr, OP_OR))
    return advance_disjunction(solver, goal);
  if (expr->kind == EXPR_FORALL)
    return advance_forall(solver, goal);
  if (is_binary(expr, OP_AND) || expr->kind == EXPR_EXISTS) {
    EACH (Var, var, expr->vars)
      (void)solver_variable(solver, var, &env);
    EACH (Expr, part, expr->operands)
      if (part)
        goal_pose_part(solver, goal, part, env);
    return GOAL_IS_MET;
  }
  if (is_guarded_form(expr)) {
    const Term *obstacle = evaluate_guard(solver->world, &expr, &env);
    if (obstacle)
      return meet_obstacle(solver, goal, obstacle);
    if (expr)
      goal_pose_part(solver, goal, expr, env);
    else
      note_gap(solver, goal, NULL, goal->expr->span);
    return GOAL_IS_MET;
  }
  const Term *truth = evaluate_needed(solver->world, expr, env);
  if (truth->kind != TERM_BLOCKED)
    return judge(solver, goal, truth);
  goal->obstacle = truth;
  return solve_equations(solver, goal) ? GOAL_WAITS : GOAL_FAILS;
}

// In a proc, a constraint lies dormant while a variable that it names has no value.
static bool is_dormant(const World *world, const Expr *expr, const Env *env) {
  if (!expr)
    return false;
  const Env *link = expr->kind == EXPR_NAME && expr->var ? env_find(world, env, expr->var) : NULL;
  EACH (Expr, operand, expr->operands)
    if (is_dormant(world, operand, env))
      return true;
  return link && !link->value;
}

static Progress advance_line(Solver *solver, Goal *goal) {
  World *world = solver->world;
  const Stmt *line = goal->line;
  const Env *env = goal->env;
  if (env->frame->decl->kind == DECL_PROC &&
      (is_dormant(world, line->expr, env) || is_dormant(world, line->limit, env)))
    return GOAL_IS_MET;
  if (line->kind == STMT_CONSTRAINT) {
    goal_pose_part(solver, goal, line->expr, env);
    return GOAL_IS_MET;
  }
  const Term *head = line->kind == STMT_FOR     ? evaluate_items(world, line, env)
                     : line->kind == STMT_MATCH ? evaluate_cases(world, line->expr, line->patterns, &env)
                                                : evaluate_needed(world, line->expr, env);
  if (!is_value(head))
    return meet_obstacle(solver, goal, head);
  if (line->kind == STMT_FOR) {
    for (size_t i = 0; i < head->count && world->steps > 0; i++)
      pose_block(solver, goal, line->blocks.items[0], env_bind(world, env, line->var, head->items[i]));
    return GOAL_IS_MET;
  }
  size_t taken = line->kind == STMT_MATCH ? (size_t)head->number : !head->number;
  const Block *branch = taken < line->blocks.count ? line->blocks.items[taken] : NULL;
  note_gap(solver, goal, branch, line->kind == STMT_MATCH ? line->patterns.items[taken]->span : line->span);
  if (branch)
    pose_block(solver, goal, branch, env);
  return GOAL_IS_MET;
}

// A sequence whose length is known becomes that many holes.
static Progress lay_out(Solver *solver, Goal *goal, Hole *hole) {
  const Term *length = term_resolved(hole->length);
  if (length->kind != TERM_INT)
    return GOAL_WAITS;
  if (length->number < 0)
    return GOAL_FAILS;
  if (length->number > LONGEST_SEQUENCE)
    return meet_obstacle(solver, goal, &UNKNOWN);
  Term *items = term_list(solver->world, TERM_SEQ, (size_t)length->number);
  for (size_t i = 0; i < items->count; i++)
    items->items[i] =
        hole_new(solver, (Hole){.declared = hole->shape->arguments[0], .parent = hole, .index = i});
  (void)fill(solver, hole->self, items, NULL);
  return GOAL_IS_MET;
}

static Progress advance_hole(Solver *solver, Goal *goal) {
  Hole *hole = goal->term->hole;
  if (!hole->value)
    return hole->length ? lay_out(solver, goal, hole) : GOAL_WAITS;
  const Term *value = term_resolved(goal->term);
  if (hole->length) {
    const Term *length = operate_size((Site){.world = solver->world}, value);
    if (!is_value(length))
      return meet_obstacle(solver, goal, length);
    if (!unify(solver, hole->length, length, hole->filler))
      return GOAL_FAILS;
    const Term *agrees = term_equal(solver->world, hole->length, length);
    if (!is_true(agrees))
      return judge(solver, goal, agrees);
  }
  return judge(solver, goal, shape_fits(solver->world, hole->shape, value));
}

static Progress advance_gathering(Solver *solver, Goal *goal) {
  ShapeKind kind = goal->term->hole->shape->kind;
  const Term *collection = term_collect(solver->world,
                                        kind == SHAPE_SET   ? TERM_SET
                                        : kind == SHAPE_MAP ? TERM_MAP
                                                            : TERM_MULTISET,
                                        goal->source);
  if (!is_value(collection))
    return meet_obstacle(solver, goal, collection);
  return unify(solver, goal->term, collection, NULL) ? GOAL_IS_MET : GOAL_FAILS;
}

Progress goal_advance(Solver *solver, Goal *goal) {
  if (goal->obstacle && goal->obstacle->kind != TERM_BLOCKED)
    return GOAL_WAITS;
  switch (goal->kind) {
  case GOAL_LINE:
    return advance_line(solver, goal);
  case GOAL_FORMULA:
    return advance_formula(solver, goal);
  case GOAL_HOLE:
    return advance_hole(solver, goal);
  case GOAL_GATHER:
    return advance_gathering(solver, goal);
  case GOAL_GAP:
    break;
  }
  return GOAL_WAITS;
}
