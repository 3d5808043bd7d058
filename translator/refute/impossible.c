// A variable that has no link in an Env evaluates to unknown, which here stands for any value.
#include "refute/impossible.h"

#include "lower/walk.h"
#include "refute/calls.h"
#include "refute/equations.h"
#include "refute/evaluate.h"

enum { MOST_UNFOLDINGS = 4 };

typedef struct {
  World *world;
  const Env *env;
  size_t unfoldings;
} Reasoning;

static bool cannot_hold(Reasoning here, const Expr *formula);
static bool cannot_equal(Reasoning here, const Expr *expr, const Term *value);
static bool block_cannot_hold(Reasoning here, const Block *block);

// A fault proves nothing: the operand may lie in a branch that is not taken.
static const Term *value_or_unknown(Reasoning here, const Expr *expr) {
  const Term *value = evaluate(here.world, expr, here.env);
  return is_value(value) ? value : &UNKNOWN;
}

static bool call_cannot_give(Reasoning here, const Expr *call, const Term *value) {
  const Declared *callee = callee_of(here.world, call, here.env);
  const Decl *decl = callee ? callee->decl : NULL;
  if (!decl || !decl->result || decl->parameters.count + 1 != call->operands.count || call->labels.count ||
      here.unfoldings == MOST_UNFOLDINGS)
    return false;
  Term *arguments = term_list(here.world, TERM_DATA, decl->parameters.count);
  for (size_t i = 0; i < arguments->count; i++)
    arguments->items[i] = value_or_unknown(here, call->operands.items[i + 1]);
  const Env *env = env_of_call(here.world, decl, callee->origin, arguments);
  Reasoning inside = {here.world, env_bind(here.world, env, decl->result, value), here.unfoldings + 1};
  if (callee->origin == ORIGIN_PRELUDE || HAS(here.world->promised, decl))
    EACH (Expr, clause, decl->ensures)
      if (cannot_hold(inside, clause))
        return true;
  if (decl->body)
    return block_cannot_hold(inside, decl->body);
  inside.env = env;
  return cannot_equal(inside, decl->value, value);
}

// For `known + rest` or `rest + known`, on sequences.
static bool cannot_join_to(Reasoning here, const Term *known, bool is_front, const Expr *rest,
                           const Term *whole) {
  if (known->count > whole->count)
    return true;
  size_t cut = is_front ? known->count : whole->count - known->count;
  const Term *front = term_slice(here.world, whole, 0, cut);
  const Term *back = term_slice(here.world, whole, cut, whole->count);
  return is_false(term_equal(here.world, known, is_front ? front : back)) ||
         cannot_equal(here, rest, is_front ? back : front);
}

static bool cannot_come_to(Reasoning here, const Expr *expr, const Term *value) {
  const Term *known = value_or_unknown(here, expr->operands.items[0]);
  bool is_left = known->kind == value->kind;
  known = is_left ? known : value_or_unknown(here, expr->operands.items[1]);
  const Expr *rest = expr->operands.items[is_left];
  if (known->kind == TERM_SEQ && value->kind == TERM_SEQ)
    return cannot_join_to(here, known, is_left, rest, value);
  if (known->kind != TERM_INT || value->kind != TERM_INT)
    return false;
  Site site = {here.world, expr, here.env};
  known = term_int(here.world, known->number);
  value = term_int(here.world, value->number);
  if (expr->op == OP_MULTIPLY) {
    const Term *remainder = operate(site, OP_MODULO, value, known);
    return remainder->kind == TERM_INT &&
           (remainder->number || cannot_equal(here, rest, operate(site, OP_DIVIDE, value, known)));
  }
  return cannot_equal(here, rest,
                      expr->op == OP_ADD ? operate(site, OP_SUBTRACT, value, known)
                      : is_left          ? operate(site, OP_SUBTRACT, known, value)
                                         : operate(site, OP_ADD, value, known));
}

static bool cannot_equal(Reasoning here, const Expr *expr, const Term *value) {
  if (!is_value(value) || value->kind == TERM_HOLE || here.world->steps <= 0)
    return false;
  const Term *own = value_or_unknown(here, expr);
  if (is_value(own))
    return is_false(term_equal(here.world, own, value));
  Expr **operands = expr->operands.items;
  if (expr->kind == EXPR_IF) {
    const Term *condition = value_or_unknown(here, operands[0]);
    return (is_false(condition) || cannot_equal(here, operands[1], value)) &&
           (is_true(condition) || cannot_equal(here, operands[2], value));
  }
  if (expr->kind == EXPR_SEQ && value->kind == TERM_SEQ)
    return expr->operands.count != value->count;
  if (expr->kind == EXPR_BINARY && OP_ADD <= expr->op && expr->op <= OP_MULTIPLY)
    return cannot_come_to(here, expr, value);
  return expr->kind == EXPR_CALL && call_cannot_give(here, expr, value);
}

static bool cannot_hold(Reasoning here, const Expr *formula) {
  const Term *truth = value_or_unknown(here, formula);
  if (truth->kind == TERM_BOOL)
    return is_false(truth);
  Expr **operands = formula->operands.items;
  if (is_binary(formula, OP_AND))
    return cannot_hold(here, operands[0]) || cannot_hold(here, operands[1]);
  if (is_binary(formula, OP_OR))
    return cannot_hold(here, operands[0]) && cannot_hold(here, operands[1]);
  Comparison link;
  for (size_t i = 0; comparison_at(formula, i, &link); i++)
    if (link.op == OP_EQUAL && (cannot_equal(here, link.left, value_or_unknown(here, link.right)) ||
                                cannot_equal(here, link.right, value_or_unknown(here, link.left))))
      return true;
  return false;
}

static bool line_cannot_hold(Reasoning here, const Stmt *line) {
  if (line->kind == STMT_CONSTRAINT)
    return cannot_hold(here, line->expr);
  if (line->kind == STMT_FOR) {
    const Term *items = evaluate_items(here.world, line, here.env);
    for (size_t i = 0; is_value(items) && i < items->count; i++) {
      Reasoning inside = {here.world, env_bind(here.world, here.env, line->var, items->items[i]),
                          here.unfoldings};
      if (block_cannot_hold(inside, line->blocks.items[0]))
        return true;
    }
    return false;
  }
  const Term *condition = line->kind == STMT_IF ? value_or_unknown(here, line->expr) : &UNKNOWN;
  for (size_t i = 0; i < (line->kind == STMT_IF ? 2 : line->blocks.count); i++) {
    bool may_be_taken = i ? !is_true(condition) : !is_false(condition);
    if (may_be_taken && (i >= line->blocks.count || !block_cannot_hold(here, line->blocks.items[i])))
      return false;
  }
  return true;
}

static bool block_cannot_hold(Reasoning here, const Block *block) {
  if (block)
    EACH (Stmt, line, block->lines)
      if (line_cannot_hold(here, line))
        return true;
  return false;
}

// A proc's compound line may hold dormant ones, which need not be true.
bool goal_is_impossible(World *world, const Goal *goal) {
  Reasoning here = {world, goal->env, 0};
  if (goal->kind == GOAL_FORMULA)
    return cannot_hold(here, goal->expr);
  return goal->env->frame->decl->kind != DECL_PROC && line_cannot_hold(here, goal->line);
}
