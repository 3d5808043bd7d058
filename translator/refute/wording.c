#include "refute/wording.h"

#include "lower/walk.h"
#include "refute/calls.h"
#include "refute/evaluate.h"
#include "refute/shape.h"
#include "refute/show.h"
#include "support/pool.h"

enum {
  MOST_VARIABLES = 8,
  MOST_CLASHES = 3,
  MOST_FILLERS = 3,
  LONGEST_QUOTED = 40,
  STEPS_FOR_WORDING = 1000000
};

const char *phrases_joined(const char *first, const char *separator, const char *second) {
  return text_format("%s%s%s", first, *first && *second ? separator : "", second);
}

static bool is_same_place(Span a, Span b) {
  return a.source == b.source && a.start == b.start && a.end == b.end;
}

bool is_same_finding(const Finding *a, const Finding *b) {
  bool is_sole = a->kind == DIAG_NO_RESULT || a->kind == DIAG_TWO_RESULTS;
  return a->kind == b->kind && (is_sole || is_same_place(a->error.span, b->error.span));
}

Finding *finding_add(Refutation *refutation, DiagKind kind, Span span, const char *message) {
  Finding finding = {kind, {SEVERITY_ERROR, kind, span, message, {0}}};
  EACH (Finding, earlier, refutation->findings)
    if (is_same_finding(earlier, &finding))
      return NULL;
  PUSH(refutation->findings, pool_copy(&finding, sizeof finding));
  return LAST(refutation->findings);
}

// ---- Variables and operands

// "k = 0, low = 3": the loop variables, and those that are `named`. The input is said elsewhere.
static const char *variables_at(World *world, VarList named, const Env *env, bool wants_parameters) {
  Strings parts = {0};
  VarList seen = {0};
  for (int pass = 0; pass < 2; pass++) {
    for (const Env *link = pass ? world->globals : env; link; link = link->outer) {
      Var *var = (Var *)link->var;
      if (!var || HAS(seen, var) || !link->value || !is_value(link->value) || text_equal(var->name, "_"))
        continue;
      PUSH(seen, var);
      bool is_wanted = var->kind == VAR_PARAMETER
                           ? wants_parameters
                           : HAS(named, var) || var->kind == VAR_BOUND || var->kind == VAR_STEPPED;
      if (is_wanted && parts.count < MOST_VARIABLES && !term_first_hole(world, link->value))
        PUSH(parts, text_format("%s = %s%s", var->name, show_term(link->value), pass ? " by then" : ""));
    }
  }
  const char *text = "";
  EACH (const char, part, parts)
    text = phrases_joined(part, ", ", text);
  return text;
}

static const char *where(const char *variables) {
  return *variables ? text_format("where %s", variables) : "";
}

static bool is_literal(const Expr *expr) {
  bool is_display = expr->kind == EXPR_UNARY || (EXPR_TUPLE <= expr->kind && expr->kind <= EXPR_MAP);
  EACH (Expr, operand, expr->operands)
    is_display = is_display && is_literal(operand);
  return is_display || expr->kind <= EXPR_BYTES || (expr->symbol && expr->symbol->kind == SYMBOL_CONSTRUCTOR);
}

// Adds "`a + b` is 3" for each side of a comparison that is more than a variable or a literal.
static void add_sides(World *world, const Expr *expr, const Env *env, Strings *parts) {
  bool is_logical =
      (expr->kind == EXPR_UNARY && expr->op == OP_NOT) || is_binary(expr, OP_AND) || is_binary(expr, OP_OR);
  bool compares = expr->kind == EXPR_CHAIN || (expr->kind == EXPR_BINARY && expr->op <= OP_DISJOINT);
  if (!is_logical && !compares)
    return;
  EACH (Expr, side, expr->operands) {
    const Term *value = is_logical || side->var || is_literal(side) ? &UNKNOWN : evaluate(world, side, env);
    const char *part =
        is_value(value) && !term_first_hole(world, value)
            ? text_format("%s is %s", show_source(side->span),
                          value->kind == TERM_SEQ && !value->count ? "empty" : show_term(value))
            : NULL;
    if (part && !strings_contain(*parts, part))
      PUSH(*parts, part);
    if (is_logical)
      add_sides(world, side, env, parts);
  }
}

// ---- Faults

static const char *count_of_items(const Expr *sequence, const Term *value) {
  return text_format("%s has %u item%s", show_source(sequence->span), value->count,
                     value->count == 1 ? "" : "s");
}

static const char *fault_detail(const Fault *fault) {
  const Term **values = fault->values->items;
  Expr **operands = fault->expr->operands.items;
  switch (fault->kind) {
  case FAULT_INDEX:
    return text_format("the index is %s, and %s", show_term(values[1]),
                       count_of_items(operands[0], values[0]));
  case FAULT_SLICE:
    return text_format("the slice is %s..%s, and %s", show_term(values[1]), show_term(values[2]),
                       count_of_items(operands[0], values[0]));
  case FAULT_KEY:
    return text_format("%s has no key %s", show_source(operands[0]->span), show_term(values[1]));
  case FAULT_DIVISION:
    return text_format("%s is 0", show_source(operands[1]->span));
  case FAULT_FIELD:
    return text_format("%s is %s, which has no `%s`", show_source(operands[0]->span), show_term(values[0]),
                       fault->expr->name);
  case FAULT_CASE:
    return text_format("no case fits %s", show_term(values[0]));
  case FAULT_LENGTH:
    return text_format("the length is %s", show_term(values[0]));
  case FAULT_TYPE:
    return text_format("%s does not fit `%s`", show_term(values[0]), shape_text(fault->shape));
  case FAULT_REQUIRES:
    break;
  }
  return text_format("the call is `%s(%s)`, which misses %s", fault->name, show_items(fault->values),
                     text_replace(show_source(fault->clause->span), " == ", " = "));
}

void word_fault(World *world, Refutation *refutation, const Fault *fault, const char *situation) {
  static const struct {
    DiagKind kind;
    const char *message;
  } headlines[] = {
      [FAULT_INDEX] = {DIAG_INDEX, "this index may be out of range"},
      [FAULT_SLICE] = {DIAG_INDEX, "this slice may be out of range"},
      [FAULT_KEY] = {DIAG_KEY, "this key may not be in the map"},
      [FAULT_DIVISION] = {DIAG_DIVISION, "this may divide by zero"},
      [FAULT_FIELD] = {DIAG_FIELD, "this may have no such field"},
      [FAULT_CASE] = {DIAG_CASE, "this `match` lacks a case"},
      [FAULT_LENGTH] = {DIAG_LENGTH, "this length may be negative"},
      [FAULT_TYPE] = {DIAG_FIT, "this value may not fit its type"},
      [FAULT_REQUIRES] = {DIAG_REQUIRES, "this call may not meet what its callee requires"},
  };
  if (fault->env->frame->origin != ORIGIN_PROGRAM)
    return;
  Finding *finding =
      finding_add(refutation, headlines[fault->kind].kind, fault->expr->span, headlines[fault->kind].message);
  if (!finding)
    return;
  // The detail says all that matters of the value that is indexed or taken apart.
  VarList all = expr_vars((Expr *)fault->expr), named = {0};
  bool is_told = fault->kind == FAULT_INDEX || fault->kind == FAULT_SLICE || fault->kind == FAULT_FIELD;
  EACH (Var, var, all)
    if (!is_told || !is_var(fault->expr->operands.items[0], var))
      PUSH(named, var);
  const char *variables = variables_at(world, named, fault->env, false);
  situation = phrases_joined(situation, ", ", where(variables));
  diag_note(&finding->error, NOWHERE, "%s", phrases_joined(situation, ": ", fault_detail(fault)));
}

// ---- Clashes

typedef struct {
  World *world;
  const Solver *solver; // evaluation also reads the holes of the solvers that it starts
  Diagnostic *error;
  const char *situation;
  Span blamed;
  LIST_OF(const Expr) told; // constraints that were false
} Telling;

// The constraint of the declaration in hand that led to this goal.
static const Goal *outermost(const Goal *goal) {
  return goal->caller ? outermost(goal->caller) : goal;
}

static bool is_written(const Goal *goal) {
  return goal && goal->kind <= GOAL_FORMULA && !goal->term;
}

static const Expr *expr_of(const Goal *goal) {
  return goal->line ? goal->line->expr : goal->expr;
}

static const char *variables_of(World *world, const Goal *goal, bool wants_named) {
  VarList named = wants_named ? expr_vars((Expr *)expr_of(goal)) : (VarList){0};
  return where(variables_at(world, named, goal->env, goal->caller));
}

static void note_once(Diagnostic *error, Span span, const char *message) {
  EACH (Diagnostic, note, error->notes)
    if (span.source ? is_same_place(note->span, span) : text_equal(note->message, message))
      return;
  diag_note(error, span, "%s", message);
}

static void tell_filler(Telling *telling, const Hole *hole) {
  const Goal *filler = hole->filler;
  if (!is_written(filler) || term_first_hole(telling->world, hole->self))
    return;
  const char *message = hole->was_chosen
                            ? "every choice that this leaves fails"
                            : text_format("this makes `%s` %s", show_place(hole), show_term(hole->self));
  // Only the loop variables, which tell this use of the line from its others.
  const char *variables = variables_at(telling->world, (VarList){0}, filler->env, false);
  note_once(telling->error, expr_of(filler)->span, phrases_joined(message, ", ", where(variables)));
}

static bool is_short(Span span) {
  return span.end - span.start <= LONGEST_QUOTED;
}

// The first note need not show its line again, if the error points at it or the note quotes it.
static void tell(Telling *telling, const Goal *goal, const char *message, bool wants_named) {
  Span span = expr_of(goal)->span, headed = telling->error->span;
  bool is_first = !telling->blamed.source;
  if (is_first)
    telling->blamed = expr_of(outermost(goal))->span;
  const char *situation = phrases_joined(is_first ? telling->situation : "", ", ",
                                         variables_of(telling->world, goal, wants_named));
  bool is_shown =
      is_first && !goal->caller && (!headed.source || is_same_place(headed, span) || is_short(span));
  diag_note(telling->error, is_shown ? NOWHERE : span, "%s", phrases_joined(situation, ": ", message));
  PUSH(telling->told, expr_of(goal));
}

// Leaves out the parts that are the same in `other`, which may be unknown.
static void consult_parts(World *world, const Term *term, const Term *other) {
  other = term_resolved(other);
  if (is_true(term_equal(world, term, other)))
    return;
  for (; term->kind == TERM_HOLE && term->hole->value; term = term->hole->value)
    PUSH_NEW(*world->consulted, term->hole);
  bool is_alike = other->kind == term->kind && other->count == term->count;
  if (!is_alike && has_items(other) && term->count && term->items[0]->kind == TERM_HOLE) {
    const Hole *whole = term->items[0]->hole->parent;
    if (whole && whole->length)
      consult_parts(world, whole->length, &UNKNOWN);
  }
  for (size_t i = 0; has_items(term) && i < term->count && world->steps-- > 0; i++)
    consult_parts(world, term->items[i], is_alike ? other->items[i] : &UNKNOWN);
}

static void tell_false(Telling *telling, const Goal *goal) {
  World *world = telling->world;
  const Expr *expr = expr_of(goal);
  world->consulted = pool_alloc(sizeof *world->consulted);
  const Term *truth = goal->line ? &UNKNOWN : evaluate(world, expr, goal->env);
  for (size_t i = 0; i < 2 && is_binary(expr, OP_EQUAL); i++)
    consult_parts(world, evaluate(world, expr->operands.items[i], goal->env),
                  evaluate(world, expr->operands.items[1 - i], goal->env));
  LIST_OF(const Hole) consulted = LIST_COPY(*world->consulted);
  world->consulted = NULL;
  Strings sides = {0};
  if (!goal->line)
    add_sides(world, expr, goal->env, &sides);
  const char *verdict = truth->kind == TERM_EXCLUDED ? "makes a call that misses its `requires`"
                        : is_false(truth)            ? "is false"
                        : truth->kind == TERM_BLOCKED
                            ? text_format("cannot hold, whatever `%s` is", show_place(truth->hole))
                            : "cannot hold";
  verdict =
      text_format("%s %s", goal->line || !is_short(expr->span) ? "this" : show_source(expr->span), verdict);
  tell(telling, goal, phrases_joined(verdict, ", as ", text_join(sides, " and ")), true);
  size_t limit = telling->error->notes.count + MOST_FILLERS;
  EACH (const Hole, hole, consulted)
    if (hole->owner == telling->solver && hole->filler && hole->filler != goal->caller &&
        (hole->filler->expr != expr || hole->filler->env != goal->env) && telling->error->notes.count < limit)
      tell_filler(telling, hole);
}

// A hole's type is at odds with the line that filled it.
static void tell_misfit(Telling *telling, const Hole *hole) {
  const Term *length = hole->length ? term_resolved(hole->length) : NULL;
  bool is_about_length = length && length->kind == TERM_INT &&
                         (!hole->value || term_resolved(hole->self)->count != length->number);
  const Hole *subject = is_about_length ? hole->length->hole : hole;
  const Hole *filled = subject->filler ? subject : hole->length ? hole->length->hole : hole;
  if (!is_written(filled->filler) || HAS(telling->told, expr_of(filled->filler)))
    return;
  const char *problem = !is_about_length ? text_format("which does not fit `%s`", shape_text(hole->declared))
                        : hole->value ? text_format("but `%s` is %s", show_place(hole), show_term(hole->self))
                                      : "but no length is negative";
  tell(telling, filled->filler,
       text_format("this makes `%s` %s, %s", show_place(subject), show_term(subject->self), problem), false);
  if (is_about_length && hole->value)
    tell_filler(telling, hole);
}

static const char *limit_text(const Hole *hole, const char *words, Limit limit) {
  Term number = {.kind = hole->shape->kind == SHAPE_CHAR && limit.number >= 0 ? TERM_CHAR : TERM_INT,
                 .number = limit.number};
  bool is_by_type = limit.reason && limit.reason->term == hole->self;
  return text_format("%s %s%s", words, show_term(&number),
                     is_by_type ? text_format(" (to fit `%s`)", shape_text(hole->declared)) : "");
}

static void tell_no_room(Telling *telling, const Hole *hole) {
  const Goal *goal = is_written(hole->high.reason) ? hole->high.reason : hole->low.reason;
  if (!is_written(goal) || HAS(telling->told, expr_of(goal)))
    return;
  const char *low = limit_text(hole, "at least", hole->low), *high = limit_text(hole, "at most", hole->high);
  tell(telling, goal, text_format("`%s` must be %s and %s", show_place(hole), low, high), true);
  if (is_written(hole->low.reason) &&
      span_line(expr_of(hole->low.reason)->span) != span_line(expr_of(goal)->span))
    note_once(telling->error, expr_of(hole->low.reason)->span,
              text_format("this makes `%s` %s", show_place(hole), low));
}

static void tell_clash(void *context, Clash clash) {
  Telling *telling = context;
  if (telling->told.count >= MOST_CLASHES)
    return;
  if (clash.hole)
    tell_no_room(telling, clash.hole);
  else if (clash.goal && clash.goal->term)
    tell_misfit(telling, clash.goal->term->hole);
  else if (clash.goal && !HAS(telling->told, expr_of(clash.goal)))
    tell_false(telling, clash.goal);
}

Span word_clashes(Solver *solver, Diagnostic *error, const char *situation) {
  Telling telling = {.world = solver->world, .solver = solver, .error = error, .situation = situation};
  long steps = solver->world->steps;
  solver->world->steps = STEPS_FOR_WORDING;
  solver->on_clash = tell_clash;
  solver->context = &telling;
  solver_run(solver);
  solver->on_clash = NULL;
  solver->context = NULL;
  solver->world->steps = steps;
  if (!telling.blamed.source && *situation)
    diag_note(error, NOWHERE, "it fails %s", situation);
  return telling.blamed;
}

// ---- Forks

void word_fork(const Solver *solver, Diagnostic *error) {
  Fork fork = solver->fork;
  const char *place = fork.hole ? show_place(fork.hole) : NULL;
  if (fork.gap) {
    const char *message =
        fork.gap->branch ? "this branch is taken, and it says nothing of the result; add an equation"
        : fork.gap->line ? "this condition is false, and an `if` without an `else` then allows any value; "
                           "add an `else` with an equation"
                         : "the condition here is false, and the line then allows any value; add a line for "
                           "the other case";
    diag_note(error, fork.gap->span, "%s", message);
  } else if (place && fork.is_free) {
    diag_note(error, NOWHERE, "nothing fixes `%s` then; add a line that does", place);
  } else if (is_written(fork.reason)) {
    diag_note(error, expr_of(outermost(fork.reason))->span, "%s, and no other line settles it",
              place ? text_format("this leaves a choice for `%s`", place) : "either side of this may hold");
  } else if (place) {
    diag_note(error, NOWHERE, "the lines leave a choice for `%s`; add one that settles it", place);
  }
}
