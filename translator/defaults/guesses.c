#include "defaults/guesses.h"

#include <string.h>

#include "lower/walk.h"
#include "support/pool.h"

enum { MOST_GUESSES = 48 }; // for one loop

static void guess(Loop *loop, Expr *formula) {
  if (loop->guesses.count < MOST_GUESSES)
    PUSH(loop->guesses, MAKE(Guess, .formula = formula));
}

static Expr *name_in(const Loop *loop, Var *var) {
  return make_name(var, loop->stmt->span);
}

static Expr *on_entry(Expr *expr) {
  return make_expr(EXPR_OLD, expr->span, expr, NULL, NULL);
}

static Expr *size_of(Expr *expr) {
  return make_expr(EXPR_SIZE, expr->span, expr, NULL, NULL);
}

static bool is_int(const Var *var) {
  return var->inferred && text_equal(var->inferred->base, "int");
}

static bool is_sequence(const Var *var) {
  return var->inferred && text_starts_with(var->inferred->base, "seq<");
}

static bool is_at_head(const Loop *loop, const Var *var) {
  return var->kind == VAR_GLOBAL || var->kind == VAR_PARAMETER || HAS(loop->head->fields, var);
}

static bool can_be_stated(const Loop *loop, Expr *expr) {
  VarList named = expr_vars(expr);
  EACH (Var, var, named)
    if (!is_at_head(loop, var))
      return false;
  return true;
}

// ---- What a loop assigns to a variable

typedef struct {
  const Var *var;
  ExprList values;
  bool is_unknown; // a call assigns it
} Assigned;

static void note_assignment(Stmt *stmt, void *context) {
  Assigned *assigned = context;
  if (stmt->callee && stmt->callee->decl && HAS(stmt->callee->decl->modifies, assigned->var))
    assigned->is_unknown = true;
  for (size_t i = 0; i < stmt->targets.count; i++) {
    if (stmt->targets.items[i]->var != assigned->var)
      continue;
    if (stmt->kind == STMT_ASSIGN)
      PUSH(assigned->values, stmt->values.items[i]);
    else
      assigned->is_unknown = true;
  }
}

static Assigned assigned_in(const Loop *loop, Var *var) {
  Assigned assigned = {.var = var, .is_unknown = HAS(loop->disturbed, var) || var->counter == var};
  walk_stmt(loop->stmt, (Visitor){.stmt = note_assignment, .context = &assigned});
  if (!assigned.values.count && !assigned.is_unknown) // the index of an `ordered for`
    PUSH(assigned.values, make_binary(OP_ADD, name_in(loop, var), make_number(1, loop->stmt->span)));
  return assigned;
}

static bool is_never_negative(const Expr *expr) {
  if (is_binary(expr, OP_ADD) || is_binary(expr, OP_MULTIPLY) || is_binary(expr, OP_DIVIDE))
    return is_never_negative(expr->operands.items[0]) && is_never_negative(expr->operands.items[1]);
  if (expr->kind == EXPR_IF)
    return is_never_negative(expr->operands.items[1]) && is_never_negative(expr->operands.items[2]);
  return expr->kind == EXPR_NUMBER || expr->kind == EXPR_SIZE || is_binary(expr, OP_MODULO) ||
         (expr->kind == EXPR_NAME && expr->var && expr->var->inferred &&
          text_equal(expr->var->inferred->text, "nat"));
}

// Whether `value` is `var` moved by `op` and an amount that is not negative.
static bool moves(const Expr *value, const Var *var, Operator op) {
  if (!is_binary(value, op))
    return is_var(value, var);
  Expr **operands = value->operands.items;
  return (moves(operands[0], var, op) && is_never_negative(operands[1])) ||
         (op == OP_ADD && is_never_negative(operands[0]) && moves(operands[1], var, op));
}

static bool moves_by_one(const Assigned *assigned, Operator op) {
  EACH (Expr, value, assigned->values)
    if (!is_binary(value, op) || !is_var(value->operands.items[0], assigned->var) ||
        !same_expr(value->operands.items[1], make_number(1, value->span)))
      return false;
  return true;
}

// ---- The condition's bounds

static Operator mirrored(Operator op) {
  return op == OP_LESS       ? OP_GREATER
         : op == OP_GREATER  ? OP_LESS
         : op == OP_AT_MOST  ? OP_AT_LEAST
         : op == OP_AT_LEAST ? OP_AT_MOST
                             : op;
}

// From `i < n` in the condition: `i` has not passed n, unless it has not moved at all.
static void guess_bounds(Loop *loop, Var *var, Operator direction) {
  ExprList conjuncts = {0};
  if (loop->condition)
    split_conjuncts(loop->condition, &conjuncts);
  bool rises = direction == OP_ADD;
  Expr *name = name_in(loop, var);
  EACH (Expr, conjunct, conjuncts) {
    for (size_t side = 0; conjunct->kind == EXPR_BINARY && side < 2; side++) {
      Expr *bound = conjunct->operands.items[1 - side];
      Operator op = side ? mirrored(conjunct->op) : conjunct->op;
      if (!is_var(conjunct->operands.items[side], var) || names_any_of(bound, loop->modified) ||
          !can_be_stated(loop, bound) || (conjunct != conjuncts.items[0] && expr_is_partial(bound)))
        continue;
      if (op == (rises ? OP_AT_MOST : OP_AT_LEAST))
        bound = make_binary(direction, bound, make_number(1, bound->span));
      else if (op != (rises ? OP_LESS : OP_GREATER) && op != OP_NOT_EQUAL)
        continue;
      Operator within = rises ? OP_AT_MOST : OP_AT_LEAST;
      guess(loop, op == OP_NOT_EQUAL ? make_binary(OP_IMPLIES, make_binary(within, on_entry(name), bound),
                                                   make_binary(within, name, bound))
                                     : make_binary(OP_OR, make_binary(within, name, bound),
                                                   make_binary(OP_EQUAL, name, on_entry(name))));
    }
  }
}

static void guess_for_integer(Loop *loop, Var *var, const Assigned *assigned) {
  bool rises = true, falls = true, stays_natural = true;
  EACH (Expr, value, assigned->values) {
    bool is_rise = moves(value, var, OP_ADD);
    rises &= is_rise;
    falls &= moves(value, var, OP_SUBTRACT);
    stays_natural &= is_rise || is_never_negative(value);
  }
  Expr *name = name_in(loop, var), *not_below = make_binary(OP_AT_LEAST, name, on_entry(name));
  if (rises)
    guess(loop, not_below);
  else if (falls)
    guess(loop, make_binary(OP_AT_MOST, name, on_entry(name)));
  else if (stays_natural)
    guess(loop, make_binary(OP_OR, not_below, make_binary(OP_AT_LEAST, name, make_number(0, name->span))));
  Operator direction = rises ? OP_ADD : OP_SUBTRACT;
  if (moves_by_one(assigned, direction) && assigned->values.count == 1)
    guess_bounds(loop, var, direction);
}

static bool only_updates(const Expr *value, const Var *var) {
  return is_var(value, var) || (value->kind == EXPR_UPDATE && only_updates(value->operands.items[0], var));
}

static void guess_for_sequence(Loop *loop, Var *var, const Assigned *assigned) {
  bool keeps_size = true, grows = true;
  EACH (Expr, value, assigned->values) {
    keeps_size &= only_updates(value, var);
    grows &= only_updates(value, var) || (is_binary(value, OP_ADD) && is_var(value->operands.items[0], var));
  }
  Expr *size = size_of(name_in(loop, var));
  if (grows)
    guess(loop, make_binary(keeps_size ? OP_EQUAL : OP_AT_LEAST, size, on_entry(size)));
}

// A loop around this one asks whether its iteration has waited. That stays true, and if this loop always
// waits then it is false only while nothing has changed.
static void guess_for_waiting(Loop *loop, Var *has_waited) {
  Expr *flag = name_in(loop, has_waited), *as_on_entry = make_not(on_entry(flag));
  EACH (Var, var, loop->modified) {
    Expr *name = name_in(loop, var);
    if (loop->always_waits && is_at_head(loop, var))
      as_on_entry = make_and(as_on_entry, make_binary(OP_EQUAL, name, on_entry(name)));
  }
  guess(loop, make_binary(OP_OR, flag, as_on_entry));
}

void guess_likely(Machine *machine) {
  EACH (Loop, loop, machine->loops) {
    for (const Loop *outer = loop->outer; outer; outer = outer->outer)
      if (HAS(loop->modified, outer->has_waited) && is_at_head(loop, outer->has_waited))
        guess_for_waiting(loop, outer->has_waited);
    EACH (Var, var, loop->modified) {
      if (!is_at_head(loop, var))
        continue;
      Assigned assigned = assigned_in(loop, var);
      if (!assigned.is_unknown && var->inferred->is_integer)
        guess_for_integer(loop, var, &assigned);
      else if (!assigned.is_unknown && is_sequence(var))
        guess_for_sequence(loop, var, &assigned);
    }
    if (loop->snapshots.count && loop->stmt->kind == STMT_WHILE &&
        loop->snapshots.items[0]->inferred->is_integer) {
      Expr *measure = name_in(loop, loop->snapshots.items[0]);
      guess(loop, make_binary(OP_AT_MOST, measure, on_entry(measure)));
    }
  }
}

// ---- Wide guesses: every comparison between the integers and lengths in sight

static void add_quantity(const Loop *loop, Var *var, ExprList *changing, ExprList *fixed) {
  Expr *quantity = is_int(var) ? name_in(loop, var) : is_sequence(var) ? size_of(name_in(loop, var)) : NULL;
  ExprList *list = HAS(loop->modified, var) ? changing : fixed;
  if (quantity && is_at_head(loop, var) && !HAS(loop->snapshots, var) && var->counter != var)
    PUSH(*list, quantity);
}

static void note_number(Expr *expr, void *context) {
  ExprList *numbers = context;
  bool is_comparison = expr->kind == EXPR_CHAIN ||
                       (expr->kind == EXPR_BINARY && expr->op >= OP_EQUAL && expr->op <= OP_AT_LEAST);
  if (!is_comparison && !is_binary(expr, OP_MODULO))
    return;
  EACH (Expr, operand, expr->operands) {
    bool is_new =
        operand->kind == EXPR_NUMBER && !strchr(operand->name, '.') && !text_equal(operand->name, "0");
    EACH (Expr, number, *numbers)
      is_new &= !same_expr(number, operand);
    if (is_new)
      PUSH(*numbers, operand);
  }
}

static void guess_widely_in(const Machine *machine, Loop *loop) {
  ExprList changing = {0}, fixed = {0};
  VarList vars = stmt_vars(loop->stmt);
  const VarList others[] = {loop->modified, loop->head->fields, machine->proc->parameters};
  for (size_t i = 0; i < 3; i++)
    EACH (Var, var, others[i])
      PUSH_NEW(vars, var);
  EACH (Var, var, vars)
    add_quantity(loop, var, &changing, &fixed);
  walk_stmt(loop->stmt, (Visitor){.expr = note_number, .context = &fixed});

  EACH (Expr, quantity, changing) {
    guess(loop, make_binary(OP_AT_LEAST, quantity, make_number(quantity->kind == EXPR_SIZE, quantity->span)));
    guess(loop, make_binary(OP_AT_LEAST, quantity, on_entry(quantity)));
    guess(loop, make_binary(OP_AT_MOST, quantity, on_entry(quantity)));
  }
  EACH (Expr, other, fixed) {
    EACH (Expr, quantity, changing) {
      guess(loop, make_binary(OP_AT_MOST, quantity, other));
      guess(loop, make_binary(OP_LESS, quantity, other));
    }
  }
  EACH (Expr, quantity, changing)
    EACH (Expr, other, changing)
      if (other != quantity)
        guess(loop, make_binary(OP_AT_MOST, quantity, other));
}

bool guess_widely(const Machine *machine) {
  bool any = false;
  EACH (Loop, loop, machine->loops) {
    size_t before = loop->guesses.count;
    guess_widely_in(machine, loop);
    any |= loop->guesses.count > before;
  }
  return any;
}
