#include "lower/constraint.h"

#include "lower/definition.h"
#include "lower/expr.h"
#include "lower/names.h"
#include "lower/walk.h"

static void emit_block(Out *out, const Block *block, const Var *result) {
  emit(out, "%>\n");
  if (block)
    emit_constraints(out, block->lines, block->relationals, result);
  else
    emit(out, "true\n");
  emit(out, "%<");
}

typedef struct {
  const Stmt *line;
  const Var *result;
  Expr *element;
  bool has_others;
} Elements;

static void note_element(Expr *expr, void *context) {
  Elements *elements = context;
  if (expr->kind != EXPR_INDEX || !elements->result || !is_var(expr->operands.items[0], elements->result))
    return;
  if (is_var(expr->operands.items[1], elements->line->var))
    elements->element = expr;
  else
    elements->has_others = true;
}

// A `for` that speaks of the result only as `r[i]` should apply to each element of it. Left to itself, Dafny
// may tie it to other terms.
static void emit_trigger(Out *out, Stmt *line, const Var *result) {
  Elements elements = {.line = line, .result = result};
  walk_stmt(line, (Visitor){.expr = note_element, .context = &elements});
  emit(out, elements.element && !elements.has_others ? " {:trigger %e} | " : " {:nowarn} | ",
       elements.element);
}

static void emit_for(Out *out, Stmt *line, const Var *result) {
  emit(out, "(forall ");
  Expr *var = make_name(line->var, line->var->span);
  Expr *range = line->limit ? make_binary(OP_AND, make_binary(OP_AT_MOST, line->expr, var),
                                          make_binary(OP_LESS, var, line->limit))
                            : make_binary(OP_IN, var, line->expr);
  emit_ranging_binders(out, (VarList){&line->var, 1, 0}, range);
  emit_trigger(out, line, result);
  emit(out, "%e", range);
  emit(out, " ::");
  emit_block(out, line->blocks.items[0], result);
  emit(out, ")");
}

static void emit_line(Out *out, Stmt *line, const Var *result) {
  emit(out, "&& ");
  Mark *mark = BEGIN(out, .span = line->span, .is_clause = true);
  if (line->kind == STMT_IF) {
    emit(out, "(if %e then", line->expr);
    emit_block(out, line->blocks.items[0], result);
    emit(out, "else");
    emit_block(out, line->blocks.count > 1 ? line->blocks.items[1] : NULL, result);
    emit(out, ")");
  } else if (line->kind == STMT_MATCH) {
    emit(out, "(");
    emit_match_head(out, line->expr, line->patterns);
    emit(out, " {%>\n");
    for (size_t i = 0; i < line->patterns.count; i++) {
      emit_case(out, line->patterns.items[i]);
      emit_block(out, line->blocks.items[i], result);
    }
    emit(out, "%<})");
  } else if (line->kind == STMT_FOR) {
    emit_for(out, line, result);
  } else {
    emit(out, "%c", line->expr);
  }
  out_end(out, mark);
  emit(out, "\n");
}

// ---- Order. Dafny checks from left to right that a formula is well defined, so lines that bound a value go
// before those that index with it. The order has no bearing on the meaning.

enum { RANK_COUNT = 4 };

static size_t rank_of(Stmt *line, const Var *result) {
  bool is_partial = stmt_is_partial(line);
  VarList named = stmt_vars(line);
  if (!is_partial || !HAS(named, result))
    return is_partial;
  StmtList alone = {&line, 1, 0};
  bool gives_size =
      line->kind == STMT_CONSTRAINT && is_binary(line->expr, OP_EQUAL) &&
      (line->expr->operands.items[0]->kind == EXPR_SIZE || line->expr->operands.items[1]->kind == EXPR_SIZE);
  return gives_size || define((Var *)result, alone, (VarList){0}).count ? 2 : 3;
}

// Writes the lines that name none of `unbound`, and gives the rest.
static StmtList emit_ready(Out *out, StmtList lines, VarList unbound, const Var *result) {
  StmtList ready[RANK_COUNT] = {0}, waiting = {0};
  EACH (Stmt, line, lines) {
    bool is_ready = true;
    VarList named = stmt_vars(line);
    EACH (Var, var, named)
      is_ready &= !HAS(unbound, var);
    StmtList *list = is_ready ? &ready[lines.count > 1 ? rank_of(line, result) : 0] : &waiting;
    PUSH(*list, line);
  }
  for (size_t rank = 0; rank < RANK_COUNT; rank++)
    EACH (Stmt, line, ready[rank])
      emit_line(out, line, result);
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

void emit_constraints(Out *out, StmtList lines, VarList relationals, const Var *result) {
  StmtList waiting = emit_ready(out, lines, relationals, result);
  if (!waiting.count) {
    emit(out, lines.count ? "" : "true\n");
    return;
  }
  const Definition *definition = first_definition(waiting, relationals, result);
  VarList unbound = {0};
  StmtList rest = {0};
  EACH (Stmt, line, waiting)
    if (!definition || line != definition->equation)
      PUSH(rest, line);
  if (definition) {
    // Some value fits exactly if this one does, as the lines force it.
    EACH (Var, var, relationals)
      if (var != definition->var)
        PUSH(unbound, var);
    emit(out, "&& var ");
    emit_binder(out, definition->var);
    emit(out, " := %e;\n", definition->value);
  } else {
    emit(out, "&& exists ");
    emit_ranging_binders(out, relationals, NULL);
    emit(out, " {:nowarn} ::\n");
  }
  emit_constraints(out, rest, unbound, result);
}
