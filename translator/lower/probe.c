#include "lower/probe.h"

#include "lower/constraint.h"
#include "lower/data.h"
#include "lower/expr.h"
#include "lower/extern.h"
#include "lower/func.h"
#include "lower/names.h"
#include "lower/step.h"
#include "lower/walk.h"

static void ask_type(Out *out, Expr *expr, const Inferred **answer) {
  emit(out, "ghost var _ := ");
  out_ask(out, answer);
  emit(out, "(%e);\n", expr);
}

static void emit_condition(Out *out, const char *keyword, Expr *condition) {
  Mark *mark = BEGIN(out, .span = condition->span);
  emit(out, "%s %e", keyword, condition);
  out_end(out, mark);
}

static void emit_asserted(Out *out, ExprList clauses) {
  EACH (Expr, clause, clauses) {
    emit_condition(out, "assert", clause);
    emit(out, ";\n");
  }
}

static void ask_types(Out *out, ExprList exprs) {
  EACH (Expr, expr, exprs)
    ask_type(out, expr, &expr->inferred);
}

static void declare(Out *out, Var *var) {
  Mark *mark = BEGIN(out, .span = var->span);
  emit(out, var->is_ghost ? "ghost var " : "var ");
  out_ask(out, &var->inferred);
  emit(out, var->type ? "%s: %s;\n" : "%s;\n", spell_var(out, var),
       var->type ? type_text(out->program, var->type) : "");
  out_end(out, mark);
}

static void declare_globals(Out *out) {
  EACH (Decl, decl, out->program->decls)
    if (decl->kind == DECL_GLOBAL)
      declare(out, decl->var);
}

// ---- Signatures

static const char *tuple_text(Strings parts) {
  return text_format("(%s)", text_join(parts, ", "));
}

static void emit_signature(Out *out, const Decl *decl) {
  VarList inputs = extern_inputs(decl);
  Strings input_types = {0};
  EACH (Var, input, inputs)
    PUSH(input_types, type_text(out->program, input->type));
  const char *parameters = vars_declared(out->program, inputs, "");
  emit(out, "function $(name)'value$(Teq)(%s): %s\n", parameters, extern_answer_type(out->program, decl));
  if (decl->kind == DECL_FUNC || decl->kind == DECL_REL)
    emit(out, "predicate $(name)'gives$(Teq)(output': $(R))\npredicate $(name)'takes$(Teq)(input': %s)\n",
         tuple_text(input_types));
  if (decl->kind == DECL_PROC && decl->type_parameters.count)
    emit(out, "datatype $(name)'Call$(A) = $(name)'Call(%s)\n", parameters);
}

static void emit_effect_signature(Out *out, const Effect *effect) {
  emit(out, "function %s'effect(", effect->name);
  for (size_t i = 0; i < effect->parameter_count; i++)
    emit(out, "%s%s'input: %s", i ? ", " : "", effect->parameters[i].name, effect->parameters[i].type);
  emit(out, "): %s\n", effect->result_type ? effect->result_type : "()");
}

// ---- Procs. Only types matter, so the points simply follow each other.

static void emit_probe_call(Out *out, Node *call) {
  const Decl *callee = call->callee->decl;
  const char *name = callee ? name_of_decl(out->program, callee->name) : call->callee->name;
  const char *types = type_arguments_text(out->program, call->type_arguments);
  emit(out, "%s := %s'%s%s(", call->point->answer ? call->point->answer->dafny_name : "var _", name,
       callee ? "value" : "effect", types);
  emit_exprs(out, call->values, 0);
  emit(out, ");\n");
  if (callee && callee->type_parameters.count) {
    emit(out, "ghost var _ := ");
    out_ask(out, &call->call_type);
    emit(out, "(%s'Call%s.%s'Call(", name, types, name);
    emit_exprs(out, call->values, 0);
    emit(out, "));\n");
  }
}

// A case's block may go on at later points, so its variables are declared with the others, and here take
// their values from stand-ins.
static void emit_probe_match(Out *out, const Node *node) {
  emit_match_head(out, node->expr, node->patterns);
  emit(out, " {%>\n");
  EACH (Pattern, pattern, node->patterns) {
    VarList bound = {0};
    Strings names = {0};
    pattern_vars(pattern, &bound);
    EACH (Var, var, bound) {
      PUSH(names, var->dafny_name);
      var->dafny_name = text_format("%s'case", var->dafny_name);
    }
    emit_case(out, pattern);
    for (size_t i = 0; i < names.count; i++) {
      emit(out, " %s := %s;", names.items[i], bound.items[i]->dafny_name);
      bound.items[i]->dafny_name = names.items[i];
    }
    emit(out, "\n");
  }
  emit(out, "%<}\n");
}

// A variable that other paths fix has the type that it gets there.
static void emit_probe_claim(Out *out, const Machine *machine, const Claim *claim) {
  Claim typed = {.lines = claim->lines};
  EACH (Var, var, claim->relationals)
    if (!HAS(machine->given, var))
      PUSH(typed.relationals, var);
  if (!typed.lines.count)
    return;
  emit(out, "assert ");
  emit_claim(out, &typed);
  emit(out, ";\n");
}

static void emit_probe_node(Out *out, const Machine *machine, Node *node) {
  Mark *mark = BEGIN(out, .span = node->span);
  switch (node->kind) {
  case NODE_ASSIGN:
    if (node->choice)
      emit_probe_claim(out, machine,
                       &(Claim){.lines = node->choice->lines, .relationals = node->choice->others});
    for (size_t i = 0; !node->choice && i < node->targets.count; i++) {
      Mark *assignment = BEGIN(out, .span = node->values.items[i]->span, .type_error = node->type_error);
      emit(out, "%s := %e;\n", spell_var(out, node->targets.items[i]), node->values.items[i]);
      out_end(out, assignment);
    }
    break;
  case NODE_CLAIM:
    emit_probe_claim(out, machine, node->claim);
    break;
  case NODE_IF:
    emit_condition(out, "if", node->expr);
    emit(out, " {}\n");
    break;
  case NODE_MATCH:
    emit_probe_match(out, node);
    break;
  case NODE_DO:
    emit_probe_call(out, node);
    break;
  case NODE_GO:
  case NODE_RETURN:
    break;
  }
  out_end(out, mark);
  EACH (Node, next, node->next)
    emit_probe_node(out, machine, next);
}

static void emit_probe_body(Out *out, const Machine *machine) {
  EACH (Var, var, machine->vars)
    if (var->slot && var->kind != VAR_RESULT &&
        ((var->kind != VAR_RELATIONAL && var->kind != VAR_LOCAL) || HAS(machine->given, var)))
      declare(out, var);
  EACH (Point, point, machine->points)
    if (point->body)
      emit_probe_node(out, machine, point->body);
  EACH (Loop, loop, machine->loops)
    ask_types(out, loop->stmt->decreases);
}

static void emit_probe_routine(Out *out, Decl *decl, MachineList machines) {
  fill_signature(out, decl);
  Mark *mark = BEGIN(out, .span = decl->span, .decl = decl);
  emit_signature(out, decl);
  emit(out, "method $(name)'probe$(Teq)(%s) {%>\n", vars_declared(out->program, decl->parameters, ""));
  EACH (Var, parameter, decl->parameters)
    ask_type(out, make_name(parameter, parameter->span), &parameter->inferred);
  if (decl->result)
    declare(out, decl->result);
  if (decl->kind == DECL_PROC || decl->kind == DECL_EXTERN_PROC)
    declare_globals(out);
  EACH (Var, parameter, decl->parameters) {
    if (!parameter->size)
      continue;
    Mark *size = BEGIN(out, .span = parameter->size->span);
    emit(out, "ghost var _ := [0][..%c];\n", parameter->size);
    out_end(out, size);
  }
  emit_asserted(out, decl->requires);
  emit_asserted(out, decl->ensures);
  ask_types(out, decl->decreases);
  if (decl->body && decl->kind != DECL_PROC) {
    emit(out, "assert%>\n");
    emit_constraints(out, decl->body->lines, decl->body->relationals, decl->result);
    emit(out, "%<;\n");
  }
  EACH (Machine, machine, machines)
    if (machine->proc == decl)
      emit_probe_body(out, machine);
  emit(out, "%<}\n\n");
  out_end(out, mark);
}

void emit_probe(Out *out, MachineList machines, EffectList effects) {
  out->is_probe = true;
  EACH (const Effect, effect, effects)
    emit_effect_signature(out, effect);
  emit_data(out);
  EACH (Decl, decl, out->program->decls) {
    if (decl->body || is_extern_decl(decl))
      emit_probe_routine(out, decl, machines);
  }
  out->spelling = (Spelling){0};
  emit(out, "method Globals'check() {%>\n");
  declare_globals(out);
  EACH (Decl, decl, out->program->decls) {
    Mark *mark = BEGIN(out, .span = decl->kind == DECL_GLOBAL ? decl->value->span : decl->span);
    if (decl->kind == DECL_GLOBAL)
      emit(out, "%s := %e;\n", spell_var(out, decl->var), decl->value);
    else if (decl->kind == DECL_INVARIANT)
      emit_asserted(out, (ExprList){&decl->value, 1, 0});
    out_end(out, mark);
  }
  emit(out, "%<}\n");
}
