#include "defaults/writing.h"

#include "lower/expr.h"
#include "lower/names.h"
#include "lower/step.h"

void emit_expr_lines(Out *out, Expr *expr) {
  expr = expr->meaning ? expr->meaning : expr;
  Expr **operands = expr->operands.items;
  Mark *mark = BEGIN(out, .span = expr->span, .expr = expr);
  if (expr->kind == EXPR_IF) {
    emit(out, "if %e then%>\n", operands[0]);
    emit_expr_lines(out, operands[1]);
    bool is_chained = operands[2]->kind == EXPR_IF;
    emit(out, is_chained ? "%<else " : "%<else%>\n");
    emit_expr_lines(out, operands[2]);
    emit(out, is_chained ? "" : "%<");
  } else if (expr->kind == EXPR_LET) {
    emit_let_head(out, expr);
    emit(out, "\n");
    emit_expr_lines(out, LAST(expr->operands));
  } else if (expr->kind == EXPR_MATCH) {
    emit_match_head(out, operands[0], expr->patterns);
    emit(out, " {%>\n");
    for (size_t i = 0; i < expr->patterns.count; i++) {
      emit_case(out, expr->patterns.items[i]);
      emit(out, "%>\n");
      emit_expr_lines(out, operands[i + 1]);
      emit(out, "%<");
    }
    emit(out, "%<}\n");
  } else {
    emit_bare(out, expr);
    emit(out, "\n");
  }
  out_end(out, mark);
}

void out_end_default(Out *out, Mark *mark) {
  out_end(out, mark);
  if (!strings_contain(out->filled, mark->obligation))
    return;
  while (out->marks.items[--out->marks.count] != mark)
    continue;
  out->text.data[out->text.length = mark->start] = '\0';
}

VarList point_state(const Machine *machine, const Point *point) {
  VarList state = LIST_COPY(point->fields);
  if (point->answer)
    PUSH(state, point->answer);
  PUSH(state, machine->vars.items[0]);
  return state;
}

const char *state_declared(Out *out, VarList vars, const Value *const *values) {
  Buffer text = {0};
  buffer_printf(&text, "call': %s", out_hole(out, "Call"));
  EACH (Var, var, vars)
    buffer_printf(&text, ", %s: %s", name_in(var, values), type_of_var(out->program, var));
  return text.data;
}

const char *state_passed(VarList vars, const Value *const *values) {
  Buffer text = {0};
  buffer_add(&text, "call'");
  EACH (Var, var, vars)
    buffer_printf(&text, ", %s", name_in(var, values));
  return text.data;
}
