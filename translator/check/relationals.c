// Names that are declared nowhere: which are relational variables, and in which block each is bound.
#include <stdio.h>

#include "check/context.h"
#include "support/pool.h"

// The uses of a name that are one variable.
typedef struct {
  const Place *home;
  UseList uses;
} Cluster;
typedef LIST_OF(Cluster) ClusterList;

static const char *name_of(UseList uses) {
  return uses.items[0]->name->name;
}

bool uses_define(UseList uses) {
  EACH (Use, use, uses)
    if (use->position.role == ROLE_DEFINED && use->in_constraint)
      return true;
  return false;
}

Entry *find_namesake(const Context *context, const char *name) {
  Entry *term = names_find(context->names, name, entry_is_term);
  return term ? term : names_find(context->names, name, entry_is_qualifier);
}

// ---- Places

static const Place *common_place(const Place *a, const Place *b) {
  while (a != b)
    if (a->depth > b->depth)
      a = a->parent;
    else
      b = b->parent;
  return a;
}

static const Place *place_holding(UseList uses) {
  const Place *place = uses.items[0]->place;
  EACH (Use, use, uses)
    place = common_place(place, use->place);
  return place;
}

// A scope is a block with a run of its own: the body, or a block of a statement. A func has only its body.
static const Place *scope_of(const Place *place) {
  while (place->owner && place->owner->is_constraint)
    place = place->parent;
  return place;
}

const Place *enclosing_place(StmtKind kind, const Place *place, const Place *limit) {
  const Place *found = NULL;
  for (; place != limit; place = place->parent)
    if (place->owner->kind == kind)
      found = place;
  return found;
}

// Each use goes with the outermost scope around it that uses the name directly.
static ClusterList cluster_by_scope(UseList uses) {
  Table direct = {0}; // keyed by the address of a Place
  EACH (Use, use, uses) {
    const Place *scope = scope_of(use->place);
    table_set(&direct, text_format("%p", (const void *)scope), MAKE(Cluster, .home = scope));
  }
  ClusterList clusters = {0};
  EACH (Use, use, uses) {
    Cluster *outermost = NULL;
    for (const Place *place = use->place; place; place = place->parent) {
      char key[32];
      (void)snprintf(key, sizeof key, "%p", (const void *)place);
      Cluster *cluster = table_get(&direct, key);
      if (cluster)
        outermost = cluster;
    }
    if (!outermost)
      continue;
    if (outermost->uses.count == 0)
      PUSH(clusters, outermost);
    PUSH(outermost->uses, use);
  }
  return clusters;
}

// ---- Errors

static void report_unknown_use(Context *context, const Use *use, bool is_in_body_too) {
  const char *name = use->name->name;
  context->scope = use->scope;
  bool is_callee = use->position.role == ROLE_CALLEE;
  Diagnostic *error =
      report_unknown_name(context, use->name->span, name, is_callee ? WANT_FUNCTION : WANT_VALUE);
  if (!is_callee && context->adviser)
    context->adviser->on_unknown_value(context, error, use, is_in_body_too);
}

static void report_leaving_then(Context *context, UseList uses, const Place *then, const Place *home) {
  const Use *outside = uses.items[0];
  EACH (Use, use, uses)
    if (enclosing_place(STMT_THEN, use->place, home) != then) {
      outside = use;
      break;
    }
  Diagnostic *error =
      diag_error(context->diagnostics, DIAG_RULE, outside->name->span,
                 "`%s` is used both inside and outside a `then:`, whose names end with it", name_of(uses));
  diag_note(error, then->owner->span, "move this use into the `then:`, or keep the value with `do`");
}

static void report_escapable(Context *context, UseList uses, const Use *use) {
  const char *name = name_of(uses);
  context->scope = use->scope;
  Diagnostic *error = diag_error(context->diagnostics, DIAG_RULE, use->name->span,
                                 "`%s` is declared nowhere and is constrained only %s, where any value that "
                                 "suits could be picked%s",
                                 name, use->position.escapable, suggestion_for(context, name));
  diag_note(error, NOWHERE, "say on a line of its own what `%s` is, or bind it with `exists` or `forall`",
            name);
}

// ---- Binding

static const Use *first_constraining(UseList uses) {
  EACH (Use, use, uses)
    if (use->in_constraint)
      return use;
  return NULL;
}

// The `then:` that holds a constraint on the name, if every constraint on it lies in one inside `home`.
static const Place *confining_then(UseList uses, const Place *home) {
  const Place *first = NULL;
  EACH (Use, use, uses) {
    if (!use->in_constraint)
      continue;
    const Place *then = enclosing_place(STMT_THEN, use->place, home);
    if (!then)
      return NULL;
    if (!first)
      first = then;
  }
  return first;
}

static bool is_claimed_outright(UseList uses) {
  EACH (Use, use, uses)
    if (use->in_constraint && !use->position.escapable)
      return true;
  return false;
}

// Some use must be in a constraint.
static void bind_variable_of(Context *context, UseList uses, bool wants_warnings) {
  if (uses_mean_function(context, uses)) {
    EACH (Use, use, uses)
      resolve_as_entry(context, use->name, find_namesake(context, name_of(uses)));
    return;
  }
  const Place *home = place_holding(uses);
  Var *var = MAKE(Var, .kind = VAR_RELATIONAL, .name = name_of(uses), .span = uses.items[0]->name->span);
  PUSH(home->block->relationals, var);
  EACH (Use, use, uses)
    use->name->var = var;
  note_hiding(context, var, uses, home);

  const Place *then = confining_then(uses, home);
  if (then) {
    report_leaving_then(context, uses, then, home);
  } else if (!is_claimed_outright(uses)) {
    report_escapable(context, uses, first_constraining(uses));
  } else if (wants_warnings && context->adviser) {
    context->adviser->on_relational(context, uses, home);
  }
}

static void bind_relational(Context *context, UseList uses, bool wants_warnings) {
  ClusterList clusters = cluster_by_scope(uses);
  bool all_constrained = true;
  EACH (Cluster, cluster, clusters)
    all_constrained = all_constrained && first_constraining(cluster->uses);
  if (all_constrained) {
    EACH (Cluster, cluster, clusters)
      bind_variable_of(context, cluster->uses, wants_warnings);
    return;
  }
  // A scope that only reads the name takes its value from the others, so all must be one variable.
  const Place *home = place_holding(uses);
  EACH (Cluster, cluster, clusters) {
    const Place *then = enclosing_place(STMT_THEN, cluster->home, home);
    if (then) {
      report_leaving_then(context, uses, then, home);
      return;
    }
  }
  bind_variable_of(context, uses, wants_warnings);
}

static void resolve_as_namesake(Context *context, const Use *use, Entry *namesake) {
  const char *name = use->name->name;
  if (use->position.role == ROLE_CALLEE && !entry_is_callable(namesake)) {
    report_unknown_use(context, use, false);
    return;
  }
  if (entry_is_function(namesake) && use->position.role != ROLE_OPERAND) {
    resolve_as_entry(context, use->name, namesake);
    return;
  }
  Diagnostic *error = diag_error(context->diagnostics, DIAG_RULE, use->name->span, "`%s` is %s, not a value",
                                 name, entry_noun(namesake));
  if (entry_is_action(namesake))
    diag_note(error, NOWHERE, "a proc runs it with `do`, as in `do x := %s(...)`", name);
  else if (entry_is_callable(namesake))
    diag_note(error, NOWHERE, "call it, `%s(...)`, or choose another name for your variable", name);
}

static bool can_be_relational(const char *name) {
  return !name_is_capitalised(name) && !text_equal(name, "null");
}

// Gives the uses that are left: all of them, if one with no fallback could make the name a variable.
static UseList bind_fallbacks(UseList uses) {
  UseList rest = {0};
  EACH (Use, use, uses)
    if (!use->fallback)
      PUSH(rest, use);
  if (uses_define(rest))
    return uses;
  EACH (Use, use, uses)
    use->name->var = use->fallback;
  return rest;
}

static void bind_name(Context *context, UseList uses, bool wants_warnings) {
  uses = bind_fallbacks(uses);
  if (!uses.count)
    return;
  const char *name = name_of(uses);
  Entry *namesake = find_namesake(context, name);
  if (namesake && !(can_be_relational(name) && uses_define(uses))) {
    EACH (Use, use, uses)
      resolve_as_namesake(context, use, namesake);
    return;
  }
  UseList in_body = {0};
  EACH (Use, use, uses)
    if (use->place)
      PUSH(in_body, use);
  bool is_relational = can_be_relational(name) && first_constraining(in_body);
  EACH (Use, use, in_body)
    is_relational &= use->position.role != ROLE_CALLEE || uses_define(in_body);
  EACH (Use, use, uses)
    if (!use->place || !is_relational)
      report_unknown_use(context, use, !use->place && (is_relational || table_get(&context->locals, name)));
    else if (use->name->type_arguments.count > 0)
      check_type_arity(context, use->name->span, name, 0, use->name->type_arguments.count);
  if (is_relational)
    bind_relational(context, in_body, wants_warnings);
}

void resolve_undeclared_names(Context *context, bool wants_warnings) {
  Table by_name = {0};
  LIST_OF(UseList) groups = {0};
  EACH (Use, use, context->uses) {
    UseList *group = table_get(&by_name, use->name->name);
    if (!group) {
      group = NEW(UseList);
      table_set(&by_name, use->name->name, group);
      PUSH(groups, group);
    }
    PUSH(*group, use);
  }
  EACH (UseList, group, groups)
    bind_name(context, *group, wants_warnings);
}
