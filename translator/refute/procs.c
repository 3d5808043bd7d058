// Tests a proc by running its statements, with made-up answers for its effects. No other task ever runs. A
// run ends at the first thing that is wrong or cannot be evaluated.
#include "check/effects.h"
#include "lower/walk.h"
#include "refute/calls.h"
#include "refute/evaluate.h"
#include "refute/goals.h"
#include "refute/inputs.h"
#include "refute/shape.h"
#include "refute/show.h"
#include "refute/wording.h"
#include "support/pool.h"

enum { STEPS_FOR_RUN = 40000, MOST_RUNS = 1500, MOST_ANSWERS = 8, MOST_NESTED_CALLS = 100 };

typedef enum { GOES_ON, BREAKS, CONTINUES, RETURNS, ENDS } Ending;

typedef struct {
  World *world;
  const Decl *subject;
  Refutation refutation;
  const char *input;
  Strings answers;
  size_t breadth;
  Span returned;  // the subject's `return`
  size_t nesting; // a fault in a callee is reported there
} Run;

// One run of a block. A variable without a value has a link all the same, which is changed in place.
typedef struct Scope {
  const Block *block;
  const Env *env;
  const struct Scope *outer;
} Scope;

// ---- Reporting

static const char *situation(const Run *run) {
  const char *answers = run->answers.count ? text_format("if %s", text_join(run->answers, ", then ")) : "";
  return phrases_joined(*run->input ? text_format("for %s", run->input) : "", ", ", answers);
}

static Finding *add_finding(Run *run, DiagKind kind, Span span, const char *message) {
  return run->nesting ? NULL : finding_add(&run->refutation, kind, span, message);
}

// Whether `term` is a value.
static bool passes(Run *run, const Term *term) {
  if (term->kind == TERM_FAULT && !run->nesting)
    word_fault(run->world, &run->refutation, term->fault, situation(run));
  return is_value(term);
}

// `span` is where a failure is reported, or nowhere for the clause itself.
static bool hold(Run *run, ExprList clauses, const Env *env, DiagKind kind, Span span, const char *message) {
  EACH (Expr, clause, clauses) {
    const Term *holds = decide(run->world, clause, env);
    Finding *finding =
        is_false(holds) ? add_finding(run, kind, span.source ? span : clause->span, message) : NULL;
    if (finding) {
      Solver *solver = solver_new(run->world);
      solver_claim(solver, clause, env);
      (void)word_clashes(solver, &finding->error, situation(run));
    }
    if (!passes(run, holds) || !is_true(holds))
      return false;
  }
  return true;
}

// ---- Constraints

static bool is_relational(const Var *var) {
  return var->kind == VAR_RELATIONAL || (var->kind == VAR_RESULT && !var->is_assigned);
}

static bool is_unfixed(const Env *link) {
  return link->var && !link->value && is_relational(link->var);
}

// The constraints in force, with a hole for each relational variable that is not yet fixed. NULL if none are.
static Solver *pose_constraints(Run *run, const Scope *scope, const Var *wanted) {
  Solver *solver = NULL;
  const Env *env = scope->env;
  for (const Scope *owner = scope; owner; owner = owner->outer) {
    EACH (Stmt, line, owner->block->lines) {
      if (!line->is_constraint)
        continue;
      if (!solver) {
        solver = solver_new(run->world);
        for (const Env *link = scope->env; link; link = link->outer) {
          const Term *hole = is_unfixed(link) ? solver_variable(solver, link->var, &env) : NULL;
          solver->wanted = hole && link->var == wanted ? hole : solver->wanted;
        }
      }
      solver_claim_line(solver, line, env);
    }
  }
  return solver;
}

// Checks the constraints at this point, and fixes the variables that they force.
static bool check_constraints(Run *run, const Scope *scope) {
  Solver *solver = pose_constraints(run, scope, NULL);
  if (!solver)
    return true;
  const Term *holds = solver_decide(solver);
  if (is_false(holds) && !run->nesting) {
    Diagnostic error = {0};
    Span blamed = word_clashes(solver, &error, situation(run));
    Finding *finding = add_finding(run, DIAG_CONSTRAINT, blamed.source ? blamed : run->subject->span,
                                   "this constraint may not hold");
    if (finding)
      finding->error.notes = error.notes;
  }
  if (!passes(run, holds) || !is_true(holds))
    return false;
  for (const Env *link = scope->env; link; link = link->outer) {
    if (!is_unfixed(link))
      continue;
    solver = pose_constraints(run, scope, link->var);
    solver->most = 2;
    solver_run(solver);
    if (solver->found.count == 1 && solver->is_complete)
      ((Env *)link)->value = solver->found.items[0];
  }
  return true;
}

// A step needs the variable. The proc owes a proof that it has one value, so if just one is found, that is
// it.
static bool fix(Run *run, const Scope *scope, const Var *var, Span span) {
  Env *link = env_find(run->world, scope->env, var);
  if (!link || !is_unfixed(link))
    return true;
  Solver *solver = pose_constraints(run, scope, var);
  if (!solver)
    return false;
  solver->most = 2;
  solver->notes_gaps = true;
  solver_run(solver);
  if (solver->found.count == 2) {
    const char *message = text_format("`%s` may have more than one value here", var->name);
    message = text_format("%s: both %s and %s", phrases_joined(message, " ", situation(run)),
                          show_term(solver->found.items[0]), show_term(solver->found.items[1]));
    Finding *finding = add_finding(run, DIAG_TWO_RESULTS, span, message);
    if (finding)
      word_fork(solver, &finding->error);
  }
  link->value = solver->found.count == 1 ? solver->found.items[0] : NULL;
  return link->value;
}

static bool fix_those_in(Run *run, const Scope *scope, const Expr *expr) {
  if (!expr)
    return true;
  EACH (Expr, operand, expr->operands)
    if (!fix_those_in(run, scope, operand))
      return false;
  return expr->kind != EXPR_NAME || !expr->var || fix(run, scope, expr->var, expr->span);
}

// NULL if the run must end.
static const Term *value_of(Run *run, const Scope *scope, const Expr *expr) {
  const Term *value = fix_those_in(run, scope, expr) ? evaluate(run->world, expr, scope->env) : &UNKNOWN;
  return passes(run, value) ? value : NULL;
}

// ---- Calls

static const Term *perform(Run *run, const Decl *proc, const Env *env);

// An effect's contract is Dafny text, which knows its parameters and its answer by name.
static const Env *bind_by_name(World *world, const Env *env, const char *name, const Term *value) {
  return env_bind(world, env, SCRATCH(world, Var, .kind = VAR_PARAMETER, .name = name), value);
}

static const Term *make_up_answer(Run *run, const Effect *effect, const Env *env) {
  World *world = run->world;
  const Expr *promise =
      library_read_expression(world->library, effect->postcondition ? effect->postcondition : "true");
  if (!promise || run->answers.count >= MOST_ANSWERS || run->answers.count > run->breadth)
    return NULL;
  Solver *solver = solver_new(world);
  const Type *type = library_read_type(world->library, effect->result_type);
  solver->wanted = hole_new(solver, (Hole){.declared = shape_of_type(world, type, env->frame), .name = ""});
  solver_claim(solver, promise, bind_by_name(world, env, "answer", solver->wanted));
  solver->breadth = run->breadth;
  solver->shuffles = true;
  solver_run(solver);
  if (!solver->found.count)
    return NULL;
  PUSH(run->answers, text_format("`%s` gives %s", effect->name, show_term(solver->found.items[0])));
  return solver->found.items[0];
}

static const Term *perform_effect(Run *run, Site site, const Effect *effect, const Term *arguments,
                                  bool is_answer_used) {
  World *world = run->world;
  const Env *env = env_new(world, (Frame){.origin = ORIGIN_PRELUDE});
  for (size_t i = 0; i < effect->parameter_count; i++)
    env = bind_by_name(world, env, effect->parameters[i].name, arguments->items[i]);
  const Expr *demand =
      library_read_expression(world->library, effect->precondition ? effect->precondition : "true");
  const Term *holds = demand ? decide(world, demand, env) : &UNKNOWN;
  if (is_false(holds))
    (void)passes(run, term_fault(world, (Fault){FAULT_REQUIRES, site.expr, site.env, arguments, effect->name,
                                                demand, NULL}));
  if (!is_true(holds) || effect->never_returns)
    return NULL;
  return effect->result_type && is_answer_used ? make_up_answer(run, effect, env) : term_bool(true);
}

static bool names_global(const Expr *expr) {
  return expr->var && expr->var->kind == VAR_GLOBAL;
}

static const Term *call(Run *run, const Scope *scope, const Stmt *line) {
  World *world = run->world;
  Site site = {world, line->expr, scope->env};
  const Term *arguments =
      fix_those_in(run, scope, line->expr) ? evaluate_operands(world, line->expr, 1, scope->env) : &UNKNOWN;
  if (!passes(run, arguments))
    return NULL;
  if (line->callee->effect)
    return perform_effect(run, site, line->callee->effect, arguments,
                          line->targets.count || line->kind == STMT_WHILE);
  const Decl *callee = line->callee->decl;
  if (!callee->body || run->nesting >= MOST_NESTED_CALLS)
    return NULL;
  // A task owes what it requires of globals only when it starts.
  EACH (Expr, clause, callee->requires)
    if (line->kind == STMT_SPAWN && expr_has(clause, names_global))
      return arguments;
  arguments = admit_arguments(site, callee, ORIGIN_PROGRAM, arguments);
  if (!passes(run, arguments))
    return NULL;
  if (line->kind == STMT_SPAWN)
    return arguments;
  run->nesting++;
  const Term *result = perform(run, callee, env_of_call(world, callee, ORIGIN_PROGRAM, arguments));
  run->nesting--;
  return result;
}

// ---- Statements

static Ending run_block(Run *run, const Scope *outer, const Block *block, const Env *env);

static bool store(Run *run, const Scope *scope, const Var *var, const Term *value, const Expr *source) {
  const Shape *shape = shape_of_var(run->world, var, scope->env->frame);
  value = shape_admit(run->world, shape, value, source, scope->env);
  Env *link = env_find(run->world, scope->env, var);
  if (!passes(run, value) || !link)
    return false;
  link->value = value;
  return true;
}

static bool assign(Run *run, const Scope *scope, const Stmt *line) {
  const Term **values = SCRATCH_ARRAY(run->world, const Term *, line->targets.count + 1);
  bool is_call = line->kind != STMT_ASSIGN, assigns_global = false;
  if (is_call && (line->targets.count > 1 || !(values[0] = call(run, scope, line))))
    return false;
  for (size_t i = 0; i < line->values.count && !is_call; i++)
    if (!(values[i] = value_of(run, scope, line->values.items[i])))
      return false;
  for (size_t i = 0; i < line->targets.count; i++) {
    const Var *var = line->targets.items[i]->var;
    if (var && !store(run, scope, var, values[i], is_call ? line->expr : line->values.items[i]))
      return false;
    assigns_global |= var && var->kind == VAR_GLOBAL;
  }
  EACH (Decl, decl, run->world->library->program->decls)
    if (assigns_global && decl->kind == DECL_INVARIANT &&
        !hold(run, (ExprList){&decl->value, 1, 0}, scope->env, DIAG_GLOBALS, line->span,
              "this assignment may break an invariant of the globals"))
      return false;
  return check_constraints(run, scope);
}

static bool invariants_hold(Run *run, const Scope *scope, const Stmt *loop, const Env *env, size_t round) {
  EACH (Expr, clause, loop->invariants)
    if (!fix_those_in(run, scope, clause))
      return false;
  return hold(run, loop->invariants, env, round ? DIAG_ON_REPEAT : DIAG_ON_ENTRY, NOWHERE,
              round ? "this invariant may not hold after an iteration"
                    : "this invariant may not hold when the loop is entered");
}

// The locals that have no value, which lose any that they gain whenever a loop goes round.
static const Env *empty_locals(World *world, const Env *env) {
  const Env *empty = NULL;
  for (; env; env = env->outer)
    if (env->var && !env->value && !is_relational(env->var))
      empty = SCRATCH(world, Env, .var = env->var, .outer = empty);
  return empty;
}

// Whether there is such a round of the loop, or NULL. For a `for`, its variable is added to `*env`.
static const Term *begin_round(Run *run, const Scope *scope, const Stmt *loop, const Term *items,
                               size_t round, const Env **env) {
  World *world = run->world;
  if (items && round < items->count)
    *env = env_bind(world, *env, loop->var, items->items[round]);
  else if (items && loop->limit) // the invariants see the number that would come next
    *env = env_bind(world, *env, loop->var,
                    round ? term_number(world, items->items[0]->kind, items->items[0]->number + round)
                          : evaluate(world, loop->expr, *env));
  if (!invariants_hold(run, scope, loop, *env, round))
    return NULL;
  if (items)
    return term_bool(round < items->count);
  const Term *goes_on = loop->callee ? call(run, scope, loop) : value_of(run, scope, loop->expr);
  return goes_on && (!loop->callee || check_constraints(run, scope)) ? goes_on : NULL;
}

static Ending run_loop(Run *run, const Scope *scope, const Stmt *loop) {
  World *world = run->world;
  const Term *items = NULL;
  if (loop->kind == STMT_ORDERED_FOR &&
      (!fix_those_in(run, scope, loop->expr) || !fix_those_in(run, scope, loop->limit) ||
       !passes(run, items = evaluate_items(world, loop, scope->env))))
    return ENDS;
  const Env *empty = empty_locals(world, scope->env);
  for (size_t round = 0; world->steps-- > 0; round++) {
    for (const Env *local = empty; local; local = local->outer)
      env_find(world, scope->env, local->var)->value = NULL;
    const Env *env = scope->env;
    const Term *goes_on = begin_round(run, scope, loop, items, round, &env);
    if (!goes_on || !is_true(goes_on))
      return goes_on ? GOES_ON : ENDS;
    Ending ending = run_block(run, scope, loop->blocks.items[0], env);
    if (ending != GOES_ON && ending != CONTINUES)
      return ending == BREAKS ? GOES_ON : ending;
  }
  return ENDS;
}

static Ending run_branch(Run *run, const Scope *scope, const Stmt *line) {
  const Env *env = scope->env;
  const Term *head = value_of(run, scope, line->expr);
  if (head && line->kind == STMT_MATCH)
    head = evaluate_cases(run->world, line->expr, line->patterns, &env);
  if (!head || !passes(run, head))
    return ENDS;
  size_t taken = line->kind == STMT_MATCH ? (size_t)head->number : !head->number;
  const Block *block = taken < line->blocks.count ? line->blocks.items[taken] : NULL;
  return block ? run_block(run, scope, block, env) : GOES_ON;
}

static bool give_result(Run *run, const Scope *scope, const Stmt *line) {
  const Var *result = scope->env->frame->decl->result;
  run->returned = run->nesting ? run->returned : line->span;
  if (!line->expr)
    return !result || fix(run, scope, result, line->span);
  const Term *value = value_of(run, scope, line->expr);
  const Term *fixed = is_relational(result) ? env_find(run->world, scope->env, result)->value : NULL;
  const Term *agrees = value && fixed ? term_equal(run->world, value, fixed) : term_bool(value);
  Finding *finding = value && is_false(agrees)
                         ? add_finding(run, DIAG_CONSTRAINT, line->span,
                                       "this may differ from the result that the constraints fix")
                         : NULL;
  if (finding)
    diag_note(&finding->error, NOWHERE, "%s",
              phrases_joined(situation(run), ": ",
                             text_format("it is %s, and they fix %s", show_term(value), show_term(fixed))));
  return is_true(agrees) && store(run, scope, result, value, line->expr) && check_constraints(run, scope);
}

static Ending run_line(Run *run, const Scope *scope, const Stmt *line) {
  const Term *value;
  switch (line->kind) {
  case STMT_ASSIGN:
  case STMT_CALL:
  case STMT_SPAWN:
    return assign(run, scope, line) ? GOES_ON : ENDS;
  case STMT_IF:
  case STMT_MATCH:
    return run_branch(run, scope, line);
  case STMT_WHILE:
  case STMT_ORDERED_FOR:
    return run_loop(run, scope, line);
  case STMT_THEN:
    return run_block(run, scope, line->blocks.items[0], scope->env);
  case STMT_WAIT_UNTIL:
    value = value_of(run, scope, line->expr);
    return value && is_true(value) ? GOES_ON : ENDS;
  case STMT_BREAK:
    return BREAKS;
  case STMT_CONTINUE:
    return CONTINUES;
  case STMT_RETURN:
    return give_result(run, scope, line) ? RETURNS : ENDS;
  case STMT_CONSTRAINT:
  case STMT_FOR:
    break;
  }
  return GOES_ON;
}

static Ending run_block(Run *run, const Scope *outer, const Block *block, const Env *env) {
  EACH (Var, var, block->relationals)
    env = env_bind(run->world, env, var, NULL);
  Scope scope = {block, env, outer};
  Ending ending = check_constraints(run, &scope) ? GOES_ON : ENDS;
  for (size_t i = 0; i < block->lines.count && ending == GOES_ON; i++)
    if (!block->lines.items[i]->is_constraint)
      ending = run_line(run, &scope, block->lines.items[i]);
  const Var *result = env->frame->decl->result;
  return ending == GOES_ON && !outer && result && !fix(run, &scope, result, result->span) ? ENDS : ending;
}

// ---- Whole runs

typedef struct {
  World *world;
  const Env *env;
} Locals;

static void add_locals(Stmt *stmt, void *context) {
  Locals *locals = context;
  locals->world->steps--;
  EACH (Expr, target, stmt->targets)
    if (target->var && !env_find(locals->world, locals->env, target->var))
      locals->env = env_bind(locals->world, locals->env, target->var, NULL);
}

static const Env *copy_of_globals(World *world, const Env *globals) {
  if (!globals->var)
    return globals;
  return env_bind(world, copy_of_globals(world, globals->outer), globals->var, globals->value);
}

static bool status_fits(Run *run, const Term *status) {
  bool fits = status->kind != TERM_INT || (0 <= status->number && status->number <= 255);
  Finding *finding =
      fits ? NULL : add_finding(run, DIAG_STATUS, run->returned, "this exit status may not lie in 0..255");
  if (finding)
    diag_note(&finding->error, NOWHERE, "%s",
              phrases_joined(situation(run), ": ", text_format("it is %s", show_term(status))));
  return fits;
}

// Gives the result, or `true` if there is none. NULL if the run must end.
static const Term *perform(Run *run, const Decl *proc, const Env *env) {
  World *world = run->world;
  const Env *entry = copy_of_globals(world, world->globals);
  Locals locals = {world, proc->result ? env_bind(world, env, proc->result, NULL) : env};
  walk_decl(proc, (Visitor){.stmt = add_locals, .context = &locals});
  if (run_block(run, NULL, proc->body, locals.env) == ENDS)
    return NULL;
  const Term *result = proc->result ? env_find(world, locals.env, proc->result)->value : term_bool(true);
  world->old_globals = entry;
  if (!result || !hold(run, proc->ensures, locals.env, DIAG_ENSURES, NOWHERE, "this `ensures` may not hold"))
    return NULL;
  return proc != world->library->program->main || status_fits(run, result) ? result : NULL;
}

// A proc that asks for no answers is run once.
static void test_proc(void *context, const Env *env, const char *input) {
  static const size_t breadths[] = {1, 2, 3, 5, 9, 14, 24};
  const size_t count = sizeof breadths / sizeof *breadths;
  Run *run = context;
  World *world = run->world;
  const Env *globals = world->globals;
  // Simple answers come first. With no input to vary, the budget then goes on the two widest breadths.
  size_t repeats = *input ? 3 : 12, runs = *input ? repeats * count : MOST_RUNS;
  run->input = input;
  for (size_t i = 0; i < runs && world->steps > 0 && (!i || run->answers.count); i++) {
    Allowance allowance = allowance_begin(world, STEPS_FOR_RUN);
    run->answers = (Strings){0};
    run->breadth = breadths[i / repeats < count ? i / repeats : count - 1 - i % 2];
    run->returned = run->subject->span;
    world->globals = copy_of_globals(world, globals);
    run->refutation.inputs_passed += perform(run, run->subject, env) != NULL;
    allowance_end(world, allowance);
  }
  world->old_globals = NULL;
}

Refutation refute_proc(World *world, const Decl *proc) {
  Run run = {.world = world, .subject = proc};
  inputs_try(world, proc, test_proc, &run, &run.refutation.findings);
  return run.refutation;
}
