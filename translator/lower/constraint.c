#include "lower/constraint.h"

#include "lower/expr.h"
#include "lower/hoisting.h"
#include "lower/names.h"
#include "lower/order.h"
#include "lower/relation.h"
#include "lower/walk.h"

static void emit_block(Out *out, const Block *block, const Var *result) {
  emit(out, "%>\n");
  if (block)
    emit_constraints(out, block->lines, block->relationals, result);
  else
    emit(out, "true\n");
  emit(out, "%<");
}

// How the lines of a `for` index with its variable.
typedef struct {
  const Stmt *line;
  const Var *result;
  Expr *element;   // `r[i]`
  bool has_others; // other elements of the result
  bool has_plain_index, has_computed_index;
} Indexing;

static void note_index(Expr *expr, void *context) {
  Indexing *indexing = context;
  if (expr->kind != EXPR_INDEX)
    return;
  Var *var = indexing->line->var;
  Expr *index = expr->operands.items[1];
  indexing->has_plain_index |= is_var(index, var);
  indexing->has_computed_index |= index->kind == EXPR_BINARY && names_any_of(index, (VarList){&var, 1, 0});
  if (!indexing->result || !is_var(expr->operands.items[0], indexing->result))
    return;
  if (is_var(index, var))
    indexing->element = expr;
  else
    indexing->has_others = true;
}

// A `for` that speaks of the result only as `r[i]` should apply to each element of it; left to itself, Dafny
// may tie it to other terms. One that only computes its indexes has no term to be tied to, so it takes
// offers.
static void emit_for(Out *out, Stmt *line, const Var *result) {
  Indexing indexing = {.line = line, .result = result};
  walk_stmt(line, (Visitor){.expr = note_index, .context = &indexing});
  Expr *range = range_of_for(line);
  emit(out, "(forall ");
  emit_ranging_binders(out, (VarList){&line->var, 1, 0}, range);
  emit(out, "%s", hoisting_attribute((VarList){&line->var, 1, 0}, (StmtList){&line, 1, 0}));
  emit(out, indexing.element && !indexing.has_others ? " {:trigger %e} | " : " {:nowarn} | ",
       indexing.element);
  if (result && line->limit && indexing.has_computed_index && !indexing.element &&
      (indexing.has_others || !indexing.has_plain_index) && !out->is_probe)
    emit(out, "%c && ", offer_of(line->var));
  emit(out, "%e ::", range);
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

static void emit_definition(Out *out, const Definition *definition) {
  Expr *guards = out->is_probe ? NULL : backward_guards(out->program, definition->value);
  emit(out, guards ? "&& %c\n" : "", guards);
  emit(out, "&& var ");
  emit_binder(out, definition->var);
  emit(out, " := %e;\n", definition->value);
}

static void emit_some(Out *out, VarList vars, StmtList lines) {
  emit(out, "&& exists ");
  emit_ranging_binders(out, vars, NULL);
  emit(out, " {:nowarn}%s ::\n", hoisting_attribute(vars, lines));
  EACH (Var, var, vars)
    emit(out, out->is_probe ? "" : "&& %c\n", offer_of(var));
}

void emit_constraints(Out *out, StmtList lines, VarList relationals, const Var *result) {
  ConjunctList conjuncts =
      order_lines(lines, relationals, result, out->spelling.decl && out->spelling.decl->is_reordered);
  EACH (Conjunct, conjunct, conjuncts) {
    if (conjunct->line)
      emit_line(out, conjunct->line, result);
    else if (conjunct->definition)
      emit_definition(out, conjunct->definition);
    else
      emit_some(out, conjunct->some, lines);
  }
  emit(out, conjuncts.count && LAST(conjuncts)->line ? "" : "true\n");
}
