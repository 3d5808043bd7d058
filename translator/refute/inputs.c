#include "refute/inputs.h"

#include "lower/walk.h"
#include "refute/evaluate.h"
#include "refute/goals.h"
#include "refute/samples.h"
#include "refute/shape.h"
#include "refute/show.h"
#include "refute/shrink.h"
#include "refute/wording.h"
#include "support/text.h"

enum {
  STEPS_FOR_DECLARATION = 2500000,
  STEPS_FOR_SHRINKING = 150000,
  STEPS_FOR_INPUT = 60000,
  STEPS_FOR_DRAW = 100000,
  MOST_IN_ORDER = 150, // at one breadth
  DRAWS = 100,         // likewise
};

// How many values are tried for each number, character or length.
static const size_t BREADTHS[] = {1, 2, 3, 4, 6, 9, 14, 24, 100};

typedef struct {
  World *world;
  const Decl *decl;
  InputTest *test;
  void *context;
  FindingList *findings;
  VarList vars; // the parameters, then the globals that are made up
  Table seen;
  size_t left;
} Inputs;

// ---- Globals

typedef struct {
  LIST_OF(const Decl) procs;
  VarList globals;
} Reach;

static void note_global(Expr *expr, void *context) {
  Reach *reach = context;
  if (expr->var && expr->var->kind == VAR_GLOBAL)
    PUSH_NEW(reach->globals, expr->var);
  const Decl *callee = named_routine(expr);
  if (callee && callee->kind == DECL_PROC)
    PUSH_NEW(reach->procs, callee);
}

// An invariant that names one of them brings in the rest of its globals.
static VarList globals_seen_by(const Program *program, const Decl *proc) {
  Reach reach = {0};
  Visitor visitor = {.expr = note_global, .context = &reach};
  PUSH(reach.procs, proc);
  for (size_t i = 0; i < reach.procs.count; i++)
    walk_decl(reach.procs.items[i], visitor);
  for (size_t known = 0; known != reach.globals.count;) {
    known = reach.globals.count;
    EACH (Decl, decl, program->decls)
      if (decl->kind == DECL_INVARIANT && names_any_of(decl->value, reach.globals))
        walk_decl(decl, visitor);
  }
  return reach.globals;
}

static const Env *first_globals(World *world) {
  const Env *empty = env_new(world, (Frame){0}), *globals = empty;
  EACH (Decl, decl, world->library->program->decls) {
    const Term *value = decl->kind == DECL_GLOBAL ? evaluate(world, decl->value, empty) : NULL;
    if (value)
      globals = env_bind(world, globals, decl->var, is_value(value) ? value : &UNKNOWN);
  }
  return globals;
}

// ---- Drawing

// What is wrong for some type is wrong for the declaration, so its type parameters may as well be `int`.
static const Env *empty_env(World *world, const Decl *decl) {
  const Shape **types = SCRATCH_ARRAY(world, const Shape *, decl->type_parameters.count);
  for (size_t i = 0; i < decl->type_parameters.count; i++)
    types[i] = &INT_SHAPE;
  return env_new(world, (Frame){.decl = decl, .type_arguments = types});
}

// Finds values for `vars` that meet their types, the `requires` and the invariants.
static Solver *pose_inputs(const Inputs *inputs) {
  World *world = inputs->world;
  bool is_proc = inputs->decl->kind == DECL_PROC;
  Solver *solver = solver_new(world);
  const Env *env = empty_env(world, inputs->decl);
  world->globals = is_proc ? first_globals(world) : NULL;
  Term *holes = term_list(world, TERM_DATA, inputs->vars.count);
  for (size_t i = 0; i < holes->count; i++) {
    const Var *var = inputs->vars.items[i];
    holes->items[i] = solver_variable(solver, var, var->kind == VAR_GLOBAL ? &world->globals : &env);
  }
  EACH (Expr, clause, inputs->decl->requires)
    solver_claim(solver, clause, env);
  EACH (Decl, decl, world->library->program->decls)
    if (decl->kind == DECL_INVARIANT && is_proc)
      solver_claim(solver, decl->value, env);
  solver->wanted = holes;
  return solver;
}

// ---- Testing

static const char *text_of(const Inputs *inputs, const Term *values) {
  Strings parts = {0};
  for (size_t i = 0; i < values->count; i++)
    PUSH(parts, text_format("%s = %s", inputs->vars.items[i]->name, show_term(values->items[i])));
  return text_join(parts, ", ");
}

static bool is_allowed(const Inputs *inputs, const Term *values) {
  Solver *solver = pose_inputs(inputs);
  return unify(solver, solver->wanted, values, NULL) && is_true(solver_decide(solver));
}

static void run_test(const Inputs *inputs, const Term *values, const char *text) {
  World *world = inputs->world;
  Allowance allowance = allowance_begin(world, values->count ? STEPS_FOR_INPUT : STEPS_FOR_DECLARATION / 2);
  const Env *env = empty_env(world, inputs->decl);
  world->globals = inputs->decl->kind == DECL_PROC ? first_globals(world) : NULL;
  for (size_t i = 0; i < values->count; i++) {
    const Var *var = inputs->vars.items[i];
    if (var->kind == VAR_GLOBAL)
      env_find(world, env, var)->value = values->items[i];
    else
      env = env_bind(world, env, var, values->items[i]);
  }
  world->nearby = seeds_of_value(world, values);
  inputs->test(inputs->context, env, text);
  world->nearby = NULL;
  allowance_end(world, allowance);
}

// Whether `values` show the same fault as the finding at `index`, which they then replace.
static bool shows_again(const Inputs *inputs, size_t index, const Term *values) {
  FindingList *findings = inputs->findings, earlier = *findings;
  Finding **known = &earlier.items[index];
  if (!is_allowed(inputs, values))
    return false;
  *findings = (FindingList){0};
  run_test(inputs, values, text_of(inputs, values));
  bool is_shown = false;
  EACH (Finding, finding, *findings) {
    if (is_same_finding(finding, *known)) {
      *known = finding;
      is_shown = true;
    }
  }
  *findings = earlier;
  return is_shown;
}

static void shrink(const Inputs *inputs, size_t index, const Term *values) {
  World *world = inputs->world;
  Allowance allowance = allowance_begin(world, STEPS_FOR_SHRINKING);
  Terms simpler = simpler_values(world, values);
  for (size_t i = 0; i < simpler.count && world->steps > 0;) {
    if (shows_again(inputs, index, simpler.items[i++])) {
      simpler = simpler_values(world, simpler.items[i - 1]);
      i = 0;
    }
  }
  allowance_end(world, allowance);
}

static bool test_input(void *context, const Term *values) {
  Inputs *inputs = context;
  const char *text = text_of(inputs, values);
  const Env *drawn = inputs->world->globals;
  size_t known = inputs->findings->count;
  if (!table_get(&inputs->seen, text)) {
    table_set(&inputs->seen, text, inputs);
    run_test(inputs, values, text);
  }
  for (size_t i = known; i < inputs->findings->count; i++)
    shrink(inputs, i, values);
  inputs->world->globals = drawn;
  return --inputs->left;
}

// False if it stopped at `most`, or for want of steps. A single input is drawn by chance.
static bool draw(Inputs *inputs, size_t breadth, size_t most, long steps) {
  World *world = inputs->world;
  Allowance allowance = allowance_begin(world, steps);
  Solver *solver = pose_inputs(inputs);
  inputs->left = most;
  solver->breadth = breadth;
  solver->shuffles = most == 1;
  solver->on_solution = test_input;
  solver->context = inputs;
  solver_run(solver);
  bool is_finished = !solver->is_stopped;
  world->globals = NULL;
  allowance_end(world, allowance);
  return is_finished;
}

void inputs_try(World *world, const Decl *decl, InputTest *test, void *context, FindingList *findings) {
  const Program *program = world->library->program;
  Inputs inputs = {world, decl, test, context, findings, LIST_COPY(decl->parameters), {0}, 0};
  VarList globals =
      decl->kind == DECL_PROC && decl != program->main ? globals_seen_by(program, decl) : (VarList){0};
  EACH (Var, global, globals)
    PUSH(inputs.vars, global);
  Allowance allowance = allowance_begin(world, STEPS_FOR_DECLARATION);
  world->random = 0;
  world->literals = seeds_of_source(world, decl);
  const size_t count = sizeof BREADTHS / sizeof *BREADTHS;
  bool goes_in_order = true;
  for (size_t i = 0; i < count && world->steps > 0; i++) {
    // Larger inputs cost more, so each breadth leaves a share of the budget to those after it. Once
    // something is found, more is only a convenience.
    long floor = world->steps - world->steps / (long)(count - i) / (findings->count ? 4 : 1);
    goes_in_order = goes_in_order && draw(&inputs, BREADTHS[i], MOST_IN_ORDER, world->steps - floor);
    for (size_t k = 0; !goes_in_order && k < DRAWS && world->steps > floor; k++)
      (void)draw(&inputs, BREADTHS[i], 1, STEPS_FOR_DRAW);
  }
  world->literals = NULL;
  allowance_end(world, allowance);
}
