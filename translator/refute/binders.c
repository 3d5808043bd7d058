#include "refute/binders.h"

#include "lower/walk.h"
#include "refute/evaluate.h"

const Solver *binder_instances(World *world, const Expr *binder, const Env *env, size_t most) {
  Solver *solver = solver_new(world);
  Term *holes = term_list(world, TERM_DATA, binder->vars.count);
  for (size_t i = 0; i < holes->count; i++)
    holes->items[i] = solver_variable(solver, binder->vars.items[i], &env);
  solver->wanted = holes;
  solver->most = most;
  if (binder->operands.items[0])
    solver_claim(solver, binder->operands.items[0], env);
  const Expr *body = binder->operands.items[1];
  if (binder->kind == EXPR_EXISTS)
    solver_claim(solver, body, env);
  for (; binder->kind == EXPR_FORALL && is_binary(body, OP_IMPLIES); body = body->operands.items[1])
    solver_claim(solver, body->operands.items[0], env);
  solver_run(solver);
  return solver;
}

const Env *binder_env(World *world, const Expr *binder, const Env *env, const Term *instance) {
  for (size_t i = 0; i < binder->vars.count; i++)
    env = env_bind(world, env, binder->vars.items[i], instance->items[i]);
  return env;
}

// Some instances may be missing, but one that is false settles it.
static const Term *for_all(Site site, const Solver *instances) {
  const Term *obstacle = instances->is_complete ? NULL : &UNKNOWN, *fault = NULL;
  for (size_t i = 0; i < instances->found.count && !fault; i++) {
    const Env *env = binder_env(site.world, site.expr, site.env, instances->found.items[i]);
    const Term *holds = decide(site.world, site.expr->operands.items[1], env);
    if (is_false(holds))
      return holds;
    fault = holds->kind == TERM_FAULT ? holds : NULL;
    obstacle = term_obstacle(obstacle, holds);
  }
  return fault ? fault : obstacle ? obstacle : term_bool(true);
}

static const Term *comprehend(Site site, Terms instances) {
  World *world = site.world;
  Expr **operands = site.expr->operands.items;
  bool is_map = site.expr->kind == EXPR_MAP_OF;
  Term *items = term_list(world, TERM_SEQ, instances.count);
  for (size_t i = 0; i < instances.count; i++) {
    const Env *env = binder_env(world, site.expr, site.env, instances.items[i]);
    const Term *item = operands[1] ? evaluate(world, operands[1], env) : instances.items[i]->items[0];
    const Term *value = is_map ? evaluate(world, operands[2], env) : item;
    if (term_obstacle(item, value))
      return term_obstacle(item, value);
    items->items[i] = is_map ? TUPLE(world, item, value) : item;
  }
  const Term *set = term_collect(world, TERM_SET, items);
  if (!is_map || !is_value(set))
    return set;
  const Term *map = term_collect(world, TERM_MAP, items);
  return map->count == set->count ? map : &UNKNOWN; // else a key has two values
}

const Term *evaluate_binder(Site site) {
  ExprKind kind = site.expr->kind;
  size_t most = kind == EXPR_EXISTS ? 1 : kind == EXPR_SUCH_THAT ? 2 : SIZE_MAX;
  const Solver *instances = binder_instances(site.world, site.expr, site.env, most);
  if (kind == EXPR_EXISTS)
    return solver_verdict(instances);
  if (instances->obstacle)
    return instances->obstacle;
  if (kind == EXPR_FORALL)
    return for_all(site, instances);
  if (!instances->is_complete || (kind == EXPR_SUCH_THAT && instances->found.count != 1))
    return &UNKNOWN;
  if (kind != EXPR_SUCH_THAT)
    return comprehend(site, instances->found);
  return evaluate(site.world, site.expr->operands.items[1],
                  binder_env(site.world, site.expr, site.env, instances->found.items[0]));
}
