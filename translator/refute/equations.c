#include "refute/equations.h"

#include "lower/walk.h"
#include "refute/evaluate.h"
#include "refute/goals.h"
#include "refute/shape.h"

enum { LIMIT_ROUNDS = 4 };

bool comparison_at(const Expr *formula, size_t index, Comparison *comparison) {
  bool compares = formula->kind == EXPR_CHAIN || formula->kind == EXPR_BINARY;
  if (!compares || index + 1 >= formula->operands.count)
    return false;
  Operator op = formula->kind == EXPR_CHAIN ? formula->chain[index] : formula->op;
  *comparison = (Comparison){op == OP_IFF ? OP_EQUAL : op, formula->operands.items[index],
                             formula->operands.items[index + 1]};
  return true;
}

// ---- Sums

// constant + the sum of scale * hole, over integers or characters. Small enough that no step overflows.
typedef struct {
  bool is_linear;
  Integer constant;
  size_t count;
  struct {
    Hole *hole;
    Integer scale;
  } parts[3];
} Sum;

static bool is_within_bits(Integer number, unsigned bits) {
  return -((Integer)1 << bits) < number && number < ((Integer)1 << bits);
}

// a + factor * b
static Sum sum_added(Sum a, Integer factor, Sum b) {
  if (!a.is_linear || !b.is_linear || !is_within_bits(factor, 32))
    return (Sum){0};
  a.constant += factor * b.constant;
  a.is_linear = is_within_bits(a.constant, 80);
  for (size_t i = 0; i < b.count; i++) {
    size_t at = 0;
    while (at < a.count && a.parts[at].hole != b.parts[i].hole)
      at++;
    if (at == sizeof a.parts / sizeof *a.parts)
      return (Sum){0};
    a.parts[at].scale = (at < a.count ? a.parts[at].scale : 0) + factor * b.parts[i].scale;
    a.parts[at].hole = b.parts[i].hole;
    a.count += at == a.count;
    a.is_linear = a.is_linear && is_within_bits(a.parts[at].scale, 32);
    if (!a.parts[at].scale)
      a.parts[at] = a.parts[--a.count];
  }
  return a;
}

static Sum sum_of_term(const Solver *solver, const Term *term) {
  if (term->kind == TERM_INT || term->kind == TERM_CHAR)
    return (Sum){.is_linear = is_within_bits(term->number, 80), .constant = term->number};
  ShapeKind kind = term->kind == TERM_HOLE ? term->hole->shape->kind : SHAPE_UNKNOWN;
  if ((kind != SHAPE_INT && kind != SHAPE_CHAR && kind != SHAPE_ANY) || term->hole->owner != solver)
    return (Sum){0};
  return (Sum){.is_linear = true, .count = 1, .parts = {{term->hole, 1}}};
}

static Sum sum_of(const Solver *solver, const Expr *expr, const Env *env) {
  const Term *term = evaluate(solver->world, expr, env);
  if (term->kind != TERM_BLOCKED)
    return sum_of_term(solver, term);
  const Sum zero = {.is_linear = true};
  bool negates = expr->kind == EXPR_UNARY && expr->op == OP_NEGATE;
  bool is_arithmetic = expr->kind == EXPR_BINARY && OP_ADD <= expr->op && expr->op <= OP_MULTIPLY;
  if (!negates && !is_arithmetic && expr->kind != EXPR_AS)
    return (Sum){0};
  Sum left = sum_of(solver, expr->operands.items[0], env);
  if (!is_arithmetic)
    return sum_added(zero, negates ? -1 : 1, left);
  Sum right = sum_of(solver, expr->operands.items[1], env);
  if (expr->op != OP_MULTIPLY)
    return sum_added(left, expr->op == OP_ADD ? 1 : -1, right);
  if (!left.is_linear || !right.is_linear || (left.count && right.count))
    return (Sum){0};
  return left.count ? sum_added(zero, right.constant, left) : sum_added(zero, left.constant, right);
}

// ---- Equations

// For `sum = 0`. A hole of no known type may be a character as well as an integer, so it is left alone.
static bool solve_sum(Solver *solver, Sum sum, const Goal *goal) {
  if (!sum.is_linear || sum.count > 1)
    return true;
  if (!sum.count)
    return !sum.constant;
  const Hole *hole = sum.parts[0].hole;
  if (sum.constant % sum.parts[0].scale)
    return false;
  return hole->shape->kind != SHAPE_INT ||
         unify(solver, hole->self, term_int(solver->world, -sum.constant / sum.parts[0].scale), goal);
}

static bool equate(Solver *solver, const Expr *expr, const Term *value, const Goal *goal);

// For `front + back = whole`, on sequences.
static bool solve_concatenation(Solver *solver, const Expr *sum, const Term *whole, const Goal *goal) {
  World *world = solver->world;
  const Expr *front = sum->operands.items[0], *back = sum->operands.items[1];
  const Term *known = evaluate(world, front, goal->env);
  bool is_front = known->kind == TERM_SEQ;
  known = is_front ? known : evaluate(world, back, goal->env);
  if (known->kind != TERM_SEQ || known->count > whole->count)
    return known->kind != TERM_SEQ;
  size_t cut = is_front ? known->count : whole->count - known->count;
  return equate(solver, front, term_slice(world, whole, 0, cut), goal) &&
         equate(solver, back, term_slice(world, whole, cut, whole->count), goal);
}

static bool equate(Solver *solver, const Expr *expr, const Term *value, const Goal *goal) {
  World *world = solver->world;
  const Term *own = evaluate(world, expr, goal->env);
  if (own->kind != TERM_BLOCKED)
    return !is_value(own) || unify(solver, own, value, goal);
  if (is_binary(expr, OP_ADD) && value->kind == TERM_SEQ)
    return solve_concatenation(solver, expr, value, goal);
  if (expr->kind != EXPR_MULTISET_OF || value->kind != TERM_MULTISET)
    return true;
  const Term *items = evaluate(world, expr->operands.items[0], goal->env);
  if (items->kind == TERM_HOLE && items->hole->length)
    return unify(solver, items->hole->length, term_int(world, value->count), goal);
  return items->kind != TERM_SEQ || items->count == value->count;
}

static Sum difference(const Solver *solver, Comparison comparison, const Env *env) {
  Sum left = sum_of(solver, comparison.left, env);
  return left.is_linear ? sum_added(left, -1, sum_of(solver, comparison.right, env)) : left;
}

bool solve_equations(Solver *solver, const Goal *goal) {
  Comparison link;
  for (size_t i = 0; comparison_at(goal->expr, i, &link); i++) {
    if (link.op != OP_EQUAL)
      continue;
    const Term *left = evaluate(solver->world, link.left, goal->env);
    const Term *right = evaluate(solver->world, link.right, goal->env);
    bool may_hold = is_value(left) && is_value(right) ? unify(solver, left, right, goal)
                    : is_value(left)                  ? equate(solver, link.right, left, goal)
                    : is_value(right)                 ? equate(solver, link.left, right, goal)
                                                      : true;
    if (!may_hold)
      return false;
    if (term_obstacle(left, right) && !solve_sum(solver, difference(solver, link, goal->env), goal))
      return false;
  }
  return true;
}

// ---- Limits

// That `sum` is at most 0.
typedef struct Inequality {
  Sum sum;
  const Goal *reason;
  const struct Inequality *next;
} Inequality;

static Integer floor_quotient(Integer a, Integer divisor) {
  return a / divisor - (a % divisor < 0);
}

// Limits one part by the least that the others can come to.
static void tighten(const Inequality *inequality, size_t index) {
  const Sum *sum = &inequality->sum;
  Integer room = -sum->constant;
  for (size_t i = 0; i < sum->count; i++) {
    Limit least = sum->parts[i].scale > 0 ? sum->parts[i].hole->low : sum->parts[i].hole->high;
    if (i != index && !least.is_set)
      return;
    room -= i == index ? 0 : sum->parts[i].scale * least.number;
  }
  Integer scale = sum->parts[index].scale;
  Limit *limit = scale > 0 ? &sum->parts[index].hole->high : &sum->parts[index].hole->low;
  Integer number = scale > 0 ? floor_quotient(room, scale) : -floor_quotient(room, -scale);
  bool is_tighter = !limit->is_set || (scale > 0 ? number < limit->number : number > limit->number);
  if (is_tighter && is_within_bits(number, 80))
    *limit = (Limit){true, number, inequality->reason};
}

// A hole of no known type is an integer if it is ordered against one.
static bool is_about_numbers(const Solver *solver, Comparison link, const Sum *sum, const Env *env) {
  bool is_vague = false;
  for (size_t i = 0; i < sum->count; i++)
    is_vague |= sum->parts[i].hole->shape->kind == SHAPE_ANY;
  if (!is_vague)
    return true;
  const Term *sides[] = {evaluate(solver->world, link.left, env), evaluate(solver->world, link.right, env)};
  for (size_t i = 0; i < 2; i++) {
    const Term *other = sides[1 - i];
    bool is_integer =
        other->kind == TERM_INT || (other->kind == TERM_HOLE && other->hole->shape->kind == SHAPE_INT);
    if (sides[i]->kind == TERM_HOLE && sides[i]->hole->shape->kind == SHAPE_ANY && is_integer) {
      sides[i]->hole->shape = &INT_SHAPE;
      return true;
    }
  }
  return false;
}

static const Inequality *add_inequalities(Solver *solver, const Goal *goal, const Inequality *list) {
  Comparison link;
  for (size_t i = 0; comparison_at(goal->expr, i, &link); i++) {
    bool is_ordering = OP_LESS <= link.op && link.op <= OP_AT_LEAST;
    Sum sum = is_ordering || link.op == OP_EQUAL ? difference(solver, link, goal->env) : (Sum){0};
    if (!sum.is_linear || !is_about_numbers(solver, link, &sum, goal->env))
      continue;
    const Sum margin = {.is_linear = true, .constant = link.op == OP_LESS || link.op == OP_GREATER};
    if (link.op != OP_GREATER && link.op != OP_AT_LEAST)
      list = SCRATCH(solver->world, Inequality, sum_added(margin, 1, sum), goal, list);
    if (link.op != OP_LESS && link.op != OP_AT_MOST)
      list = SCRATCH(solver->world, Inequality, sum_added(margin, -1, sum), goal, list);
    for (size_t k = 0; k < sum.count; k++)
      sum.parts[k].hole->is_needed |= goal_is_active(goal);
  }
  return list;
}

void find_limits(Solver *solver, const Goal *goals) {
  const Inequality *list = NULL;
  for (const Goal *goal = goals; goal; goal = goal->next)
    if (goal->kind == GOAL_FORMULA && goal->obstacle && goal->obstacle->kind == TERM_BLOCKED)
      list = add_inequalities(solver, goal, list);
  for (int round = 0; round < LIMIT_ROUNDS; round++)
    for (const Inequality *inequality = list; inequality; inequality = inequality->next)
      for (size_t i = 0; inequality->sum.is_linear && i < inequality->sum.count; i++)
        tighten(inequality, i);
}
