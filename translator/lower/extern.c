#include "lower/extern.h"

#include "lower/data.h"
#include "lower/func.h"
#include "lower/names.h"
#include "lower/proc.h"

bool is_extern_decl(const Decl *decl) {
  return decl->kind == DECL_EXTERN_FUNC || decl->kind == DECL_EXTERN_PROC;
}

DeclList externs_of(const Program *program) {
  DeclList externs = {0};
  EACH (Decl, decl, program->decls)
    if (is_extern_decl(decl))
      PUSH(externs, decl);
  return externs;
}

VarList extern_inputs(const Decl *decl) {
  VarList inputs = {0};
  EACH (Var, parameter, decl->parameters)
    if (parameter->passing != PASS_OUT)
      PUSH(inputs, parameter);
  return inputs;
}

VarList extern_outputs(const Decl *decl) {
  VarList outputs = {0};
  if (decl->result)
    PUSH(outputs, decl->result);
  EACH (Var, parameter, decl->parameters)
    if (parameter->passing != PASS_IN)
      PUSH(outputs, parameter);
  return outputs;
}

const char *extern_answer_type(const Program *program, const Decl *decl) {
  Strings parts = {0};
  VarList outputs = extern_outputs(decl);
  EACH (Var, output, outputs)
    PUSH(parts, type_text(program, output->type));
  if (decl->has_errno)
    PUSH(parts, "int");
  return text_format("(%s)", text_join(parts, ", "));
}

void fill_extern(Out *out, const Decl *decl) {
  if (decl->kind == DECL_EXTERN_FUNC) {
    fill_func(out, decl);
    return;
  }
  fill_signature(out, decl);
  out_fill(out, "R", extern_answer_type(out->program, decl));
  out_fill(out, "Call", text_format("%s'Call", out_hole(out, "name")));
  out_fill(out, "Globals", "Globals'Record");
  out->spelling.globals = "g'";
  out->spelling.old_globals = "call'.entry'";
}

void emit_named_outputs(Out *out, const Decl *decl, const char *answer) {
  VarList outputs = extern_outputs(decl);
  for (size_t i = 0; i < outputs.count; i++) {
    emit(out, "var %s := %s", vars_declared(out->program, (VarList){&outputs.items[i], 1, 0}, ""), answer);
    emit(out, outputs.count + decl->has_errno > 1 ? ".%z;\n" : ";\n", i);
  }
}

void emit_buffer_size(Out *out, Var *buffer) {
  const char *globals = out->spelling.globals;
  out->spelling.globals = out->spelling.old_globals;
  if (buffer->size)
    emit(out, "(%e) as int", buffer->size);
  else
    emit(out, "|call'.%s|", buffer->dafny_name);
  out->spelling.globals = globals;
}

static void emit_precondition(Out *out, const Decl *proc) {
  emit(out, "ghost predicate $(name)_pre(call': $(Call)) {%>\n&& Globals'invariant(call'.entry')\n");
  out->spelling.globals = out->spelling.old_globals;
  emit_clauses(out, proc->requires);
  EACH (Var, parameter, proc->parameters) {
    if (!parameter->size)
      continue;
    emit(out, "&& ");
    Mark *mark = BEGIN(out, .span = parameter->size->span, .is_clause = true);
    emit(out, "0 <= ");
    emit_buffer_size(out, parameter);
    out_end(out, mark);
    emit(out, "\n");
  }
  out->spelling.globals = "g'";
  emit(out, "%<}\n");
}

static void emit_proc_extern(Out *out, const Decl *proc) {
  emit_call_datatype(out, extern_inputs(proc));
  emit(out, "type $(name)'Result = $(R)\n");
  emit_precondition(out, proc);
  emit(out,
       "ghost predicate $(name)'context(call': $(Call), g': $(Globals)) {\n  $(name)_pre(call') && %s\n}\n"
       "ghost predicate $(name)'post(call': $(Call), answer': $(R), g': $(Globals)) {%>\n",
       proc->is_blocking ? after_waiting(out, "call'.entry'", "g'") : "g' == call'.entry'");
  emit_named_outputs(out, proc, "answer'");
  emit(out, "&& $(name)'context(call', g')\n");
  EACH (Var, parameter, proc->parameters) {
    if (parameter->passing != PASS_IN && parameter->foreign == FOREIGN_BYTES) {
      emit(out, "&& |%s| == ", parameter->dafny_name);
      emit_buffer_size(out, parameter);
      emit(out, "\n");
    }
  }
  emit_clauses(out, proc->ensures);
  emit(out, "%<}\n");
}

static void emit_func_extern(Out *out, const Decl *func) {
  emit(out, "ghost predicate $(name)_pre($(parameters)) {%>\n%s", func->requires.count ? "" : "true\n");
  emit_clauses(out, func->requires);
  emit(out, "%<}\nghost predicate $(name)_spec($(with_result))\n  requires $(pre)\n{%>\n%s",
       func->ensures.count ? "" : "true\n");
  emit_clauses(out, func->ensures);
  emit(out, "%<}\n");
}

void emit_extern_spec(Out *out, const Decl *decl) {
  fill_extern(out, decl);
  emit(out, "// ---- extern $(name)\n\n");
  Mark *mark = BEGIN(out, .span = decl->span, .decl = decl,
                     .obligation = text_format("%s_is_well_defined", decl->name));
  if (decl->kind == DECL_EXTERN_FUNC)
    emit_func_extern(out, decl);
  else
    emit_proc_extern(out, decl);
  emit(out, "\n");
  out_end(out, mark);
}
