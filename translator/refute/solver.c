#include "refute/solver.h"

#include "lower/walk.h"
#include "refute/choices.h"
#include "refute/goals.h"
#include "refute/impossible.h"

enum { MOST_NESTED_CHOICES = 1200, MOST_COMPARED = 16 };

Solver *solver_new(World *world) {
  return SCRATCH(world, Solver, .world = world, .most = 1);
}

static void report_clash(const Solver *solver, Clash clash) {
  if (solver->on_clash)
    solver->on_clash(solver->context, clash);
}

static void empty_holes(Solver *solver, const Hole *last_kept) {
  for (; solver->filled != last_kept; solver->filled = solver->filled->filled_before)
    solver->filled->value = NULL;
}

// Puts the goals that have just been posed in front of `rest`.
static Goal *with_posed(Solver *solver, Goal *rest) {
  Goal *first = solver->posed;
  solver->posed = NULL;
  if (first)
    solver->last_posed->next = rest;
  return first ? first : rest;
}

// Each branch of the search has its own goals. Those that have just been posed go last.
static Goal *copied(Solver *solver, const Goal *goals, const Goal *left_out) {
  Goal *first = NULL, **end = &first;
  for (; goals; goals = goals->next) {
    if (goals == left_out)
      continue;
    *end = world_copy(solver->world, goals, sizeof *goals);
    end = &(*end)->next;
  }
  *end = with_posed(solver, NULL);
  return first;
}

// Advances every goal as far as it will go. False if one fails.
static bool settle(Solver *solver, Goal **goals) {
  for (size_t seen = SIZE_MAX; seen != solver->changes && solver->world->steps > 0;) {
    seen = solver->changes;
    for (Goal **at = goals; *at && solver->world->steps > 0;) {
      Goal *goal = *at;
      Progress progress = goal_advance(solver, goal);
      goal->next = with_posed(solver, goal->next);
      if (progress == GOAL_FAILS && solver->world->steps > 0) {
        report_clash(solver, (Clash){.goal = goal});
        return false;
      }
      if (progress == GOAL_IS_MET)
        *at = goal->next;
      else
        at = &goal->next;
      // For an explanation, earlier lines always go first, so that the one that is blamed is a later one.
      if (solver->on_clash && seen != solver->changes)
        break;
    }
  }
  return true;
}

// ---- The end of a branch

static const Env *frozen_env(World *world, const Env *env) {
  if (!env)
    return NULL;
  Env *copy = world_copy(world, env, sizeof *env);
  copy->value = env->value ? term_frozen(world, env->value) : NULL;
  copy->outer = frozen_env(world, env->outer);
  return copy;
}

static void keep_solution(Solver *solver) {
  World *world = solver->world;
  const Term *found = solver->wanted ? term_frozen(world, solver->wanted) : term_bool(true);
  solver->solutions++;
  if (solver->on_solution) {
    solver->is_stopped = world->steps <= 0 || !solver->on_solution(solver->context, found);
    return;
  }
  for (size_t i = 0; solver->most <= MOST_COMPARED && i < solver->found.count; i++) {
    const Term *same = term_equal(world, found, solver->found.items[i]);
    solver->is_complete &= is_value(same);
    if (!is_false(same))
      return;
  }
  if (world->steps > 0)
    terms_add(world, &solver->found, found);
  solver->is_stopped = solver->found.count == solver->most;
}

// Every hole is filled, and no goal is false.
static void conclude(Solver *solver, const Goal *goals) {
  const Term *obstacle = NULL;
  for (const Goal *goal = goals; goal; goal = goal->next)
    if (goal->kind != GOAL_GAP)
      obstacle = term_obstacle(obstacle, goal->obstacle ? goal->obstacle : &UNKNOWN);
  if (!obstacle) {
    keep_solution(solver);
  } else if (obstacle->kind == TERM_FAULT && !solver->breadth) {
    Fault fault = *obstacle->fault;
    fault.env = frozen_env(solver->world, fault.env);
    fault.values = term_frozen(solver->world, fault.values);
    solver->obstacle = term_fault(solver->world, fault);
  } else {
    solver->is_complete = false;
  }
}

// ---- Choosing

static bool names_empty_hole(World *world, VarList vars, const Env *env) {
  EACH (Var, var, vars) {
    const Env *link = env_find(world, env, var);
    if (link && link->value && term_first_hole(world, link->value))
      return true;
  }
  return false;
}

// The innermost branch that says nothing of an unfixed variable, although another of the same line does.
static const Goal *find_gap(World *world, const Goal *goals) {
  const Goal *found = NULL;
  for (const Goal *gap = goals; gap; gap = gap->next) {
    if (gap->kind != GOAL_GAP)
      continue;
    VarList named = gap->line ? stmt_vars((Stmt *)gap->line) : expr_vars((Expr *)gap->expr);
    bool is_silent = names_empty_hole(world, named, gap->env);
    for (size_t i = 0; gap->branch && i < gap->branch->lines.count; i++)
      is_silent = is_silent && !names_empty_hole(world, stmt_vars(gap->branch->lines.items[i]), gap->env);
    found = is_silent ? gap : found;
  }
  return found;
}

// Before the first guess, whether guessing is of no use.
static bool is_hopeless(Solver *solver, const Goal *goals) {
  for (const Goal *goal = goals; goal; goal = goal->next) {
    if (!solver->guesses && !solver->breadth && goal_is_active(goal) &&
        goal_is_impossible(solver->world, goal)) {
      report_clash(solver, (Clash){.goal = goal});
      return true;
    }
  }
  for (const Goal *goal = goals; goal; goal = goal->next) {
    if (goal->obstacle && goal->obstacle->kind == TERM_UNKNOWN) {
      solver->is_complete = false;
      return true;
    }
  }
  return false;
}

static void explore(Solver *solver, Goal *goals);

static void try_each(Solver *solver, const Goal *goals, const Choices *choices) {
  World *world = solver->world;
  // Once all that is wanted is known, one way to fill the other holes is as good as all of them.
  bool one_suffices = !solver->wanted || !term_first_hole(world, solver->wanted);
  bool was_complete = solver->is_complete;
  size_t solutions = solver->solutions, found = solver->found.count;
  const Hole *filled = solver->filled;
  solver->is_complete &= choices->is_complete;
  solver->guesses += !choices->is_complete;
  for (size_t i = 0; i < choices->count && !solver->is_stopped; i++) {
    if (choices_take(solver, choices, i))
      explore(solver, copied(solver, goals, choices->fork.hole ? NULL : choices->fork.reason));
    else
      report_clash(solver, (Clash){.goal = choices->fork.reason});
    solver->posed = NULL;
    empty_holes(solver, filled);
    if (!found && solver->found.count > 1 && !solver->fork.is_set) {
      solver->fork = choices->fork;
      solver->fork.gap = solver->notes_gaps ? find_gap(world, goals) : NULL;
    }
    if (one_suffices && solver->solutions > solutions) {
      solver->is_complete = was_complete;
      break;
    }
  }
  solver->guesses -= !choices->is_complete;
}

static void explore(Solver *solver, Goal *goals) {
  World *world = solver->world;
  Choices choices = {0};
  if (!settle(solver, &goals))
    return;
  if (world->steps <= 0 || world->depth >= MOST_NESTED_CHOICES) {
    solver->is_stopped = true;
    return;
  }
  world->depth++;
  if (!choices_find(solver, goals, &choices)) {
    if (!solver->obstacle)
      conclude(solver, goals);
  } else if (choices.is_complete && !choices.count) {
    report_clash(solver, choices.fork.hole->low.is_set && choices.fork.hole->high.is_set &&
                                 choices.fork.hole->low.number > choices.fork.hole->high.number
                             ? (Clash){.hole = choices.fork.hole}
                             : (Clash){.goal = choices.fork.reason});
  } else if (choices.is_complete || !is_hopeless(solver, goals)) {
    try_each(solver, goals, &choices);
  }
  world->depth--;
  solver->is_stopped |= solver->obstacle || world->steps <= 0;
}

void solver_run(Solver *solver) {
  Goal *posed = solver->posed, *last_posed = solver->last_posed;
  const Hole *filled = solver->filled;
  solver->found = (Terms){0};
  solver->fork = (Fork){0};
  solver->obstacle = NULL;
  solver->posed = NULL;
  solver->is_stopped = false;
  solver->is_complete = true;
  explore(solver, copied(solver, posed, NULL));
  empty_holes(solver, filled);
  solver->is_complete &= !solver->is_stopped && solver->world->steps > 0;
  if (solver->world->steps <= 0)
    solver->obstacle = NULL;
  solver->posed = posed;
  solver->last_posed = last_posed;
}

const Term *solver_verdict(const Solver *solver) {
  if (solver->obstacle)
    return solver->obstacle;
  return solver->found.count || solver->is_complete ? term_bool(solver->found.count) : &UNKNOWN;
}

const Term *solver_decide(Solver *solver) {
  solver_run(solver);
  return solver_verdict(solver);
}
