#include "drivers/externs.h"

#include <string.h>

#include "drivers/drivers.h"
#include "lower/extern.h"
#include "lower/walk.h"

static void emit_checks(Out *out, const Decl *decl) {
  EACH (Expr, clause, decl->ensures) {
    const char *source = span_text(clause->span);
    Mark *mark = BEGIN(
        out, .span = clause->span,
        .type_error = "an extern's `ensures` is checked after each call, and this one cannot be evaluated");
    emit(out, "if !(%e) {\n  Foreign'Calls.Foreign'breach(%e);\n}\n", clause,
         make_string(text_format("`%s` broke its `ensures` on line %zu: %.*s", decl->name,
                                 span_line(clause->span), (int)strcspn(source, "\n"), source),
                     clause->span));
    out_end(out, mark);
  }
}

// A proof may use the func where it never runs. If C would break the promise there, the func stands for some
// other value that keeps it, so a false `ensures` can stop the program but cannot prove anything false.
static void emit_func(Out *out, const Decl *func) {
  emit(out, "function $(name)'value($(parameters)): ($(r): $(R))\n");
  emit(out, func->requires.count ? "  requires $(pre)\n" : "");
  out_fill(out, "in_c",
           text_format("Foreign'Calls.%s'in_c(%s)", out_hole(out, "name"), out_hole(out, "arguments")));
  if (!func->ensures.count) {
    emit(out, "{\n  $(in_c)\n}\n");
    return;
  }
  emit(out, "  ensures $(spec)\n"
            "{\n"
            "  var $(r): $(R) := $(in_c);\n"
            "  if $(spec) then $(r)\n"
            "  else $(name)_exists($(arguments)); var $(r): $(R) :| $(spec); $(r)\n"
            "} by method {%>\n"
            "$(r) := $(in_c);\n");
  emit_checks(out, func);
  emit(out, "%<}\n");
}

static void emit_arguments(Out *out, const Decl *proc) {
  size_t written = 0;
  EACH (Var, parameter, proc->parameters) {
    if (parameter->passing == PASS_OUT && !parameter->size)
      continue;
    emit(out, written++ ? ", " : "");
    if (parameter->size) {
      Mark *mark = BEGIN(out, .span = parameter->size->span, .type_error = "this size cannot be evaluated");
      emit_buffer_size(out, parameter);
      out_end(out, mark);
    } else {
      emit(out, "call'.%s", parameter->dafny_name);
    }
  }
}

static void emit_proc(Out *out, const Decl *proc) {
  emit(out, "datatype $(name)'Task = $(name)'Task(call': $(Call))\n"
            "ghost predicate $(name)'valid(task': $(name)'Task, g': $(Globals)) {\n"
            "  $(name)'context(task'.call', g')\n"
            "}\n");
  emit_can_resume(out);
  emit(out, "method $(name)'start(call': $(Call), g': $(Globals))\n"
            "    returns (task': $(name)'Task, after': $(Globals))\n"
            "  requires $(name)_pre(call') && call'.entry' == g'\n"
            "  ensures $(name)'valid(task', after') && task'.call' == call' && after' == g'\n"
            "{\n"
            "  task', after' := $(name)'Task(call'), g';\n"
            "}\n");
  emit_drive_contract(out, proc);
  emit(out, "{%>\nvar call' := task'.call';\ng' := globals';\nvar reply' := Foreign'Calls.$(name)'in_c(");
  emit_arguments(out, proc);
  emit(out, ");\nif reply'.Pending? { return Support.Suspended(task'), g'; }\n{%>\n");
  emit_named_outputs(out, proc, "reply'.value");
  emit_checks(out, proc);
  emit(out, "%<}\nreturn Support.Returned(reply'.value), g';\n%<}\n");
}

void emit_extern_link(Out *out, const Decl *decl) {
  fill_extern(out, decl);
  emit(out, "// ---- extern $(name)\n\n");
  Mark *mark = BEGIN(out, .span = decl->span, .decl = decl);
  if (decl->kind == DECL_EXTERN_FUNC)
    emit_func(out, decl);
  else
    emit_proc(out, decl);
  emit(out, "\n");
  out_end(out, mark);
}
