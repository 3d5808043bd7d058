// A variable and a function of one name. The variable hides the function only if it holds one itself, so
// `do words := words(line)` is fine. Where the text does not show what it holds, there is a Contest.
#include "check/context.h"
#include "support/pool.h"

bool variable_holds_function(const Context *context, const Var *var) {
  if (var->type)
    return type_behind_synonyms(context, var->type)->kind == TYPE_ARROW;
  return HAS(context->lambda_holders, var);
}

static Contest *find_contest(const Context *context, const Expr *name) {
  EACH (Contest, contest, context->program->contests)
    if (contest->name.source == name->span.source && contest->name.start == name->span.start)
      return contest;
  return NULL;
}

static bool takes_second_reading(const Context *context, const Expr *name) {
  const Contest *contest = find_contest(context, name);
  return contest && contest->holds_function;
}

static void add_contest(Context *context, const Expr *name, const Var *var, bool is_call) {
  Contest *contest = find_contest(context, name);
  if (!contest) {
    contest = MAKE(Contest, .name = name->span, .is_call = is_call);
    PUSH(context->program->contests, contest);
  }
  contest->var = var;
  contest->decl = context->decl;
}

// Up to the end of its first assignment, no statement can read a local.
static bool has_no_value_yet(const Context *context, const Var *var) {
  return var->kind == VAR_LOCAL && !context->in_constraint && context->line->span.start <= var->span.start;
}

Entry *callee_named(Context *context, const Expr *name) {
  const Var *var = variables_find(context, name->name).var;
  Entry *entry = names_find(context->names, name->name, var ? entry_is_callable : entry_is_term);
  if (!entry || (var && has_no_value_yet(context, var)))
    return entry;
  if (var && variable_holds_function(context, var))
    return NULL;
  bool is_plainly_other =
      var && var->type && var->type->kind == TYPE_NAMED && type_is_builtin(var->type->name);
  if (var && !is_plainly_other)
    add_contest(context, name, var, true);
  return takes_second_reading(context, name) ? NULL : entry;
}

// ---- Relational variables

bool uses_mean_function(Context *context, UseList uses) {
  const Contest *contest = find_contest(context, uses.items[0]->name);
  return contest && !contest->is_call && contest->holds_function;
}

static bool lies_within(const Place *place, const Place *home) {
  while (place && place != home)
    place = place->parent;
  return place;
}

// In `sum = sum(xs)` the call cannot mean the variable that it defines.
static bool is_in_definition(const Use *call, UseList uses) {
  EACH (Use, use, uses)
    if (use->line == call->line && use->position.role == ROLE_DEFINED)
      return true;
  return false;
}

// A function's name that is only ever compared, as in `fs[0] = double`, must not become a variable that could
// be any function. It is one if it is defined and then put to use, as in `double = fs[0]` and `r =
// double(1)`.
void note_hiding(Context *context, const Var *var, UseList uses, const Place *home) {
  const Entry *entry = names_find(context->names, var->name, entry_is_callable);
  if (!entry)
    return;
  UseList calls = {0};
  EACH (Use, call, context->calls)
    if (text_equal(call->name->name, var->name) && lies_within(call->place, home) &&
        !is_in_definition(call, uses))
      PUSH(calls, call);
  bool is_put_to_use = false;
  EACH (Use, use, uses)
    is_put_to_use |= use->position.role != ROLE_DEFINED || (use->position.is_left && calls.count);
  if (!is_put_to_use && entry_is_function(entry))
    add_contest(context, uses.items[0]->name, var, false);
  else
    EACH (Use, call, calls)
      add_contest(context, call->name, var, true);
}
