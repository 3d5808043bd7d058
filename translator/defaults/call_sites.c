#include "defaults/call_sites.h"

#include "defaults/writing.h"
#include "lower/expr.h"
#include "lower/func.h"
#include "lower/order.h"
#include "lower/relation.h"
#include "lower/walk.h"
#include "support/pool.h"

// ---- Lines as one expression

static Expr *formula_of_block(const Out *out, const Block *block, Span span);

static Expr *formula_of_line(const Out *out, Stmt *line) {
  if (line->kind == STMT_CONSTRAINT)
    return line->expr;
  if (line->kind == STMT_FOR) {
    Expr *all = make_quantifier(EXPR_FORALL, (VarList){&line->var, 1, 0},
                                formula_of_block(out, line->blocks.items[0], line->span));
    all->operands.items[0] = range_of_for(line);
    return all;
  }
  Expr *branching =
      make_expr(line->kind == STMT_IF ? EXPR_IF : EXPR_MATCH, line->span, line->expr, NULL, NULL);
  branching->patterns = line->patterns;
  for (size_t i = 0; i < (line->kind == STMT_IF ? 2 : line->patterns.count); i++) {
    Expr *branch = formula_of_block(out, i < line->blocks.count ? line->blocks.items[i] : NULL, line->span);
    PUSH(branching->operands, branch);
  }
  return branching;
}

static Expr *formula_of_block(const Out *out, const Block *block, Span span) {
  ConjunctList conjuncts = {0};
  if (block)
    conjuncts = order_lines(block->lines, block->relationals, out->spelling.decl->result, false);
  Expr *rest = NULL;
  while (conjuncts.count) {
    const Conjunct *conjunct = conjuncts.items[--conjuncts.count];
    const Definition *definition = conjunct->definition;
    if (conjunct->line) {
      rest = make_and(formula_of_line(out, conjunct->line), rest);
    } else if (definition) {
      rest = make_and(backward_guards(out->program, definition->value),
                      make_let(definition->var, definition->value, rest ? rest : make_bool(true, span)));
    } else {
      EACH (Var, var, conjunct->some)
        rest = make_and(offer_of(var), rest);
      rest = make_quantifier(EXPR_EXISTS, conjunct->some, rest);
    }
  }
  return rest ? rest : make_bool(true, span);
}

// ---- What its calls owe. NULL stands for nothing.

static Expr *owed_by(const Program *program, Expr *expr);

static Expr *provided(Expr *condition, Expr *owed) {
  return owed && condition ? make_binary(OP_IMPLIES, condition, owed) : owed;
}

static Expr *owed_by_operands(const Program *program, const Expr *expr, size_t first, size_t end) {
  Expr *owed = NULL;
  for (size_t i = first; i < end; i++)
    owed = make_and(owed, owed_by(program, expr->operands.items[i]));
  return owed;
}

// The same branches or names, around what each operand from `first` on owes.
static Expr *owed_by_branches(const Program *program, const Expr *expr, size_t first) {
  Expr *same = MAKE(Expr, .kind = expr->kind, .span = expr->span, .patterns = expr->patterns);
  bool owes = false;
  for (size_t i = 0; i < expr->operands.count; i++) {
    Expr *operand = i < first ? expr->operands.items[i] : owed_by(program, expr->operands.items[i]);
    owes |= i >= first && operand;
    PUSH(same->operands, operand ? operand : make_bool(true, expr->span));
  }
  return make_and(owed_by_operands(program, expr, 0, first), owes ? same : NULL);
}

static Expr *owed_by_binder(const Program *program, const Expr *expr, Expr *range) {
  Expr *owed = make_and(owed_by(program, range),
                        provided(range, owed_by_operands(program, expr, 1, expr->operands.count)));
  return owed ? make_quantifier(EXPR_FORALL, expr->vars, owed) : NULL;
}

static Expr *owed_by(const Program *program, Expr *expr) {
  if (!expr)
    return NULL;
  expr = expr->meaning ? expr->meaning : expr;
  Expr **operands = expr->operands.items;
  if (expr->vars.count)
    return owed_by_binder(program, expr, operands[0]);
  if (expr->kind == EXPR_IF || expr->kind == EXPR_MATCH || expr->kind == EXPR_LET)
    return owed_by_branches(program, expr, expr->kind == EXPR_LET ? expr->operands.count - 1 : 1);
  if (is_binary(expr, OP_AND) || is_binary(expr, OP_IMPLIES) || is_binary(expr, OP_OR))
    return make_and(
        owed_by(program, operands[0]),
        provided(expr->op == OP_OR ? make_not(operands[0]) : operands[0], owed_by(program, operands[1])));
  if (expr->kind == EXPR_SEQ_OF && operands[1]->vars.count == 1 && !operands[1]->operands.items[0]) {
    // The length is named first, as the index may hide one of its variables.
    Var *length = MAKE(Var, .kind = VAR_BOUND, .name = "length", .dafny_name = "seq'length");
    Stmt counting = {.var = operands[1]->vars.items[0],
                     .expr = make_number(0, expr->span),
                     .limit = make_name(length, expr->span)};
    Expr *by_items = text_equal(counting.var->name, "_")
                         ? NULL
                         : owed_by_binder(program, operands[1], range_of_for(&counting));
    return make_and(owed_by(program, operands[0]), by_items ? make_let(length, operands[0], by_items) : NULL);
  }
  Expr *owed = owed_by_operands(program, expr, 0, expr->operands.count);
  const Decl *callee = expr->kind == EXPR_CALL ? named_routine(operands[0]) : NULL;
  if (!callee || !callee->body || expr->is_guarded)
    return owed;
  return make_and(
      owed, requirement(program, operands[0], (ExprList){operands + 1, callee->parameters.count, 0}, false));
}

void emit_call_sites(Out *out, const Decl *decl) {
  fill_func(out, decl);
  Expr *owed = owed_by(out->program, formula_of_block(out, decl->body, decl->span));
  if (!owed)
    return;
  Mark *mark = BEGIN(out, .span = decl->span, .decl = decl);
  emit(out, "ghost predicate $(name)'calls_are_allowed$(T)($(with_result))\n  requires $(given)\n");
  emit(out, decl->group->is_recursive ? "  decreases $(measure), 1\n{%>\n" : "{%>\n");
  out->spelling.recursion = RECURSION_SPECIFIED;
  emit_expr_lines(out, owed);
  emit(out, "%<}\n");
  out_end(out, mark);
  mark = emit_func_header(out, decl, FUNC_CALL_SITES, 0);
  emit(out, "{}\n\n");
  out_end_default(out, mark);
}
