// A recursive func's relation cannot call the finished func, which rests on that relation. It calls
// `f'choice`, an output of the relation at a smaller input, and supposes that every smaller input has one
// (`f'below`). The link then proves that by induction, from the obligations. A recursive rel supposes in the
// same way that its promises are kept at smaller inputs.
//
// Within a recursion, the last place of each `decreases` says what may use what at the same input.
#include "lower/func.h"

#include "lower/constraint.h"
#include "lower/data.h"
#include "lower/measure.h"
#include "lower/names.h"
#include "lower/relation.h"

void fill_signature(Out *out, const Decl *decl) {
  const Program *program = out->program;
  out->spelling = (Spelling){.decl = decl};
  out_fill(out, "name", name_of_decl(program, decl->name));
  out_fill(out, "T", type_parameters_text(decl, "!new"));
  out_fill(out, "Teq", type_parameters_text(decl, "==, !new"));
  out_fill(out, "A", type_parameters_text(decl, ""));
  out_fill(out, "R", decl->result ? type_of_var(program, decl->result) : "()");
  out_fill(out, "r", decl->result ? decl->result->dafny_name : "result'");
}

void fill_func(Out *out, const Decl *func) {
  const Program *program = out->program;
  fill_signature(out, func);
  VarList with_result = LIST_COPY(func->parameters);
  PUSH(with_result, func->result);
  const char *name = name_of_decl(program, func->name), *types = type_parameters_text(func, "");
  const char *arguments = vars_passed(func->parameters, "");
  const char *pre = text_format("%s_pre%s(%s)", name, types, arguments);
  out_fill(out, "parameters", vars_declared(program, func->parameters, ""));
  out_fill(out, "arguments", arguments);
  out_fill(out, "with_result", vars_declared(program, with_result, ""));
  out_fill(out, "and_result", vars_passed(with_result, ""));
  out_fill(out, "more_parameters", func->parameters.count ? ", " : "");
  out_fill(out, "pre", pre);
  out_fill(out, "spec", text_format("%s_spec%s(%s)", name, types, vars_passed(with_result, "")));
  out_fill(out, "post", text_format("%s'post%s(%s)", name, types, vars_passed(with_result, "")));
  out_fill(out, "given",
           is_inductive(func) ? text_format("%s && %s'below%s(%s)", pre, name, types, arguments) : pre);
  out_fill(out, "measure", func->group->is_recursive ? measure_text(program, func, types, arguments) : "");
}

// The inputs of another member of the group, at the type parameters of `func`.
static const char *inputs_declared(const Program *program, const Decl *func, const Decl *other) {
  Strings own = {0};
  for (size_t i = 0; i < other->type_parameters.count; i++) {
    PUSH(own, other->type_parameters.items[i]->dafny_name);
    other->type_parameters.items[i]->dafny_name = func->type_parameters.items[i]->dafny_name;
  }
  const char *declared = vars_declared(program, other->parameters, "'next");
  for (size_t i = 0; i < own.count; i++)
    other->type_parameters.items[i]->dafny_name = own.items[i];
  return declared;
}

void emit_for_smaller_inputs(Out *out, const Decl *func, const char *form, const char *form_without_inputs) {
  const char *types = type_parameters_text(func, "");
  EACH (Decl, other, func->group->members) {
    const char *name = name_of_decl(out->program, other->name),
               *inputs = vars_passed(other->parameters, "'next");
    out_fill(out, "other", name);
    out_fill(out, "bound", inputs_declared(out->program, func, other));
    out_fill(out, "call", text_format("%s(%s)", types, inputs));
    out_fill(out, "smaller",
             text_format("%s_pre%s(%s) && (%s decreases to %s)", name, types, inputs,
                         measure_text(out->program, func, types, vars_passed(func->parameters, "")),
                         measure_text(out->program, other, types, inputs)));
    emit(out, other->parameters.count ? form : form_without_inputs);
  }
}

static void emit_recursion(Out *out, const Decl *func) {
  bool is_rel = func->kind == DECL_REL;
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
            "  decreases $(measure), 4\n"
            "{\n");
  if (is_rel)
    emit(out, "  && $(name)'below$(A)($(arguments))\n"
              "  && (forall $(r): $(R) {:trigger $(spec)} | $(spec) :: $(post))\n");
  if (!is_rel || func->is_total)
    emit(out, "  && (exists $(r): $(R) {:trigger $(post)} :: $(spec) && $(post))\n");
  emit(out, is_rel ? "}\nghost predicate $(name)'choice$(T)($(with_result)): (holds': bool)\n"
                   : "}\nghost function $(name)'choice$(T)($(parameters)): ($(r): $(R))\n");
  emit(out, "  requires $(pre)\n");
  Mark *mark = BEGIN(out, .kind = DIAG_ENDING, .failure = "this recursion may not end");
  emit(out, "  requires $(name)'solvable$(A)($(arguments))\n");
  out_end(out, mark);
  emit(out,
       is_rel ? "  ensures holds' == $(spec) && (holds' ==> $(post))\n" : "  ensures $(spec) && $(post)\n");
  emit(out, "  decreases $(measure), 5\n");
  emit(out, is_rel ? "{\n  $(spec)\n}\n" : "{\n  var $(r): $(R) :| $(spec) && $(post); $(r)\n}\n");
}

// Dafny has no test for a subset type, so this asks for an equal value that has the type. An offer is
// always true, and the prover notices one only as a premise.
static void emit_accepts(Out *out, const Decl *func) {
  Strings wide = {0};
  EACH (Var, parameter, func->parameters)
    PUSH(wide, text_format("%s'wide: %s", parameter->dafny_name, parameter->inferred->base));
  emit(out, "ghost predicate $(name)'accepts$(T)(%s) {%>\n", text_join(wide, ", "));
  EACH (Var, parameter, func->parameters) {
    out_fill(out, "x", parameter->dafny_name);
    out_fill(out, "some", text_format("Support.some<%s>", parameter->inferred->base));
    const char *type = type_of_var(out->program, parameter);
    if (text_equal(type, "nat"))
      emit(out, "$(x)'wide >= 0 && var $(x): nat := $(x)'wide; ");
    else if (has_narrow_type(parameter))
      emit(out, "$(some)($(x)'wide) ==> exists $(x): %s {:trigger $(some)($(x))} :: $(x) == $(x)'wide && ",
           type);
    else
      emit(out, "var $(x): %s := $(x)'wide; ", type);
    emit(out, "(");
  }
  emit(out, "$(pre)");
  for (size_t i = 0; i < func->parameters.count; i++)
    emit(out, ")");
  emit(out, "\n%<}\n");
}

void emit_func_spec(Out *out, Decl *func) {
  fill_func(out, func);
  emit(out, "// ---- %s $(name)\n\n", func->kind == DECL_REL ? "rel" : "func");
  Mark *mark = BEGIN(out, .span = func->span, .decl = func,
                     .obligation = name_of_obligation(out->program, func, "_call_sites"));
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
  emit(out, func->group->is_recursive ? "  decreases $(measure), 3\n{%>\n" : "{%>\n");
  emit(out, is_inductive(func) ? "&& $(name)'below$(A)($(arguments))\n" : "");
  bool has_help = out_is_filled(out, "_call_sites");
  emit(out, has_help ? "&& ($(name)_call_sites$(A)($(and_result));\n" : "");
  out->spelling.recursion = RECURSION_SPECIFIED;
  emit_constraints(out, func->body->lines, func->body->relationals, func->result);
  emit(out, has_help ? ")\n%<}\n" : "%<}\n");
  emit_measure_functions(out, func, out_hole(out, "parameters"), out_hole(out, "pre"));
  if (is_inductive(func))
    emit_recursion(out, func);
  if (func->has_input_test && has_narrow_parameter(func))
    emit_accepts(out, func);
  emit(out, "\n");
  out_end(out, mark);
}

// ---- Links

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
  if (func->kind == DECL_REL) {
    emit(out, "forall $(r): $(R) {:trigger $(spec)} | $(spec) ensures $(post) {\n");
    emit_ensures_calls(out, func);
    emit(out, "}\n");
  }
  emit(out, "%<");
  if (func->kind == DECL_FUNC || func->is_total) {
    emit(out, "  $(name)_exists$(A)($(arguments));\n"
              "  var $(r): $(R) :| $(spec);\n");
    emit_ensures_calls(out, func);
    emit(out, "  assert $(post);\n");
  }
  emit(out, "}\n");
}

static void emit_value(Out *out, const Decl *func) {
  emit(out, "lemma $(name)'is_settled$(T)($(with_result))\n"
            "  requires $(pre) && $(spec)\n"
            "  ensures $(r) == $(name)$(A)($(arguments)) && $(post)\n"
            "{\n"
            "  $(name)_implementation_is_correct$(A)($(arguments));\n"
            "  $(name)_is_unambiguous$(A)($(and_result), $(name)$(A)($(arguments)));\n");
  emit_ensures_calls(out, func);
  emit(out, "}\nfunction $(name)'value$(Teq)($(parameters)): ($(r): $(R))\n");
  // With no precondition at all, it can be passed where a total function is wanted.
  emit(out, func->requires.count ? "  requires $(pre)\n" : "");
  if (func->group->is_recursive)
    emit(out, "  ensures $(name)'solvable$(A)($(arguments)) && $(r) == $(name)'choice$(A)($(arguments))\n"
              "{\n"
              "  $(name)'solved$(A)($(arguments));\n"
              "  $(name)'is_settled$(A)($(arguments)$(more_parameters)$(name)'choice$(A)($(arguments)));\n");
  else
    emit(out, "  ensures $(spec) && $(post)\n"
              "{\n"
              "  $(name)_implementation_is_correct$(A)($(arguments));\n"
              "  $(name)'is_settled$(A)($(arguments)$(more_parameters)$(name)$(A)($(arguments)));\n");
  emit(out, "  $(name)$(A)($(arguments))\n}\n");
}

// The rel's lines, with what its `ensures` add to them.
static void emit_relates(Out *out, const Decl *rel) {
  emit(out, "ghost predicate $(name)'relates$(T)($(with_result)): (holds': bool)\n"
            "  requires $(pre)\n"
            "  ensures holds' == $(spec) && (holds' ==> $(post))\n");
  if (is_inductive(rel)) {
    emit(out, "  ensures $(name)'solvable$(A)($(arguments))\n"
              "{\n  $(name)'solved$(A)($(arguments));\n  $(spec)\n}\n");
    return;
  }
  emit(out, "{\n  if $(spec) then%>\n");
  emit_ensures_calls(out, rel);
  emit(out, "  true\n%<  else false\n}\n");
}

// `domain` of a total rel is only its `requires`, which is right because of this.
static void emit_totality(Out *out) {
  emit(out, "lemma $(name)'is_total$(T)($(parameters))\n"
            "  requires $(pre)\n"
            "  ensures exists $(r): $(R) :: $(spec)\n"
            "{\n  $(name)_exists$(A)($(arguments));\n}\n");
}

static void emit_range(Out *out, const Decl *func) {
  bool is_rel = func->kind == DECL_REL, is_narrow = is_rel && has_narrow_type(func->result);
  VarList bound = LIST_COPY(func->parameters);
  if (is_narrow)
    PUSH(bound, func->result);
  emit(out, "ghost predicate $(name)'gives$(T)(output': %s) {%>\n", func->result->inferred->base);
  emit(out, bound.count ? "exists %s {:nowarn} ::\n" : "", vars_declared(out->program, bound, ""));
  emit(out,
       is_rel ? "$(pre) && $(name)%s$(A)($(arguments)$(more_parameters)"
              : "$(pre) && $(name)%s$(A)($(arguments)",
       !is_rel              ? "'value"
       : rel_has_link(func) ? "'relates"
                            : "_spec");
  emit(out, !is_rel     ? ") == output'\n%<}\n"
            : is_narrow ? "$(r)) && $(r) == output'\n%<}\n"
                        : "output')\n%<}\n");
}

void emit_func_link(Out *out, const Decl *func) {
  fill_func(out, func);
  emit(out, "// ---- %s $(name)\n\n", func->kind == DECL_REL ? "rel" : "func");
  Mark *mark = BEGIN(out, .span = func->span, .decl = func);
  if (is_inductive(func))
    emit_induction(out, func);
  else if (func->is_total)
    emit_totality(out);
  if (func->kind == DECL_FUNC)
    emit_value(out, func);
  else if (rel_has_link(func))
    emit_relates(out, func);
  if (func->has_range_test)
    emit_range(out, func);
  emit(out, "\n");
  out_end(out, mark);
}

// ---- Obligations

Mark *emit_func_header(Out *out, const Decl *func, FuncObligation obligation, size_t clause) {
  fill_func(out, func);
  Mark *mark = BEGIN(out, .span = func->span, .decl = func);
  const char *suffix = "";
  switch (obligation) {
  case FUNC_IS_UNAMBIGUOUS:
    suffix = "_is_unambiguous";
    mark->kind = DIAG_TWO_RESULTS;
    mark->failure = text_format("`%s` may allow more than one result for some input", func->name);
    emit(out, "lemma $(name)_is_unambiguous$(T)($(with_result), other': $(R))\n"
              "  requires $(pre) && $(spec)\n"
              "  requires $(name)_spec$(A)($(arguments)$(more_parameters)other')\n"
              "  ensures $(r) == other'\n");
    break;
  case FUNC_ENSURES:
    suffix = text_format("_ensures_%zu", clause + 1);
    mark->span = func->ensures.items[clause]->span;
    mark->kind = DIAG_ENSURES;
    mark->failure = "this `ensures` may not hold";
    emit(out, "lemma $(name)%s$(T)($(with_result))\n  requires $(pre) && $(spec)\n", suffix);
    out->spelling.is_pinned = true;
    for (size_t i = 0; i <= clause; i++)
      emit(out, "  %s %e\n", i < clause ? "requires" : "ensures", func->ensures.items[i]);
    out->spelling.is_pinned = false;
    break;
  case FUNC_EXISTS:
    suffix = "_exists";
    mark->kind = DIAG_NO_RESULT;
    mark->failure = text_format("`%s` may have no result for some input", func->name);
    emit(out, "lemma $(name)_exists$(T)($(parameters))\n"
              "  requires $(given)\n"
              "  ensures exists $(r): $(R) :: $(spec)\n");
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
  case FUNC_CALL_SITES:
    suffix = "_call_sites";
    emit(out, "lemma $(name)_call_sites$(T)($(with_result))\n"
              "  requires $(given)\n"
              "  ensures $(name)'calls_are_allowed$(A)($(and_result))\n");
    emit(out, func->group->is_recursive ? "  decreases $(measure), 2\n" : "");
    break;
  }
  mark->obligation = name_of_obligation(out->program, func, suffix);
  mark->header_end = out->text.length;
  return mark;
}
