#include "lower/path.h"

#include "lower/choice.h"
#include "lower/definition.h"
#include "lower/portion.h"
#include "lower/walk.h"
#include "support/pool.h"

Node *path_add(Path *path, Node node) {
  Node *added = pool_copy(&node, sizeof node);
  *path->end = added;
  path->end = NULL;
  path->length++;
  if (node.kind == NODE_ASSIGN || node.kind == NODE_CLAIM) {
    PUSH(added->next, NULL);
    path->end = &added->next.items[0];
  }
  return added;
}

Point *flow_add_point(Flow *flow, Span span) {
  PUSH(flow->machine->points,
       MAKE(Point, .number = flow->machine->points.count, .span = span, .loop = flow->loop));
  return LAST(flow->machine->points);
}

void path_continue_at(Path *path, Point *point) {
  path->end = &point->body;
  path->length = 0;
}

Path *path_fork(const Flow *flow, const Path *path, Node **end) {
  return MAKE(Path, end, path->length, pool_copy(path->holdings, flow->tracked * sizeof(Holding)));
}

Node *path_assign(Path *path, Var *target, Expr *value) {
  Node *node = path_add(path, (Node){.kind = NODE_ASSIGN, .span = value->span});
  PUSH(node->targets, target);
  PUSH(node->values, value);
  return node;
}

void path_claim(Path *path, Claim *claim) {
  path_add(path, (Node){.kind = NODE_CLAIM, .span = claim->blame.span, .claim = claim});
}

Claim *claim_of(Stmt *line, Mark blame) {
  Claim *claim = MAKE(Claim, .blame = blame);
  claim->blame.span = line->span;
  PUSH(claim->lines, line);
  return claim;
}

// ---- What can be evaluated

static bool is_relational(const Var *var) {
  return var->kind == VAR_RELATIONAL || (var->kind == VAR_RESULT && !var->is_assigned);
}

static Holding holding(const Flow *flow, const Path *path, const Var *var) {
  return var->slot && var->slot < flow->tracked ? path->holdings[var->slot] : HOLDS_VALUE;
}

static void hold(const Flow *flow, Path *path, const Var *var, Holding now) {
  if (var->slot && var->slot < flow->tracked)
    path->holdings[var->slot] = now;
}

typedef struct {
  bool is_dormant;     // an assigned variable has no value, so the constraint says nothing here
  const Var *doubtful; // has a value on some ways here and not on others
  VarList unfixed;     // relational variables
} Standing;

static Standing standing_of(const Flow *flow, const Path *path, const Constraint *constraint) {
  Standing standing = {0};
  EACH (Var, var, constraint->vars) {
    Holding held = holding(flow, path, var);
    if (held == HOLDS_PERHAPS)
      standing.doubtful = standing.doubtful && is_relational(standing.doubtful) ? standing.doubtful : var;
    else if (held == HOLDS_NOTHING && is_relational(var))
      PUSH(standing.unfixed, var);
    else if (held == HOLDS_NOTHING)
      standing.is_dormant = true;
  }
  if (standing.is_dormant)
    standing = (Standing){.is_dormant = true};
  return standing;
}

static bool names_any(const Constraint *constraint, VarList vars) {
  EACH (Var, var, vars)
    if (HAS(constraint->vars, var))
      return true;
  return false;
}

#define EACH_CONSTRAINT(name, flow)                                                                          \
  for (const Scope *scope = (flow)->scope; scope; scope = scope->outer)                                      \
    EACH (Constraint, name, scope->constraints)

StmtList path_constraints_on(const Flow *flow, const Path *path, VarList vars) {
  StmtList lines = {0};
  EACH_CONSTRAINT(constraint, flow) {
    Standing standing = standing_of(flow, path, constraint);
    if (names_any(constraint, vars) && !standing.is_dormant && !standing.doubtful && !standing.unfixed.count)
      PUSH(lines, constraint->line);
  }
  return lines;
}

// ---- Claiming constraints

static void report_doubt(Flow *flow, Constraint *constraint, const Var *var, Span span) {
  constraint->was_checked = true;
  Diagnostic *error =
      diag_error(flow->diagnostics, DIAG_RULE, constraint->line->span,
                 "this constraint names `%s`, which has a value on some paths only", var->name);
  if (span.start != constraint->line->span.start)
    diag_note(error, span, "it would have to be checked here");
  diag_note(error, NOWHERE, "give `%s` a value on every path, or move the constraint into a `then:`",
            var->name);
}

// `change` is where a variable that it names was just assigned, if that is why it is checked.
static void check(Flow *flow, Path *path, Constraint *constraint, Span change) {
  Standing standing = standing_of(flow, path, constraint);
  if (standing.doubtful)
    report_doubt(flow, constraint, standing.doubtful, change.source ? change : constraint->line->span);
  if (standing.is_dormant || standing.doubtful || standing.unfixed.count)
    return;
  Mark blame = {.kind = DIAG_CONSTRAINT, .failure = "this constraint may not hold"};
  if (change.source) {
    blame.note_span = change;
    blame.note = "it must hold after this too, as a constraint holds throughout its block; to make it hold "
                 "from some step on, put it in a `then:` after that step";
  }
  constraint->was_checked = true;
  path_claim(path, claim_of(constraint->line, blame));
}

// ---- Fixing relational variables

// The constraints that can be evaluated but for relational variables, as lines for some value of those.
static Claim open_constraints(const Flow *flow, const Path *path) {
  Claim open = {0};
  EACH_CONSTRAINT(constraint, flow) {
    Standing standing = standing_of(flow, path, constraint);
    if (standing.doubtful || !standing.unfixed.count)
      continue;
    PUSH(open.lines, constraint->line);
    EACH (Var, unknown, standing.unfixed)
      PUSH_NEW(open.relationals, unknown);
  }
  return open;
}

// The other constraints on variables that have just been fixed become claims.
static void check_fixed(Flow *flow, Path *path, VarList fixed, StmtList equations) {
  EACH (Var, var, fixed) {
    hold(flow, path, var, HOLDS_VALUE);
    PUSH_NEW(flow->machine->given, var);
  }
  EACH_CONSTRAINT(constraint, flow) {
    if (HAS(equations, constraint->line))
      constraint->was_checked = true;
    else if (names_any(constraint, fixed))
      check(flow, path, constraint, NOWHERE);
  }
}

// Gives `var` the value that the constraints in force define. A definition with gaps is used only if
// `is_urgent`, since further on the gaps may be out of reach.
static bool fix(Flow *flow, Path *path, Var *var, bool is_urgent) {
  if (holding(flow, path, var) != HOLDS_NOTHING)
    return true;
  Claim open = open_constraints(flow, path);
  DefinitionList definitions = define(var, open.lines, open.relationals);
  if (!definitions.count || !(is_urgent || definitions_are_complete(definitions)) ||
      needs_choice(definitions_as_expr(definitions)))
    return false;

  VarList fixed = {0};
  StmtList equations = {0};
  EACH (Definition, definition, definitions) {
    path_assign(path, definition->var, definition->value);
    PUSH(fixed, definition->var);
    PUSH(equations, definition->equation);
  }
  check_fixed(flow, path, fixed, equations);
  return true;
}

// A choice starts at a point of its own, so that what is known there can be its precondition.
static void add_choice(Flow *flow, Path *path, Var *var, Claim open, Span span) {
  Choice *choice = choice_of(flow->machine, var, open, span);
  Point *point = flow_add_point(flow, span);
  PUSH(choice->points, point);
  path_add(path, (Node){.kind = NODE_GO, .span = span, .point = point});
  path_continue_at(path, point);
  ExprList arguments = {0};
  EACH (Var, input, choice->inputs)
    PUSH(arguments, make_name(input, span));
  path_assign(path, var, make_call(choice->callee, arguments))->choice = choice;
}

// For a variable that is needed now: by equations if they will do, else by whatever constrains it.
static bool fix_or_choose(Flow *flow, Path *path, Var *var, Span span) {
  if (fix(flow, path, var, true))
    return true;
  Claim open = open_constraints(flow, path);
  if (!HAS(open.relationals, var))
    return false;
  add_choice(flow, path, var, open, span);
  check_fixed(flow, path, (VarList){&var, 1, 0}, (StmtList){0});
  return true;
}

// Fixing a variable as soon as it is defined gives the value that it would have when first needed.
static void fix_what_is_defined(Flow *flow, Path *path) {
  EACH_CONSTRAINT(constraint, flow) {
    Standing standing = standing_of(flow, path, constraint);
    EACH (Var, var, standing.unfixed)
      fix(flow, path, var, false);
  }
}

typedef struct {
  Var *var;
  bool is_constrained;
} Mention;

static void note_constraint(Stmt *stmt, void *context) {
  Mention *mention = context;
  VarList named = stmt->is_constraint ? stmt_vars(stmt) : (VarList){0};
  mention->is_constrained |= HAS(named, mention->var);
}

// Whether more will be known of `var` inside the loop, so that a choice before it would be premature.
static bool is_constrained_within(const Flow *flow, const Loop *loop, Var *var) {
  Mention mention = {var, false};
  walk_stmt(loop->stmt, (Visitor){.stmt = note_constraint, .context = &mention});
  EACH_CONSTRAINT(constraint, flow) {
    mention.is_constrained |= HAS(constraint->vars, var) && names_any(constraint, loop->modified);
  }
  return mention.is_constrained;
}

void path_prepare(Flow *flow, Path *path, const Loop *loop) {
  VarList named = stmt_vars(loop->stmt);
  EACH (Var, var, named)
    if (is_relational(var) && !fix(flow, path, var, true) && !is_constrained_within(flow, loop, var))
      fix_or_choose(flow, path, var, loop->stmt->span);
}

static void hint_at_equation(Diagnostic *error, const Var *var) {
  diag_note(error, NOWHERE,
            "write an equation `%s = ...` over values that are known by then, or assign it with `do`",
            var->name);
}

typedef struct {
  Flow *flow;
  Path *path;
  VarList free;
} Need;

static void need_var(Expr *expr, void *context) {
  Need *need = context;
  Var *var = expr->var;
  if (expr->kind != EXPR_NAME || !HAS(need->free, var))
    return;
  Holding held = holding(need->flow, need->path, var);
  Diagnostics *diagnostics = need->flow->diagnostics;
  if (held == HOLDS_PERHAPS)
    diag_note(diag_error(diagnostics, DIAG_RULE, expr->span, "`%s` may have no value here", var->name),
              NOWHERE, "it gets one on some paths only; give it one before they part");
  else if (held == HOLDS_NOTHING && !is_relational(var))
    diag_note(diag_error(diagnostics, DIAG_RULE, expr->span, "`%s` has no value here", var->name), NOWHERE,
              "assign it first; what only a loop's body assigns has no value before or between iterations");
  else if (held == HOLDS_NOTHING && !fix_or_choose(need->flow, need->path, var, expr->span))
    hint_at_equation(
        diag_error(diagnostics, DIAG_RULE, expr->span, "no equation fixes `%s` by this point", var->name),
        var);
  hold(need->flow, need->path, var, HOLDS_VALUE);
}

void path_need(Flow *flow, Path *path, Expr *expr) {
  Need need = {flow, path, expr_vars(expr)};
  walk_expr(expr, (Visitor){.expr = need_var, .context = &need});
}

Expr *path_value(Flow *flow, Path *path, Expr *expr) {
  path_need(flow, path, expr);
  if (!needs_choice(expr))
    return expr;
  Expr *value = make_name(machine_hidden_var(flow->machine, "value", expr->span), expr->span);
  Claim equation = {0};
  PUSH(equation.lines, make_constraint(make_binary(OP_EQUAL, value, expr)));
  PUSH(equation.relationals, value->var);
  add_choice(flow, path, value->var, equation, expr->span);
  return value;
}

// A constraint is about to lapse, or to speak of other values, so what it waits for must be fixed now.
static void fix_or_report(Flow *flow, Path *path, Constraint *constraint, Var *var, Span span,
                          const char *why) {
  if (fix(flow, path, var, true) ||
      (HAS(flow->used, var) && fix_or_choose(flow, path, var, constraint->line->span)))
    return;
  Diagnostic *error =
      diag_error(flow->diagnostics, DIAG_RULE, constraint->line->span,
                 "this constraint cannot be checked, because no equation fixes `%s` in time", var->name);
  if (span.source)
    diag_note(error, span, "%s", why);
  hint_at_equation(error, var);
  constraint->was_checked = true;
  hold(flow, path, var, HOLDS_VALUE);
}

void path_before_change(Flow *flow, Path *path, VarList vars, Span span) {
  EACH_CONSTRAINT(constraint, flow) {
    Standing standing = standing_of(flow, path, constraint);
    if (names_any(constraint, vars))
      EACH (Var, var, standing.unfixed)
        fix_or_report(flow, path, constraint, var, span, "a variable that it names changes here");
  }
}

void path_after_change(Flow *flow, Path *path, VarList vars, Span span) {
  EACH (Var, var, vars)
    hold(flow, path, var, HOLDS_VALUE);
  EACH_CONSTRAINT(constraint, flow) {
    if (names_any(constraint, vars))
      check(flow, path, constraint, span);
  }
  fix_what_is_defined(flow, path);
}

void path_settle_result(Flow *flow, Path *path, Expr *value, Span span) {
  Var *result = flow->machine->proc->result;
  Holding held = holding(flow, path, result);
  if (value && is_relational(result) && held != HOLDS_NOTHING) {
    Expr *agreement = make_binary(OP_EQUAL, make_name(result, value->span), value);
    path_need(flow, path, agreement);
    path_claim(path, claim_of(make_constraint(agreement),
                              (Mark){.kind = DIAG_CONSTRAINT,
                                     .failure = "this may differ from the result that the constraints fix"}));
  } else if (value) {
    Node *node = path_assign(path, result, value);
    node->span = span;
    if (is_relational(result)) {
      hold(flow, path, result, HOLDS_VALUE);
      EACH_CONSTRAINT(constraint, flow) {
        if (HAS(constraint->vars, result))
          check(flow, path, constraint, NOWHERE);
      }
      fix_what_is_defined(flow, path);
    } else {
      path_after_change(flow, path, node->targets, span);
    }
  } else if (held == HOLDS_PERHAPS ||
             (held == HOLDS_NOTHING && !(is_relational(result) && fix_or_choose(flow, path, result, span)))) {
    Diagnostic *error =
        diag_error(flow->diagnostics, DIAG_RULE, span, "`%s` may end without a value for its result `%s`",
                   flow->machine->proc->name, result->name);
    diag_note(error, NOWHERE, "on every path, give it one with `return ...`, `do %s := ...` or `%s = ...`",
              result->name, result->name);
    hold(flow, path, result, HOLDS_VALUE);
  }
}

void path_repeat(Flow *flow, Path *path, const Holding *at_head, Span loop) {
  VarList forgotten = {0};
  for (size_t slot = 1; slot < flow->tracked; slot++)
    if (at_head[slot] != path->holdings[slot] && !is_relational(flow->machine->vars.items[slot]))
      PUSH(forgotten, flow->machine->vars.items[slot]);
  path_before_change(flow, path, forgotten, loop);
  for (size_t slot = 1; slot < flow->tracked; slot++) {
    const Var *var = flow->machine->vars.items[slot];
    if (at_head[slot] == HOLDS_NOTHING && path->holdings[slot] != HOLDS_NOTHING && is_relational(var))
      diag_note(diag_error(flow->diagnostics, DIAG_RULE, loop,
                           "`%s` has one value for the whole loop, but each iteration fixes it anew",
                           var->name),
                NOWHERE, "to let it change, assign it with `do %s := ...`", var->name);
  }
}

// ---- Scopes

void scope_open(Flow *flow, Path *path, const Block *block) {
  Scope *scope = flow->scope = MAKE(Scope, .outer = flow->scope, .block = block);
  EACH (Stmt, line, block->lines) {
    if (!line->is_constraint)
      continue;
    StmtList lines = portions_of(line);
    PUSH(lines, line);
    EACH (Stmt, each, lines)
      PUSH(scope->constraints, MAKE(Constraint, .line = each, .vars = stmt_vars(each)));
  }
  EACH (Constraint, constraint, scope->constraints)
    check(flow, path, constraint, NOWHERE);
  fix_what_is_defined(flow, path);
}

// If the line is `name = value`, either way round, for one of `unfixed`: gives the name's variable.
static Var *named_by(const Stmt *line, size_t side, VarList unfixed, Expr **value) {
  if (line->kind != STMT_CONSTRAINT || !is_binary(line->expr, OP_EQUAL))
    return NULL;
  const Expr *name = line->expr->operands.items[side];
  Var *var = name->kind == EXPR_NAME ? name->var : NULL;
  *value = line->expr->operands.items[1 - side];
  return var && HAS(unfixed, var) && !names_any_of(*value, (VarList){&var, 1, 0}) ? var : NULL;
}

// The relational variables whose definitions wait for a step that this path has not taken.
static VarList awaiting_a_step(const Flow *flow, const Path *path, VarList unfixed) {
  VarList waiting = {0};
  for (size_t known = SIZE_MAX; known != waiting.count;) {
    known = waiting.count;
    EACH (Constraint, constraint, flow->scope->constraints) {
      for (size_t side = 0; side < 2; side++) {
        Expr *value;
        Var *var = named_by(constraint->line, side, unfixed, &value);
        if (var && (standing_of(flow, path, constraint).is_dormant || names_any_of(value, waiting)))
          PUSH_NEW(waiting, var);
      }
    }
  }
  return waiting;
}

// Whether it may be undefined at some type, as `x + 1` is for a byte.
static bool may_be_undefined(const Expr *expr) {
  bool is_arithmetic = (expr->kind == EXPR_BINARY || expr->kind == EXPR_UNARY) && expr->op >= OP_SHIFT_LEFT &&
                       expr->op != OP_NOT;
  return is_arithmetic || expr->kind == EXPR_CALL || expr->kind == EXPR_SEQ_OF || expr->kind == EXPR_MATCH ||
         expr->kind == EXPR_LET || expr->kind == EXPR_FIELD_UPDATE || expr->kind == EXPR_SUCH_THAT ||
         expr->kind == EXPR_MAP_OF || expr->kind == EXPR_IN_DOMAIN || expr->kind == EXPR_IN_RANGE;
}

// Whether a line only gives a name to something, and nothing else among `lines` uses that name.
static bool is_idle_definition(Stmt *line, StmtList lines, VarList unfixed, VarList waiting) {
  for (size_t side = 0; side < 2; side++) {
    Expr *value;
    Var *var = named_by(line, side, unfixed, &value);
    bool is_idle = var && (!expr_is_partial(value) || (names_any_of(value, waiting) && !needs_choice(value)));
    EACH (Stmt, other, lines) {
      VarList named = stmt_vars(other);
      is_idle &= other == line || !HAS(named, var);
    }
    if (is_idle)
      return true;
  }
  return false;
}

// Some value fits such a line whatever the others are, but the prover could not find it.
static StmtList without_idle_definitions(StmtList lines, VarList unfixed, VarList waiting) {
  for (size_t i = 0; i < lines.count; i++) {
    if (!is_idle_definition(lines.items[i], lines, unfixed, waiting))
      continue;
    StmtList rest = {0};
    EACH (Stmt, line, lines)
      if (line != lines.items[i])
        PUSH(rest, line);
    return without_idle_definitions(rest, unfixed, waiting);
  }
  return lines;
}

static Claim *claim_for_some(StmtList lines, VarList unfixed) {
  Claim *claim = MAKE(Claim, .lines = lines,
                      .blame = {.span = lines.items[0]->span,
                                .kind = DIAG_CONSTRAINT,
                                .failure = "there may be no value that meets this constraint"});
  VarList named = claim_vars(claim);
  EACH (Var, var, named)
    if (HAS(unfixed, var))
      PUSH(claim->relationals, var);
  return claim;
}

// The idle definitions must still be defined, unless they wait for a step.
static void claim_some_values(Flow *flow, Path *path, StmtList lines, VarList unfixed) {
  VarList waiting = awaiting_a_step(flow, path, unfixed);
  StmtList owed = without_idle_definitions(lines, unfixed, waiting), stated = LIST_COPY(owed);
  bool is_in_doubt = false;
  EACH (Stmt, line, lines) {
    if (HAS(owed, line) || names_any_of(line->expr, waiting))
      continue;
    PUSH(stated, line);
    is_in_doubt |= stmt_has(line, may_be_undefined);
  }
  if (is_in_doubt) {
    Claim *defined = claim_for_some(stated, unfixed);
    defined->is_only_defined = true;
    path_claim(path, defined);
    path->length--; // the numbering of points, on which solutions rest, does not count it
  }
  if (owed.count)
    path_claim(path, claim_for_some(owed, unfixed));
}

// A variable of the scope that was never fixed need only have some value that fits.
static void leave_innermost(Flow *flow, Path *path) {
  const Scope *scope = flow->scope;
  VarList own = scope->block->relationals;
  EACH (Constraint, constraint, scope->constraints) {
    Standing standing = standing_of(flow, path, constraint);
    EACH (Var, var, standing.unfixed)
      if (!HAS(own, var))
        fix_or_report(flow, path, constraint, var, NOWHERE, NULL);
  }
  StmtList lines = {0};
  VarList unfixed = {0};
  EACH (Constraint, constraint, scope->constraints) {
    Standing standing = standing_of(flow, path, constraint);
    if (standing.doubtful && (standing.unfixed.count || is_relational(standing.doubtful)))
      report_doubt(flow, constraint, standing.doubtful, constraint->line->span);
    if (standing.unfixed.count)
      PUSH(lines, constraint->line);
    EACH (Var, var, standing.unfixed)
      PUSH_NEW(unfixed, var);
    constraint->was_checked |= standing.unfixed.count > 0;
  }
  claim_some_values(flow, path, lines, unfixed);
  EACH (Var, var, own)
    hold(flow, path, var, HOLDS_NOTHING);
}

void scope_leave(Flow *flow, Path *path, const Scope *outer) {
  Scope *innermost = flow->scope;
  for (; flow->scope != outer; flow->scope = flow->scope->outer)
    leave_innermost(flow, path);
  flow->scope = innermost;
}

void scope_close(Flow *flow) {
  EACH (Constraint, constraint, flow->scope->constraints)
    if (!constraint->was_checked && !flow->diagnostics->error_count)
      diag_error(flow->diagnostics, DIAG_RULE, constraint->line->span,
                 "this constraint is never checked: nowhere in its block do all its variables have values");
  flow->scope = flow->scope->outer;
}
