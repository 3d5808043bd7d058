#include "refute/evaluate.h"

#include <string.h>

#include "lower/walk.h"
#include "refute/binders.h"
#include "refute/calls.h"
#include "refute/operators.h"
#include "refute/shape.h"
#include "refute/solver.h"
#include "support/text.h"

enum { MOST_DEPTH = 1200, MOST_ITEMS = 5000 };

// ---- Literals

static const Term *number_of(World *world, const char *text) {
  static const char digits[] = "0123456789abcdef";
  int base = text_starts_with(text, "0x") ? 16 : 10;
  Integer number = 0;
  for (text += base == 16 ? 2 : 0; *text; text++) {
    const char *digit = strchr(digits, *text | 0x20);
    if (*text != '_' && (!digit || digit - digits >= base || __builtin_mul_overflow(number, base, &number) ||
                         __builtin_add_overflow(number, digit - digits, &number)))
      return &UNKNOWN;
  }
  return term_int(world, number);
}

static const Term *quoted(World *world, const Expr *literal) {
  bool is_text = literal->kind == EXPR_CHAR || literal->kind == EXPR_STRING;
  const Shape *shape = is_text ? &STRING_SHAPE
                               : shape_of_type(world, library_read_type(world->library, "bytes"),
                                               &(Frame){.origin = ORIGIN_PRELUDE});
  if (shape->kind != SHAPE_SEQ || literal->unit_count > MOST_ITEMS)
    return &UNKNOWN;
  Term *units = term_list(world, TERM_SEQ, literal->unit_count);
  units->shape = shape;
  for (size_t i = 0; i < literal->unit_count; i++)
    units->items[i] = SCRATCH(world, Term, .kind = is_text ? TERM_CHAR : TERM_INT,
                              .shape = is_text ? NULL : shape->arguments[0], .number = literal->units[i]);
  return literal->kind == EXPR_CHAR || literal->kind == EXPR_BYTE ? units->items[0] : units;
}

const Term *evaluate_literal(World *world, const Expr *literal) {
  if (literal->kind == EXPR_BOOL)
    return term_bool(text_equal(literal->name, "true"));
  return literal->kind == EXPR_NUMBER ? number_of(world, literal->name) : quoted(world, literal);
}

// ---- Patterns

static const Term *matches(World *world, const Pattern *pattern, const Term *value, const Env **env);

static const Term *matches_parts(World *world, const Pattern *pattern, const Term *value, const Env **env) {
  value = term_needed(world, value);
  if (value->kind != TERM_DATA)
    return is_value(value) ? &UNKNOWN : value;
  if (value->constructor && pattern->name && !text_equal(value->constructor->name, pattern->name))
    return term_bool(false);
  const Term *fits = value->count == pattern->arguments.count ? term_bool(true) : &UNKNOWN;
  for (size_t i = 0; i < value->count && is_true(fits); i++)
    fits = matches(world, pattern->arguments.items[i], value->items[i], env);
  return fits;
}

// In Dafny text, nothing has yet told a bare constructor or const from a variable.
static const Term *matches_name(World *world, const Pattern *pattern, const Term *value, const Env **env) {
  Origin origin = (*env)->frame->origin;
  const Declared *named =
      origin == ORIGIN_PROGRAM ? NULL : library_term(world->library, origin, pattern->var->name);
  if (named && named->decl->kind == DECL_CONST)
    return &UNKNOWN;
  if (origin != ORIGIN_PROGRAM && !is_value(value = term_needed(world, value)))
    return value;
  if (origin != ORIGIN_PROGRAM && value->kind == TERM_DATA && value->constructor)
    EACH (Constructor, constructor, value->datatype->decl->constructors)
      if (text_equal(constructor->name, pattern->var->name))
        return matches_parts(world, pattern, value, env);
  *env = env_bind(world, *env, pattern->var, value);
  return term_bool(true);
}

static const Term *matches(World *world, const Pattern *pattern, const Term *value, const Env **env) {
  const Term *fits = term_bool(false);
  switch (pattern->kind) {
  case PATTERN_VARIABLE:
    return matches_name(world, pattern, value, env);
  case PATTERN_LITERAL:
    return term_equal(world, evaluate(world, pattern->literal, *env), value);
  case PATTERN_ALTERNATIVES:
    for (size_t i = 0; i < pattern->arguments.count && is_false(fits); i++)
      fits = matches(world, pattern->arguments.items[i], value, env);
    return fits;
  case PATTERN_CONSTRUCTOR:
  case PATTERN_TUPLE:
    break;
  }
  if (!pattern->symbol || pattern->symbol->kind == SYMBOL_CONSTRUCTOR)
    return matches_parts(world, pattern, value, env);
  Expr constant = {.kind = EXPR_NAME, .name = pattern->name, .symbol = pattern->symbol};
  return term_equal(world, evaluate(world, &constant, *env), value);
}

const Term *evaluate_cases(World *world, const Expr *subject, PatternList patterns, const Env **env) {
  const Term *value = evaluate(world, subject, *env);
  if (!is_value(value))
    return value;
  for (size_t i = 0; i < patterns.count; i++) {
    const Env *inner = *env;
    const Term *fits = matches(world, patterns.items[i], value, &inner);
    if (is_true(fits))
      *env = inner;
    if (!is_false(fits))
      return is_true(fits) ? term_int(world, i) : fits;
  }
  return fault_at((Site){world, subject, *env}, FAULT_CASE, TUPLE(world, value));
}

// ---- Forms that evaluate only some of their operands

static const Term *bind_let(World *world, const Expr *let, const Env **env) {
  const Env *outer = *env;
  for (size_t i = 0; i < let->patterns.count; i++) {
    const Pattern *pattern = let->patterns.items[i];
    const Term *value = evaluate(world, let->operands.items[i], outer);
    if (pattern->var && pattern->var->type)
      value = shape_admit(world, shape_of_var(world, pattern->var, outer->frame), value,
                          let->operands.items[i], outer);
    // In Dafny text, a variable that cannot be evaluated may be one that only a proof reads.
    if (value->kind == TERM_UNKNOWN && pattern->var && outer->frame->origin != ORIGIN_PROGRAM) {
      *env = env_bind(world, *env, pattern->var, value);
      continue;
    }
    const Term *fits = is_value(value) ? matches(world, pattern, value, env) : value;
    if (!is_true(fits))
      return is_false(fits) ? &UNKNOWN : fits;
  }
  return NULL;
}

bool is_guarded_form(const Expr *expr) {
  return expr->kind == EXPR_IF || expr->kind == EXPR_MATCH || expr->kind == EXPR_LET ||
         is_binary(expr, OP_IMPLIES) || is_binary(expr, OP_EXPLIES);
}

const Term *evaluate_guard(World *world, const Expr **expr, const Env **env) {
  const Expr *form = *expr;
  Expr **operands = form->operands.items;
  if (form->kind == EXPR_LET) {
    *expr = LAST(form->operands);
    return bind_let(world, form, env);
  }
  if (form->kind == EXPR_MATCH) {
    const Term *position = evaluate_cases(world, operands[0], form->patterns, env);
    *expr = is_value(position) ? operands[position->number + 1] : form;
    return term_obstacle(NULL, position);
  }
  size_t guard = is_binary(form, OP_EXPLIES);
  const Term *holds = evaluate_needed(world, operands[guard], *env);
  if (holds->kind != TERM_BOOL)
    return is_value(holds) ? &UNKNOWN : holds;
  *expr = is_true(holds) ? operands[1 - guard] : form->kind == EXPR_IF ? operands[2] : NULL;
  return NULL;
}

static const Term *evaluate_guarded(World *world, const Expr *expr, const Env *env) {
  const Term *obstacle = evaluate_guard(world, &expr, &env);
  return obstacle ? obstacle : expr ? evaluate(world, expr, env) : term_bool(true);
}

static const Term *evaluate_logic(World *world, const Expr *expr, const Env *env) {
  const Term *left = evaluate_needed(world, expr->operands.items[0], env);
  if (left->kind != TERM_BOOL)
    return is_value(left) ? &UNKNOWN : left;
  return is_true(left) == (expr->op == OP_OR) ? left : evaluate(world, expr->operands.items[1], env);
}

static const Term *evaluate_chain(Site site) {
  ExprList operands = site.expr->operands;
  const Term *left = evaluate(site.world, operands.items[0], site.env), *holds = term_bool(true);
  for (size_t i = 1; i < operands.count && is_true(holds); i++) {
    Operator op = site.expr->chain[i - 1];
    const Term *right = evaluate(site.world, operands.items[i], site.env);
    const Term *obstacle = op == OP_DISJOINT ? &UNKNOWN : term_obstacle(left, right);
    holds = obstacle ? obstacle : operate(site, op, left, right);
    left = right;
  }
  return holds;
}

static const Term *evaluate_old(World *world, const Expr *operand, const Env *env) {
  const Env *present = world->globals;
  world->globals = world->old_globals;
  const Term *value = evaluate(world, operand, env);
  world->globals = present;
  return value;
}

// ---- Forms that evaluate them all

const Term *evaluate_operands(World *world, const Expr *expr, size_t first, const Env *env) {
  Term *values = term_list(world, TERM_DATA, expr->operands.count - first);
  const Term *obstacle = NULL;
  for (size_t i = 0; i < values->count; i++) {
    const Expr *operand = expr->operands.items[first + i];
    if (operand)
      obstacle = term_obstacle(obstacle, values->items[i] = evaluate(world, operand, env));
  }
  return obstacle ? obstacle : values;
}

static const Term *evaluate_unary(Site site, const Term *operand) {
  if (site.expr->op == OP_NEGATE)
    return operate(site, OP_SUBTRACT, term_int(site.world, 0), operand);
  return operate(site, OP_EQUAL, operand, term_bool(false));
}

static const Term *map_of_pairs(World *world, const Term *values) {
  Term *pairs = term_list(world, TERM_SEQ, values->count / 2);
  for (size_t i = 0; i < pairs->count; i++)
    pairs->items[i] = term_tuple(world, 2, values->items + 2 * i);
  return term_collect(world, TERM_MAP, pairs);
}

static const Term *tabulate(Site site, const Term *length, const Term *function) {
  length = term_needed(site.world, length);
  if (length->kind != TERM_INT || length->number > MOST_ITEMS)
    return is_value(length) ? &UNKNOWN : length;
  if (length->number < 0)
    return fault_at(site, FAULT_LENGTH, TUPLE(site.world, length));
  Term *items = term_list(site.world, TERM_SEQ, (size_t)length->number);
  for (size_t i = 0; i < items->count; i++) {
    items->items[i] = call_value(site, function, TUPLE(site.world, term_int(site.world, i)));
    if (!is_value(items->items[i]))
      return items->items[i];
  }
  return items;
}

static const Term *evaluate_strict(Site site) {
  World *world = site.world;
  const Expr *expr = site.expr;
  const Term *values = evaluate_operands(world, expr, 0, site.env);
  if (!is_value(values))
    return values;
  const Term **items = values->items;
  switch (expr->kind) {
  case EXPR_UNARY:
    return evaluate_unary(site, items[0]);
  case EXPR_BINARY:
    return operate(site, expr->op, items[0], items[1]);
  case EXPR_INDEX:
    return operate_index(site, items[0], items[1]);
  case EXPR_SLICE:
    return operate_slice(site, items[0], items[1], items[2]);
  case EXPR_UPDATE:
    return operate_update(site, items[0], items[1], items[2]);
  case EXPR_FIELD_UPDATE:
    return construct_updated(site, values);
  case EXPR_SIZE:
    return operate_size(site, items[0]);
  case EXPR_TUPLE:
    return values;
  case EXPR_SEQ:
    return term_slice(world, values, 0, values->count);
  case EXPR_SET:
  case EXPR_MULTISET:
    return term_collect(world, expr->kind == EXPR_SET ? TERM_SET : TERM_MULTISET, values);
  case EXPR_MAP:
    return map_of_pairs(world, values);
  case EXPR_SEQ_OF:
    return tabulate(site, items[0], items[1]);
  case EXPR_MULTISET_OF:
    return term_collect(world, TERM_MULTISET, items[0]);
  case EXPR_AS:
    return operate_as(site, items[0], shape_of_type(world, expr->type, site.env->frame));
  case EXPR_IS:
    return shape_fits(world, shape_of_type(world, expr->type, site.env->frame), items[0]);
  default:
    return &UNKNOWN;
  }
}

static const Term *evaluate_form(Site site) {
  const Expr *expr = site.expr;
  if (expr->kind <= EXPR_BYTES)
    return evaluate_literal(site.world, expr);
  if (is_guarded_form(expr))
    return evaluate_guarded(site.world, expr, site.env);
  if (is_binary(expr, OP_AND) || is_binary(expr, OP_OR))
    return evaluate_logic(site.world, expr, site.env);
  switch (expr->kind) {
  case EXPR_NAME:
    return evaluate_name(site);
  case EXPR_FIELD:
    return evaluate_field(site);
  case EXPR_CALL:
    return evaluate_call(site);
  case EXPR_CHAIN:
    return evaluate_chain(site);
  case EXPR_LAMBDA:
    return SCRATCH(site.world, Term, .kind = TERM_FUNCTION, .lambda = expr, .closure = site.env);
  case EXPR_OLD:
    return evaluate_old(site.world, expr->operands.items[0], site.env);
  case EXPR_IN_RANGE:
  case EXPR_IN_DOMAIN:
    return evaluate_range_or_domain(site);
  default:
    return expr->vars.count ? evaluate_binder(site) : evaluate_strict(site);
  }
}

const Term *evaluate(World *world, const Expr *expr, const Env *env) {
  if (world->steps-- <= 0 || world->depth >= MOST_DEPTH)
    return &UNKNOWN;
  world->depth++;
  const Term *term = evaluate_form((Site){world, expr, env});
  world->depth--;
  for (; term->kind == TERM_HOLE && term->hole->value; term = term->hole->value)
    if (world->consulted)
      PUSH_NEW(*world->consulted, term->hole);
  return world->steps > 0 ? term : &UNKNOWN;
}

const Term *evaluate_needed(World *world, const Expr *expr, const Env *env) {
  return term_needed(world, evaluate(world, expr, env));
}

const Term *decide(World *world, const Expr *formula, const Env *env) {
  const Term *holds = evaluate_needed(world, formula, env);
  if (holds->kind != TERM_CHOICE && holds->kind != TERM_EXCLUDED)
    return holds;
  Solver *solver = solver_new(world);
  solver_claim(solver, formula, env);
  return solver_decide(solver);
}

const Term *evaluate_items(World *world, const Stmt *line, const Env *env) {
  const Term *first = evaluate_needed(world, line->expr, env);
  const Term *limit = line->limit ? evaluate_needed(world, line->limit, env) : first;
  if (term_obstacle(first, limit))
    return term_obstacle(first, limit);
  Integer count = first->count;
  bool counts = first->kind == TERM_INT || first->kind == TERM_CHAR;
  if (counts ? __builtin_sub_overflow(limit->number, first->number, &count) : !has_items(first))
    return &UNKNOWN;
  if (count > MOST_ITEMS)
    return &UNKNOWN;
  Term *items = term_list(world, TERM_SEQ, count < 0 ? 0 : (size_t)count);
  for (size_t i = 0; i < items->count; i++)
    items->items[i] = counts ? term_number(world, first->kind, first->number + i) : term_member(first, i);
  return items;
}
