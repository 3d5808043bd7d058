// Tests a func or rel: for each input, finds the outputs that its lines allow.
#include "refute/evaluate.h"
#include "refute/inputs.h"
#include "refute/show.h"
#include "refute/wording.h"

// Enough to show an ambiguity, and to try a rel's `ensures` on several.
enum { MOST_OUTPUTS = 8 };

typedef struct {
  World *world;
  const Decl *func;
  Doubts doubts;
  Refutation refutation;
} FuncTest;

static void report_no_result(FuncTest *test, Solver *outputs, const char *situation) {
  const Decl *func = test->func;
  const char *message =
      text_format(func->is_total ? "`%s` is `total`, but has no result" : "`%s` has no result", func->name);
  Finding *finding =
      finding_add(&test->refutation, DIAG_NO_RESULT, NOWHERE, phrases_joined(message, " ", situation));
  if (!finding)
    return;
  Span blamed = word_clashes(outputs, &finding->error, "");
  finding->error.span = blamed.source ? blamed : func->span;
}

static void report_two_results(FuncTest *test, const Solver *outputs, const char *situation) {
  const char *message = text_format("`%s` allows more than one result", test->func->name);
  message = text_format("%s: both %s and %s", phrases_joined(message, " ", situation),
                        show_term(outputs->found.items[0]), show_term(outputs->found.items[1]));
  Finding *finding = finding_add(&test->refutation, DIAG_TWO_RESULTS, test->func->span, message);
  if (finding)
    word_fork(outputs, &finding->error);
}

// Each clause may rely on those before it.
static bool test_ensures(FuncTest *test, const Env *env, const Term *output, const char *situation) {
  World *world = test->world;
  env = env_bind(world, env, test->func->result, output);
  EACH (Expr, clause, test->func->ensures) {
    const Term *holds = decide(world, clause, env);
    if (is_true(holds))
      continue;
    Finding *finding =
        is_false(holds) && HAS(test->doubts.ensures, clause)
            ? finding_add(&test->refutation, DIAG_ENSURES, clause->span, "this `ensures` may not hold")
            : NULL;
    if (holds->kind == TERM_FAULT)
      word_fault(world, &test->refutation, holds->fault, situation);
    if (finding) {
      Solver *solver = solver_new(world);
      solver_claim(solver, clause, env);
      (void)word_clashes(solver, &finding->error, situation);
    }
    if (!is_false(holds))
      return false;
  }
  return true;
}

static void test_func(void *context, const Env *env, const char *input) {
  FuncTest *test = context;
  World *world = test->world;
  const char *situation = *input ? text_format("for %s", input) : "";
  Solver *outputs = solver_new(world);
  const Env *inner = env;
  outputs->wanted = solver_variable(outputs, test->func->result, &inner);
  outputs->most = test->func->kind == DECL_FUNC && !test->doubts.ensures.count ? 2 : MOST_OUTPUTS;
  outputs->notes_gaps = true;
  solver_claim_block(outputs, test->func->body, inner);
  // Half the steps are kept for the `ensures`, as a search for other outputs may use all that it has.
  long kept = world->steps / 2;
  world->steps -= kept;
  solver_run(outputs);
  world->steps += kept;
  if (outputs->obstacle && outputs->obstacle->kind == TERM_FAULT)
    word_fault(world, &test->refutation, outputs->obstacle->fault, situation);
  else if (!outputs->found.count && outputs->is_complete && test->doubts.no_result)
    report_no_result(test, outputs, situation);
  else if (outputs->found.count > 1 && test->doubts.two_results)
    report_two_results(test, outputs, situation);
  bool passes = outputs->found.count > 0;
  for (size_t i = 0; i < outputs->found.count; i++)
    passes &= test_ensures(test, env, outputs->found.items[i], situation);
  test->refutation.inputs_passed += passes;
}

// The clauses that stand before one that is undefined are all that can guard it.
static void test_requires(void *context, const Env *env, const char *input) {
  FuncTest *test = context;
  EACH (Expr, clause, test->func->requires) {
    const Term *holds = decide(test->world, clause, env);
    if (holds->kind == TERM_FAULT)
      word_fault(test->world, &test->refutation, holds->fault, *input ? text_format("for %s", input) : "");
    if (!is_true(holds))
      return;
  }
}

Refutation refute_func(World *world, const Decl *func, Doubts doubts) {
  FuncTest test = {world, func, doubts, {{0}, 0}};
  inputs_try(world, func, test_func, &test, &test.refutation.findings);
  Decl unguarded = *func;
  unguarded.requires.count = 0;
  if (doubts.requires)
    inputs_try(world, &unguarded, test_requires, &test, &test.refutation.findings);
  return test.refutation;
}
