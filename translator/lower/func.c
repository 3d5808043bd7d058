// A recursive func's relation cannot call the finished func, which rests on that relation. It calls
// `f'choice`, an output of the relation at a smaller input, and supposes that every smaller input has one
// (`f'below`). The link then proves that by induction, from the obligations.
#include "lower/func.h"

#include "lower/constraint.h"
#include "lower/data.h"
#include "lower/measure.h"
#include "lower/names.h"

void fill_signature(Out *out, const Decl *decl) {
  const Program *program = out->program;
  out->spelling = (Spelling){.decl = decl};
  out_fill(out, "name", name_of_decl(program, decl->name));
  out_fill(out, "T", type_parameters_text(program, decl, "!new"));
  out_fill(out, "Teq", type_parameters_text(program, decl, "==, !new"));
  out_fill(out, "A", type_parameters_text(program, decl, ""));
  out_fill(out, "R", decl->result ? type_text(program, decl->result->type) : "()");
  out_fill(out, "r", decl->result ? decl->result->dafny_name : "result'");
}

void fill_func(Out *out, const Decl *func) {
  const Program *program = out->program;
  fill_signature(out, func);
  VarList with_result = LIST_COPY(func->parameters);
  PUSH(with_result, func->result);
  const char *name = name_of_decl(program, func->name), *types = type_parameters_text(program, func, "");
  const char *arguments = vars_passed(func->parameters, "");
  const char *pre = text_format("%s_pre%s(%s)", name, types, arguments);
  out_fill(out, "parameters", vars_declared(program, func->parameters, ""));
  out_fill(out, "arguments", arguments);
  out_fill(out, "with_result", vars_declared(program, with_result, ""));
  out_fill(out, "and_result", vars_passed(with_result, ""));
  out_fill(out, "more_parameters", func->parameters.count ? ", " : "");
  out_fill(out, "pre", pre);
  bool is_recursive = func->group->is_recursive;
  out_fill(out, "given",
           is_recursive ? text_format("%s && %s'below%s(%s)", pre, name, types, arguments) : pre);
  out_fill(out, "measure", is_recursive ? measure_text(program, func, types, arguments) : "");
}

// `form` is a template with the holes other, bound, smaller and call, written once for each member of the
// group.
static void emit_for_smaller_inputs(Out *out, const Decl *func, const char *form,
                                    const char *form_without_inputs) {
  const char *types = type_parameters_text(out->program, func, "");
  EACH (Decl, other, func->group->members) {
    const char *name = name_of_decl(out->program, other->name),
               *inputs = vars_passed(other->parameters, "'next");
    out_fill(out, "other", name);
    out_fill(out, "bound", vars_declared(out->program, other->parameters, "'next"));
    out_fill(out, "call", text_format("%s(%s)", types, inputs));
    out_fill(out, "smaller",
             text_format("%s_pre%s(%s) && (%s decreases to %s)", name, types, inputs,
                         measure_text(out->program, func, types, vars_passed(func->parameters, "")),
                         measure_text(out->program, other, types, inputs)));
    emit(out, other->parameters.count ? form : form_without_inputs);
  }
}

static void emit_recursion(Out *out, const Decl *func) {
  emit_measure_functions(out, func, out_hole(out, "parameters"), out_hole(out, "pre"));
  emit(out, "ghost predicate $(name)'below$(T)($(parameters))\n"
            "  requires $(pre)\n"
            "  decreases $(measure), 0\n"
            "{%>\n");
  emit_for_smaller_inputs(
      out, func,
      "&& (forall $(bound) {:trigger $(other)'solvable$(call)} | $(smaller) :: $(other)'solvable$(call))\n",
      "&& ($(smaller) ==> $(other)'solvable$(call))\n");
  emit(out, "%<}\n"
            "ghost predicate $(name)'solvable$(T)($(parameters))\n"
            "  requires $(pre)\n"
            "  decreases $(measure), 2\n"
            "{\n"
            "  exists $(r): $(R) {:trigger $(name)'post$(A)($(and_result))} ::\n"
            "    $(name)_spec$(A)($(and_result)) && $(name)'post$(A)($(and_result))\n"
            "}\n"
            "ghost function $(name)'choice$(T)($(parameters)): ($(r): $(R))\n"
            "  requires $(pre)\n");
  Mark *mark = BEGIN(out, .failure = "this recursion may not end");
  emit(out, "  requires $(name)'solvable$(A)($(arguments))\n");
  out_end(out, mark);
  emit(out, "  ensures $(name)_spec$(A)($(and_result)) && $(name)'post$(A)($(and_result))\n"
            "  decreases $(measure), 3\n"
            "{\n"
            "  var $(r): $(R) :| $(name)_spec$(A)($(and_result)) && $(name)'post$(A)($(and_result)); $(r)\n"
            "}\n");
}

void emit_func_spec(Out *out, Decl *func) {
  fill_func(out, func);
  emit(out, "// ---- func $(name)\n\n");
  Mark *mark =
      BEGIN(out, .span = func->span, .decl = func, .obligation = text_format("%s_call_sites", func->name));
  emit(out, "ghost predicate $(name)_pre$(T)($(parameters)) {%>\n%s", func->requires.count ? "" : "true\n");
  emit_clauses(out, func->requires);
  emit(out,
       "%<}\n"
       "ghost predicate $(name)'post$(T)($(with_result))\n"
       "  requires $(pre)\n"
       "{%>\n%s",
       func->ensures.count ? "" : "true\n");
  emit_clauses(out, func->ensures);
  emit(out, "%<}\n"
            "ghost predicate $(name)_spec$(T)($(with_result))\n"
            "  requires $(pre)\n");
  emit(out, func->group->is_recursive ? "  decreases $(measure), 1\n{%>\n&& $(name)'below$(A)($(arguments))\n"
                                      : "{%>\n");
  out->spelling.recursion = RECURSION_SPECIFIED;
  emit_constraints(out, func->body->lines, func->body->relationals, func->result);
  emit(out, "%<}\n");
  if (func->group->is_recursive)
    emit_recursion(out, func);
  emit(out, "\n");
  out_end(out, mark);
}

static void emit_ensures_calls(Out *out, const Decl *func) {
  for (size_t i = 1; i <= func->ensures.count; i++)
    emit(out, "  $(name)_ensures_%z$(A)($(and_result));\n", i);
}

static void emit_induction(Out *out, const Decl *func) {
  emit(out, "lemma $(name)'solved$(T)($(parameters))\n"
            "  requires $(pre)\n"
            "  ensures $(given) && $(name)'solvable$(A)($(arguments))\n"
            "  decreases $(measure)\n"
            "{%>\n");
  emit_for_smaller_inputs(out, func,
                          "forall $(bound) {:trigger $(other)'solvable$(call)} | $(smaller)\n"
                          "  ensures $(other)'solvable$(call)\n"
                          "{ $(other)'solved$(call); }\n",
                          "if $(smaller) { $(other)'solved$(call); }\n");
  emit(out, "%<  $(name)_exists$(A)($(arguments));\n"
            "  var $(r): $(R) :| $(name)_spec$(A)($(and_result));\n");
  emit_ensures_calls(out, func);
  emit(out, "  assert $(name)'post$(A)($(and_result));\n}\n");
}

void emit_func_link(Out *out, const Decl *func) {
  fill_func(out, func);
  bool is_recursive = func->group->is_recursive;
  emit(out, "// ---- func $(name)\n\n");
  Mark *mark = BEGIN(out, .span = func->span, .decl = func);
  if (is_recursive)
    emit_induction(out, func);
  emit(out, "lemma $(name)'is_settled$(T)($(with_result))\n"
            "  requires $(pre) && $(name)_spec$(A)($(and_result))\n"
            "  ensures $(r) == $(name)$(A)($(arguments)) && $(name)'post$(A)($(and_result))\n"
            "{\n"
            "  $(name)_implementation_is_correct$(A)($(arguments));\n"
            "  $(name)_is_unambiguous$(A)($(and_result), $(name)$(A)($(arguments)));\n");
  emit_ensures_calls(out, func);
  emit(out, "}\nfunction $(name)'value$(Teq)($(parameters)): ($(r): $(R))\n");
  // With no precondition at all, it can be passed where a total function is wanted.
  emit(out, func->requires.count ? "  requires $(pre)\n" : "");
  if (is_recursive)
    emit(out, "  ensures $(name)'solvable$(A)($(arguments)) && $(r) == $(name)'choice$(A)($(arguments))\n"
              "{\n"
              "  $(name)'solved$(A)($(arguments));\n"
              "  $(name)'is_settled$(A)($(arguments)$(more_parameters)$(name)'choice$(A)($(arguments)));\n");
  else
    emit(out, "  ensures $(name)_spec$(A)($(and_result)) && $(name)'post$(A)($(and_result))\n"
              "{\n"
              "  $(name)_implementation_is_correct$(A)($(arguments));\n"
              "  $(name)'is_settled$(A)($(arguments)$(more_parameters)$(name)$(A)($(arguments)));\n");
  emit(out, "  $(name)$(A)($(arguments))\n}\n\n");
  out_end(out, mark);
}

Mark *emit_func_header(Out *out, const Decl *func, FuncObligation obligation, size_t clause) {
  fill_func(out, func);
  Mark *mark = BEGIN(out, .span = func->span, .decl = func);
  const char *suffix = "";
  switch (obligation) {
  case FUNC_IS_UNAMBIGUOUS:
    suffix = "_is_unambiguous";
    mark->failure = text_format("`%s` may allow more than one result for some input", func->name);
    emit(out, "lemma $(name)_is_unambiguous$(T)($(with_result), other': $(R))\n"
              "  requires $(pre) && $(name)_spec$(A)($(and_result))\n"
              "  requires $(name)_spec$(A)($(arguments)$(more_parameters)other')\n"
              "  ensures $(r) == other'\n");
    break;
  case FUNC_ENSURES:
    suffix = text_format("_ensures_%zu", clause + 1);
    mark->span = func->ensures.items[clause]->span;
    mark->failure = "this `ensures` may not hold";
    emit(out, "lemma $(name)%s$(T)($(with_result))\n  requires $(pre) && $(name)_spec$(A)($(and_result))\n",
         suffix);
    for (size_t i = 0; i <= clause; i++)
      emit(out, "  %s %e\n", i < clause ? "requires" : "ensures", func->ensures.items[i]);
    break;
  case FUNC_EXISTS:
    suffix = "_exists";
    mark->failure = text_format("`%s` may have no result for some input", func->name);
    emit(out, "lemma $(name)_exists$(T)($(parameters))\n"
              "  requires $(given)\n"
              "  ensures exists $(r): $(R) :: $(name)_spec$(A)($(and_result))\n");
    break;
  case FUNC_IMPLEMENTATION:
    emit(out, "function $(name)$(Teq)($(parameters)): $(R)\n  requires $(pre)\n");
    break;
  case FUNC_IMPLEMENTATION_IS_CORRECT:
    suffix = "_implementation_is_correct";
    emit(out, "lemma $(name)_implementation_is_correct$(T)($(parameters))\n"
              "  requires $(given)\n"
              "  ensures $(name)_spec$(A)($(arguments)$(more_parameters)$(name)$(A)($(arguments)))\n");
    break;
  }
  mark->obligation = text_format("%s%s", func->name, suffix);
  mark->header_end = out->text.length;
  return mark;
}
