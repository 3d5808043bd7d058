#include "lower/order.h"

#include "lower/walk.h"
#include "support/pool.h"

enum { RANK_COUNT = 12 };

static size_t first_rank(Stmt *line, const Var *result) {
  bool is_partial = stmt_is_partial(line);
  VarList named = stmt_vars(line);
  if (!is_partial || !HAS(named, result))
    return is_partial;
  StmtList alone = {&line, 1, 0};
  bool gives_size =
      line->kind == STMT_CONSTRAINT && is_binary(line->expr, OP_EQUAL) &&
      (line->expr->operands.items[0]->kind == EXPR_SIZE || line->expr->operands.items[1]->kind == EXPR_SIZE);
  return gives_size || stmt_has(line, is_rel_call) || define((Var *)result, alone, (VarList){0}).count ? 2
                                                                                                       : 3;
}

// A call counts for less than an index, as it more often supplies a fact than needs one.
static size_t partial_depth(const Expr *expr) {
  size_t deepest = 0;
  if (!expr)
    return 0;
  EACH (const Expr, operand, expr->operands) {
    size_t depth = partial_depth(operand);
    deepest = depth > deepest ? depth : deepest;
  }
  return deepest + (!is_partial_operation(expr) ? 0 : expr->kind == EXPR_CALL ? 1 : 2);
}

static void note_depth(Stmt *line, void *context) {
  size_t *deepest = context;
  const size_t depths[] = {partial_depth(line->expr), partial_depth(line->limit)};
  for (size_t i = 0; i < 2; i++)
    *deepest = depths[i] > *deepest && depths[i] < RANK_COUNT ? depths[i] : *deepest;
}

static size_t second_rank(Stmt *line) {
  size_t deepest = 0;
  walk_stmt(line, (Visitor){.stmt = note_depth, .context = &deepest});
  return deepest;
}

// Adds the lines that name none of `unbound`, and gives the rest. In the second order a partial line waits
// for the others, and lines of one depth go in reverse.
static StmtList add_ready(ConjunctList *conjuncts, StmtList lines, VarList unbound, const Var *result,
                          bool is_second_order) {
  StmtList ready[RANK_COUNT] = {0}, waiting = {0};
  EACH (Stmt, line, lines) {
    bool is_ready = !(is_second_order && unbound.count && stmt_is_partial(line));
    VarList named = stmt_vars(line);
    EACH (Var, var, named)
      is_ready &= !HAS(unbound, var);
    size_t rank = !is_ready || lines.count == 1 ? 0
                  : is_second_order             ? second_rank(line)
                                                : first_rank(line, result);
    StmtList *list = is_ready ? &ready[rank] : &waiting;
    PUSH(*list, line);
  }
  for (size_t rank = 0; rank < RANK_COUNT; rank++)
    for (size_t i = 0, count = ready[rank].count; i < count; i++)
      PUSH(*conjuncts, MAKE(Conjunct, .line = ready[rank].items[is_second_order ? count - 1 - i : i]));
  return waiting;
}

// A definition of one of `unbound` that needs no other, or NULL.
static const Definition *first_definition(StmtList lines, VarList unbound, const Var *result) {
  // The result has a value here, but a definition in terms of it would turn the equations around.
  for (size_t avoids_result = result ? 2 : 1; avoids_result--;) {
    EACH (Var, var, unbound) {
      StmtList usable = {0};
      EACH (Stmt, line, lines)
        if (!avoids_result || !define((Var *)result, (StmtList){&line, 1, 0}, (VarList){0}).count ||
            line->kind != STMT_CONSTRAINT)
          PUSH(usable, line);
      DefinitionList definitions = define(var, usable, unbound);
      if (definitions.count)
        return definitions.items[0];
    }
  }
  return NULL;
}

ConjunctList order_lines(StmtList lines, VarList relationals, const Var *result, bool is_second_order) {
  ConjunctList conjuncts = {0};
  while ((lines = add_ready(&conjuncts, lines, relationals, result, is_second_order)).count) {
    // Where the lines force a value, some value fits exactly if that one does.
    const Definition *definition = first_definition(lines, relationals, result);
    if (definition && is_second_order && expr_is_partial(definition->value))
      definition = NULL;
    PUSH(conjuncts,
         definition ? MAKE(Conjunct, .definition = definition) : MAKE(Conjunct, .some = relationals));
    VarList unbound = {0};
    StmtList rest = {0};
    EACH (Var, var, relationals)
      if (definition && var != definition->var)
        PUSH(unbound, var);
    EACH (Stmt, line, lines)
      if (!definition || line != definition->equation)
        PUSH(rest, line);
    relationals = unbound;
    lines = rest;
  }
  return conjuncts;
}
