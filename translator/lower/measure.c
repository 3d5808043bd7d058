#include "lower/measure.h"

#include "lower/names.h"
#include "lower/walk.h"
#include "support/pool.h"

static const Inferred natural = {"nat", "int", true};

static Expr *as_natural(Expr *expr) {
  expr->inferred = &natural;
  return expr;
}

static Expr *converted_to_int(Expr *expr) {
  if (expr->kind == EXPR_NUMBER || (expr->inferred && text_equal(expr->inferred->base, "int")))
    return expr;
  Expr *conversion = make_expr(EXPR_AS, expr->span, expr, NULL, NULL);
  conversion->type = MAKE(Type, .kind = TYPE_NAMED, .name = "int");
  return conversion;
}

static Expr *height_of(Expr *integer) {
  return as_natural(make_support_call("height", integer));
}

static Expr *or_zero_unless(Expr *condition, Expr *component) {
  return as_natural(
      make_expr(EXPR_IF, component->span, condition, component, make_number(0, component->span)));
}

static bool is_counted(const Expr *expr) {
  return expr->inferred && (expr->inferred->is_integer || text_equal(expr->inferred->base, "char"));
}

static bool is_collection(const Expr *expr) {
  const char *base = expr->inferred ? expr->inferred->base : "";
  return text_starts_with(base, "seq<") || text_starts_with(base, "set<") || text_starts_with(base, "map<") ||
         text_starts_with(base, "multiset<");
}

// Orders a value as Dafny does, but by a natural number wherever one will serve.
static Expr *component_for(Expr *expr) {
  if (is_counted(expr))
    return height_of(converted_to_int(expr));
  if (is_collection(expr))
    return as_natural(make_expr(EXPR_SIZE, expr->span, expr, NULL, NULL));
  if (text_equal(expr->inferred->base, "bool"))
    return or_zero_unless(expr, make_number(1, expr->span));
  if (text_equal(expr->inferred->base, "real")) {
    Expr *floor = make_expr(EXPR_FIELD, expr->span, expr, NULL, NULL);
    floor->name = "Floor";
    return height_of(floor);
  }
  return expr;
}

static Expr *distance(Expr *low, Expr *high) {
  return make_binary(OP_SUBTRACT, converted_to_int(high), converted_to_int(low));
}

// ---- Loops

static Expr *guess_from_comparison(Operator op, Expr *left, Expr *right, VarList modified) {
  if (op == OP_NOT_EQUAL && !is_counted(left) && left->inferred)
    return component_for(names_any_of(left, modified) ? left : right);
  if (op >= OP_LESS && op <= OP_AT_LEAST && left->inferred && text_equal(left->inferred->base, "real")) {
    Expr *gap =
        op <= OP_AT_MOST ? make_binary(OP_SUBTRACT, right, left) : make_binary(OP_SUBTRACT, left, right);
    gap->inferred = left->inferred;
    return component_for(gap);
  }
  if (!is_counted(left) || !is_counted(right))
    return NULL;
  switch (op) {
  case OP_LESS:
  case OP_AT_MOST:
    return height_of(distance(left, right));
  case OP_GREATER:
  case OP_AT_LEAST:
    return height_of(distance(right, left));
  case OP_NOT_EQUAL:
    return as_natural(make_support_call("magnitude", distance(left, right)));
  default:
    return NULL;
  }
}

// One component that falls as `condition` comes nearer to being false, or NULL.
static Expr *guess_from(Expr *condition, VarList modified) {
  Expr **operands = condition->operands.items;
  if (!names_any_of(condition, modified))
    return NULL;
  if (is_binary(condition, OP_OR)) {
    Expr *left = guess_from(operands[0], modified), *right = guess_from(operands[1], modified);
    if (!left || !right || left->inferred != &natural || right->inferred != &natural)
      return NULL;
    bool is_total = !expr_is_partial(operands[1]);
    return as_natural(
        make_binary(OP_ADD, left, is_total ? right : or_zero_unless(make_not(operands[0]), right)));
  }
  if (condition->kind == EXPR_BINARY)
    return guess_from_comparison(condition->op, operands[0], operands[1], modified);
  const Expr *test = condition->kind == EXPR_UNARY ? operands[0] : condition;
  if (test->kind == EXPR_FIELD && text_ends_with(test->name, "?"))
    return test->operands.items[0];
  return test->kind == EXPR_NAME ? or_zero_unless(condition, make_number(1, condition->span)) : NULL;
}

static ExprList guess_loop_measure(const Loop *loop) {
  ExprList conjuncts = {0}, components = {0}, flags = {0};
  if (loop->condition)
    split_conjuncts(loop->condition, &conjuncts);
  Expr *so_far = NULL;
  EACH (Expr, conjunct, conjuncts) {
    Expr *component = guess_from(conjunct, loop->modified);
    // A later conjunct may be defined only where the earlier ones hold.
    if (component && so_far && expr_is_partial(conjunct))
      component = component->inferred == &natural ? or_zero_unless(so_far, component) : NULL;
    if (component && (conjunct->kind == EXPR_NAME || conjunct->kind == EXPR_UNARY))
      PUSH(flags, component);
    else if (component)
      PUSH(components, component);
    so_far = so_far ? make_binary(OP_AND, so_far, conjunct) : conjunct;
  }
  // An iteration that clears a flag is the last, whatever else it does.
  EACH (Expr, component, components)
    PUSH(flags, component);
  return flags;
}

static bool is_at_head(const Loop *loop, Expr *expr) {
  VarList named = expr_vars(expr);
  EACH (Var, var, named)
    if (var->slot ? !HAS(loop->head->fields, var) : var->kind != VAR_GLOBAL && var->kind != VAR_PARAMETER)
      return false;
  return true;
}

// `i % 100 != 0` holds until `i` has climbed to a multiple, and `turn = me` until it is made false.
static Expr *guess_from_any(Expr *condition, VarList modified) {
  Expr **operands = condition->operands.items;
  if (is_binary(condition, OP_NOT_EQUAL) && is_binary(operands[0], OP_MODULO) &&
      operands[0]->operands.items[1]->kind == EXPR_NUMBER && !expr_is_partial(operands[0]->operands.items[0]))
    return height_of(distance(operands[0], operands[0]->operands.items[1]));
  if (expr_is_partial(condition))
    return NULL;
  return is_binary(condition, OP_EQUAL) ? or_zero_unless(condition, make_number(1, condition->span))
                                        : guess_from(condition, modified);
}

ExprList measure_from_conditions(const Loop *loop, ExprList conditions) {
  ExprList measure = guess_loop_measure(loop), conjuncts = {0};
  EACH (Expr, condition, conditions)
    split_conjuncts(condition, &conjuncts);
  EACH (Expr, conjunct, conjuncts) {
    if (!names_any_of(conjunct, loop->modified) || !is_at_head(loop, conjunct))
      continue;
    Expr *component = guess_from_any(conjunct, loop->modified);
    if (component)
      PUSH(measure, component);
    VarList named = component ? (VarList){0} : expr_vars(conjunct);
    EACH (Var, var, named)
      if (HAS(loop->modified, var))
        PUSH(measure, component_for(make_name(var, conjunct->span)));
  }
  return measure;
}

VarList measure_snapshots(Machine *machine, ExprList measure) {
  VarList snapshots = {0};
  EACH (Expr, component, measure) {
    PUSH(snapshots, machine_hidden_var(machine, "measure", component->span));
    LAST(snapshots)->is_ghost = true;
    LAST(snapshots)->inferred = component->inferred;
  }
  return snapshots;
}

Node measure_claim(VarList snapshots, ExprList measure, Expr *excuse, Mark blame) {
  Expr *descent = MAKE(Expr, .kind = EXPR_DESCENT, .span = blame.span);
  EACH (Var, snapshot, snapshots)
    PUSH(descent->operands, make_name(snapshot, blame.span));
  EACH (Expr, component, measure)
    PUSH(descent->operands, component);
  Claim *claim = MAKE(Claim, .blame = blame);
  PUSH(claim->lines, make_constraint(excuse ? make_binary(OP_OR, excuse, descent) : descent));
  return (Node){.kind = NODE_CLAIM, .span = blame.span, .claim = claim};
}

// A written `decreases` is a claim of the program, whether or not the proc's rank makes use of it.
static void measure_arrival(const Loop *loop, Node *arrival) {
  bool is_claimed = arrival->is_repeat && loop->stmt->decreases.count;
  node_precede(arrival, (Node){.kind = NODE_ASSIGN,
                               .span = arrival->span,
                               .targets = loop->snapshots,
                               .values = loop->measure});
  Mark blame = {.span = loop->stmt->span,
                .kind = DIAG_ENDING,
                .failure = "this loop may not end",
                .hint = "its `decreases` must get smaller in every iteration, and not start one below zero"};
  if (is_claimed)
    node_precede(arrival, measure_claim(loop->snapshots, loop->measure, NULL, blame));
}

void measure_loops(Machine *machine) {
  EACH (Loop, loop, machine->loops) {
    EACH (Expr, written, loop->stmt->decreases)
      PUSH(loop->measure, component_for(written));
    if (!loop->measure.count && !machine->proc->is_noreturn)
      loop->measure = guess_loop_measure(loop);
    loop->snapshots = measure_snapshots(machine, loop->measure);
    if (loop->snapshots.count)
      EACH (Node, arrival, loop->arrivals)
        measure_arrival(loop, arrival);
  }
}

// ---- Recursion

typedef struct {
  const Decl *decl;
  ExprList calls;       // of itself
  ExprList comparisons; // anywhere in it
} Survey;

static void survey_expr(Expr *expr, void *context) {
  Survey *survey = context;
  if (expr->kind == EXPR_CALL && named_routine(expr->operands.items[0]) == survey->decl &&
      !expr->labels.count && expr->operands.count == survey->decl->parameters.count + 1)
    PUSH(survey->calls, expr);
  if (expr->kind == EXPR_CHAIN ||
      (expr->kind == EXPR_BINARY && expr->op >= OP_EQUAL && expr->op <= OP_AT_LEAST))
    split_conjuncts(expr, &survey->comparisons);
}

// How the recursive calls treat a parameter, from the likeliest to shrink to the least.
typedef enum { TREND_SHRINKS, TREND_GROWS, TREND_VARIES, TREND_STAYS } Trend;

static Trend trend_of(const Expr *argument, const Var *parameter) {
  if (is_var(argument, parameter))
    return TREND_STAYS;
  if (argument->kind == EXPR_NAME)
    return argument->var && (argument->var->kind == VAR_BOUND || argument->var->kind == VAR_STEPPED) &&
                   !parameter->inferred->is_integer
               ? TREND_SHRINKS
               : TREND_VARIES;
  if (is_binary(argument, OP_MODULO) && is_var(argument->operands.items[1], parameter))
    return TREND_SHRINKS;
  if (!argument->operands.count || trend_of(argument->operands.items[0], parameter) == TREND_VARIES)
    return TREND_VARIES;
  if (is_binary(argument, OP_ADD) && parameter->inferred->is_integer)
    return TREND_GROWS;
  bool takes_part = argument->kind == EXPR_SLICE || argument->kind == EXPR_FIELD ||
                    argument->kind == EXPR_INDEX || is_binary(argument, OP_SUBTRACT) ||
                    is_binary(argument, OP_DIVIDE);
  return takes_part ? TREND_SHRINKS : TREND_VARIES;
}

static Trend overall_trend(const Survey *survey, size_t position) {
  Trend overall = TREND_STAYS;
  EACH (Expr, call, survey->calls) {
    Trend trend = trend_of(call->operands.items[position + 1], survey->decl->parameters.items[position]);
    if (trend != TREND_STAYS)
      overall = overall == TREND_STAYS || overall == trend ? trend : TREND_VARIES;
  }
  return survey->calls.count ? overall : TREND_VARIES;
}

// The distance from a growing parameter to something over the parameters that it is compared with.
static Expr *distance_to_go(const Survey *survey, const Var *parameter) {
  Expr *found = NULL;
  EACH (Expr, comparison, survey->comparisons) {
    for (size_t side = 0; side < 2; side++) {
      Expr *own = comparison->operands.items[side], *other = comparison->operands.items[1 - side];
      bool is_usable =
          is_var(own, parameter) && !expr_is_partial(other) && (!found || other->kind != EXPR_NUMBER);
      VarList named = expr_vars(other);
      EACH (Var, var, named)
        is_usable &= var->kind == VAR_PARAMETER && var != parameter;
      if (is_usable && (!found || found->operands.items[0]->kind == EXPR_NUMBER))
        found = distance(make_name((Var *)parameter, own->span), other);
    }
  }
  return found ? height_of(found) : NULL;
}

// The distance between two integers that close in on each other, as the bounds of a binary search do.
static Expr *distance_between_bounds(const Survey *survey) {
  VarList parameters = survey->decl->parameters;
  EACH (Expr, comparison, survey->comparisons) {
    Expr **sides = comparison->operands.items;
    size_t a = INDEX_OF(parameters, sides[0]->var), b = INDEX_OF(parameters, sides[1]->var);
    if (survey->calls.count && a != b && a < parameters.count && b < parameters.count &&
        is_counted(sides[0]) && overall_trend(survey, a) == TREND_VARIES &&
        overall_trend(survey, b) == TREND_VARIES)
      return height_of(a < b ? distance(sides[0], sides[1]) : distance(sides[1], sides[0]));
  }
  return NULL;
}

static bool can_be_measured(const Var *parameter) {
  return !parameter->type->parameter && parameter->type->kind != TYPE_ARROW;
}

// Members of one group are compared with each other, and a sequence is then ordered with what it holds.
static Expr *recursion_component(const Decl *decl, Expr *expr) {
  bool holds_structures =
      decl->group->members.count > 1 && text_starts_with(expr->inferred->base, "seq<") &&
      !strings_contain((Strings){(const char *[]){"seq<int>", "seq<char>", "seq<Prelude.byte>"}, 3, 0},
                       expr->inferred->base);
  return holds_structures ? expr : component_for(expr);
}

void measure_calls(Machine *machine) {
  Group *group = machine->proc->group;
  bool must_end = !machine->proc->is_noreturn;
  EACH (Decl, member, group->members)
    must_end |= member->decreases.count > 0;
  EACH (Node, call, machine->calls) {
    call->must_descend = must_end && !call->is_spawn && HAS(group->members, call->callee->decl);
    group->is_measured |= call->must_descend;
  }
}

void measure_recursion(Decl *decl) {
  EACH (Expr, written, decl->decreases)
    PUSH(decl->measure, recursion_component(decl, written));
  if (decl->decreases.count ||
      !(decl->kind == DECL_PROC ? decl->group->is_measured : decl->group->is_recursive))
    return;
  Survey survey = {.decl = decl};
  if (decl->group->members.count == 1)
    walk_decl(decl, (Visitor){.expr = survey_expr, .context = &survey});
  // Where a call changes several parameters, the one that accumulates must not come first.
  for (Trend wanted = TREND_SHRINKS; wanted != TREND_STAYS; wanted++) {
    Expr *bounds = wanted == TREND_VARIES && !decl->measure.count ? distance_between_bounds(&survey) : NULL;
    if (bounds)
      PUSH(decl->measure, bounds);
    for (size_t i = 0; i < decl->parameters.count; i++) {
      Var *parameter = decl->parameters.items[i];
      if (!can_be_measured(parameter) || overall_trend(&survey, i) != wanted)
        continue;
      Expr *component = wanted == TREND_GROWS ? distance_to_go(&survey, parameter)
                                              : recursion_component(decl, make_name(parameter, decl->span));
      if (component)
        PUSH(decl->measure, component);
    }
  }
}

void emit_measure_functions(Out *out, const Decl *decl, const char *parameters, const char *requires) {
  for (size_t i = 0; i < decl->measure.count; i++)
    emit(out, "ghost function $(name)'measure_%z$(T)(%s): %s\n  requires %s\n{ %e }\n", i + 1, parameters,
         decl->measure.items[i]->inferred->text, requires, decl->measure.items[i]);
}

const char *measure_text(const Program *program, const Decl *decl, const char *type_arguments,
                         const char *arguments) {
  size_t shortest = decl->measure.count, longest = shortest;
  EACH (Decl, member, decl->group->members) {
    shortest = member->measure.count < shortest ? member->measure.count : shortest;
    longest = member->measure.count > longest ? member->measure.count : longest;
  }
  Strings parts = {0};
  for (size_t i = 0; i < longest; i++) {
    // As in Dafny, a measure that stops short is above one that goes on.
    if (i >= shortest)
      PUSH(parts, i < decl->measure.count ? "0" : "1");
    PUSH(parts, i < decl->measure.count
                    ? text_format("%s'measure_%zu%s(%s)", name_of_decl(program, decl->name), i + 1,
                                  type_arguments, arguments)
                    : "0");
  }
  return parts.count ? text_join(parts, ", ") : "0";
}
