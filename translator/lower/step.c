#include "lower/step.h"

#include "lower/constraint.h"
#include "lower/expr.h"
#include "lower/func.h"
#include "lower/names.h"
#include "lower/parts.h"
#include "lower/walk.h"

void fill_proc(Out *out, const Machine *machine) {
  fill_signature(out, machine->proc);
  out->spelling.globals = "g'";
  out->spelling.old_globals = "call'.entry'";
  const char *name = out_hole(out, "name"), *types = out_hole(out, "A");
  out_fill(out, "Call", text_format("%s'Call%s", name, types));
  out_fill(out, "Point", text_format("%s'Point%s", name, types));
  out_fill(out, "Last", text_format("%s_Last%s", name, types));
  out_fill(out, "Step", text_format("%s_Step%s", name, types));
  out_fill(out, "first", text_format("%s'Went(%s)", name, point_text(out, machine->points.items[0])));
  out_fill(out, "Globals", "Globals'Record");
  out_fill(
      out, "state",
      text_format("call': %s, last': %s, g': Globals'Record", out_hole(out, "Call"), out_hole(out, "Last")));
}

const char *name_in(const Var *var, const Value *const *values) {
  return values ? values[var->slot]->name : var->dafny_name;
}

// ---- Nodes

VarList assignment_targets(const Machine *machine, const Node *node) {
  VarList targets = {0};
  EACH (Var, target, node->targets)
    PUSH_NEW(targets, target->kind == VAR_GLOBAL ? machine->vars.items[0] : target);
  return targets;
}

static const char *globals_text(const Out *out) {
  return out->spelling.values ? out->spelling.values[0]->name : out->spelling.globals;
}

void emit_assigned_value(Out *out, const Node *node, const Var *target) {
  if (target->slot) {
    emit_expr(out, node->values.items[INDEX_OF(node->targets, target)], BINDS_AS_SHIFT);
    return;
  }
  emit(out, "%s.(", globals_text(out));
  for (size_t i = 0, written = 0; i < node->targets.count; i++)
    if (node->targets.items[i]->kind == VAR_GLOBAL)
      emit(out, "%s%s := %c", written++ ? ", " : "", node->targets.items[i]->dafny_name,
           node->values.items[i]);
  emit(out, ")");
}

Mark *begin_assignment(Out *out, const Node *node) {
  const Var *first = node->targets.items[0];
  return BEGIN(out, .span = node->span, .untyped = first->kind == VAR_LOCAL && !first->type ? first : NULL);
}

void emit_assignment(Out *out, const Machine *machine, const Node *node, const Value *const *after,
                     bool marks_ghosts) {
  VarList targets = assignment_targets(machine, node);
  Mark *mark = begin_assignment(out, node);
  emit(out, marks_ghosts && node->targets.items[0]->is_ghost ? "ghost var " : "var ");
  for (size_t i = 0; i < targets.count; i++)
    emit(out, "%s%s: %s", i ? ", " : "", name_in(targets.items[i], after),
         type_of_var(out->program, targets.items[i]));
  emit(out, " := ");
  for (size_t i = 0; i < targets.count; i++) {
    emit(out, i ? ", " : "");
    emit_assigned_value(out, node, targets.items[i]);
  }
  emit(out, ";\n");
  out_end(out, mark);
}

// The prover has no way to find an integer, so the bounds that the lines give it are offered first.
static void emit_witnesses(Out *out, const Claim *claim) {
  Var *var = claim->relationals.items[0];
  ExprList conjuncts = {0};
  EACH (Stmt, line, claim->lines)
    if (line->kind == STMT_CONSTRAINT)
      split_conjuncts(line->expr, &conjuncts);
  EACH (Expr, conjunct, conjuncts) {
    bool is_bound = conjunct->kind == EXPR_BINARY && conjunct->op >= OP_LESS && conjunct->op <= OP_AT_LEAST;
    for (size_t side = 0; is_bound && side < 2; side++) {
      Expr *bound = conjunct->operands.items[1 - side];
      if (!is_var(conjunct->operands.items[side], var) || names_any_of(bound, claim->relationals) ||
          expr_is_partial(bound))
        continue;
      if (conjunct->op == OP_LESS || conjunct->op == OP_GREATER)
        bound = make_binary((conjunct->op == OP_LESS) == side ? OP_ADD : OP_SUBTRACT, bound,
                            make_number(1, bound->span));
      emit(out, "(var %s: int := %e;%>\n", var->dafny_name, bound);
      emit_constraints(out, claim->lines, (VarList){0}, NULL);
      emit(out, "%<) || ");
    }
  }
}

void emit_claim(Out *out, const Claim *claim) {
  if (!claim->lines.count) {
    emit(out, "Globals'invariant(%s)", globals_text(out));
  } else if (claim->is_only_defined) {
    emit(out, "(var checked'lines := (%>\n");
    emit_constraints(out, claim->lines, claim->relationals, NULL);
    emit(out, "%<); true)");
  } else if (claim->lines.count == 1 && claim->lines.items[0]->kind == STMT_CONSTRAINT &&
             !claim->relationals.count) {
    emit(out, "%c", claim->lines.items[0]->expr);
  } else {
    const Inferred *type = claim->relationals.count == 1 ? claim->relationals.items[0]->inferred : NULL;
    emit(out, "(");
    if (type && text_equal(type->text, "int"))
      emit_witnesses(out, claim);
    emit(out, "(%>\n");
    emit_constraints(out, claim->lines, claim->relationals, NULL);
    emit(out, "%<))");
  }
}

void emit_call_arguments(Out *out, const Node *call) {
  if (call->callee->effect) {
    emit_exprs(out, call->values, 0);
    return;
  }
  const char *name = name_of_symbol(out->program, call->callee), *types = call->event->type_arguments;
  emit(out, *types ? "%s'Call%s." : "", name, types);
  emit(out, "%s'Call(", name);
  emit_exprs(out, call->values, 0);
  emit(out, "%s%s", call->values.count ? ", " : "", globals_text(out));
  emit(out, !out->program->spawned.count ? ")" : call->is_spawn ? ", false)" : ", call'.in_main')");
}

void emit_step(Out *out, const Node *leaf) {
  Mark *mark = BEGIN(out, .span = leaf->span);
  if (leaf->kind == NODE_GO) {
    emit(out, "$(name)'Go(%s%s)", point_text(out, leaf->point), turn_text(out, leaf->point));
  } else if (leaf->kind == NODE_RETURN) {
    emit(out, leaf->expr ? "$(name)'Return(%e)" : "$(name)'Return(())", leaf->expr);
  } else {
    emit(out, "$(name)'Do_%s(%s", leaf->event->label, point_text(out, leaf->point));
    emit(out, leaf->values.count || !leaf->callee->effect ? ", " : "");
    emit_call_arguments(out, leaf);
    emit(out, "%s)", turn_text(out, leaf->point));
  }
  out_end(out, mark);
}

void emit_tree(Out *out, const Machine *machine, const Node *node, const TreeForm *form) {
  for (; node->kind == NODE_ASSIGN || node->kind == NODE_CLAIM; node = node->next.items[0]) {
    if (node->kind == NODE_ASSIGN)
      emit_assignment(out, machine, node, NULL, form->is_compiled);
    else
      form->claim(out, node->claim);
  }
  if (node->kind == NODE_IF) {
    emit(out, "if %e then%>\n", node->expr);
    emit_tree(out, machine, node->next.items[0], form);
    bool is_chained = node->next.items[1]->kind == NODE_IF;
    emit(out, is_chained ? "%<else " : "%<else%>\n");
    emit_tree(out, machine, node->next.items[1], form);
    emit(out, is_chained ? "" : "%<");
  } else if (node->kind == NODE_MATCH) {
    Mark *mark = BEGIN(out, .span = node->span);
    emit_match_head(out, node->expr, node->patterns);
    emit(out, " {%>\n");
    for (size_t i = 0; i < node->patterns.count; i++) {
      emit_case(out, node->patterns.items[i]);
      emit(out, "%>\n");
      emit_tree(out, machine, node->next.items[i], form);
      emit(out, "%<");
    }
    emit(out, "%<}\n");
    out_end(out, mark);
  } else {
    form->leaf(out, machine, node);
  }
}
