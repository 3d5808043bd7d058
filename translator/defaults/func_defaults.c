#include "defaults/func_defaults.h"

#include "lower/definition.h"
#include "lower/expr.h"
#include "lower/func.h"

Expr *derive_func(const Decl *func) {
  DefinitionList definitions = define(func->result, func->body->lines, func->body->relationals);
  return definitions.count ? definitions_as_expr(definitions) : NULL;
}

static void emit_body(Out *out, Mark *header, bool is_open, const char *body) {
  emit(out, body);
  header->is_open = is_open;
  out_end_default(out, header);
}

static void emit_derived(Out *out, Expr *derived, RecursionForm recursion) {
  out->spelling.recursion = recursion;
  Mark *mark = BEGIN(out, .is_derived_code = true);
  emit_expr_lines(out, derived);
  out_end(out, mark);
}

// The lines that did not go into the derived value are claims about it.
static void assert_spec(Out *out) {
  Mark *mark = BEGIN(out, .span = out->spelling.decl->span, .failure = "this constraint may not hold",
                     .blames_clause = true);
  emit(out, "  assert $(name)_spec$(A)($(and_result));\n");
  out_end(out, mark);
}

static void emit_plain(Out *out, const Decl *func, Expr *derived) {
  emit_body(out, emit_func_header(out, func, FUNC_EXISTS, 0), false,
            "{\n  $(name)_implementation_is_correct$(A)($(arguments));\n}\n");
  Mark *header = emit_func_header(out, func, FUNC_IMPLEMENTATION, 0);
  emit(out, "{%>\n");
  emit_derived(out, derived, RECURSION_OUTSIDE);
  emit_body(out, header, false, "%<}\n");
  header = emit_func_header(out, func, FUNC_IMPLEMENTATION_IS_CORRECT, 0);
  emit(out, "{\n  var $(r) := $(name)$(A)($(arguments));\n");
  assert_spec(out);
  emit_body(out, header, false, "}\n");
}

// Existence comes first, from the outputs at smaller inputs. The code then needs no proof after its recursive
// calls, so a tail call stays one.
static void emit_recursive(Out *out, const Decl *func, Expr *derived) {
  Mark *header = emit_func_header(out, func, FUNC_EXISTS, 0);
  emit(out, "{\n  var $(r): $(R) :=%>%>\n");
  emit_derived(out, derived, RECURSION_SPECIFIED);
  emit(out, "%<%<  ;\n");
  assert_spec(out);
  emit_body(out, header, false, "}\n");

  header = emit_func_header(out, func, FUNC_IMPLEMENTATION, 0);
  emit(out, "{\n  $(name)'derived$(A)($(arguments))\n}\n"
            "function $(name)'derived$(Teq)($(parameters)): (derived': $(R))\n"
            "  requires $(pre)\n"
            "  ensures $(name)'solvable$(A)($(arguments)) && derived' == $(name)'choice$(A)($(arguments))\n"
            "  decreases $(measure)\n"
            "{%>\n"
            "$(name)'solved$(A)($(arguments));\n");
  emit_derived(out, derived, RECURSION_DERIVED);
  emit_body(out, header, false, "%<}\n");
  emit_body(out, emit_func_header(out, func, FUNC_IMPLEMENTATION_IS_CORRECT, 0), false, "{}\n");
}

// Dafny compares two sequences item by item, but must be told to do so for the items in turn.
static const char *unambiguity_proof(const Decl *func) {
  const char *type = func->result->inferred->base;
  if (!text_starts_with(type, "seq<seq<"))
    return "{}\n";
  return "{\n  forall i' | 0 <= i' < |$(r)| == |other'| ensures $(r)[i'] == other'[i'] {}\n}\n";
}

void emit_func_defaults(Out *out, const Decl *func, Expr *derived) {
  fill_func(out, func);
  emit(out, "// ---- func $(name)\n\n");
  emit_body(out, emit_func_header(out, func, FUNC_IS_UNAMBIGUOUS, 0), !derived, unambiguity_proof(func));
  for (size_t i = 0; i < func->ensures.count; i++)
    emit_body(out, emit_func_header(out, func, FUNC_ENSURES, i), !derived, "{}\n");
  if (!derived) {
    static const char unproved[] = "{\n  assert false;\n}\n";
    emit_body(out, emit_func_header(out, func, FUNC_EXISTS, 0), true, unproved);
    emit_body(out, emit_func_header(out, func, FUNC_IMPLEMENTATION, 0), true,
              "{\n  Prelude.unreachable'value()\n}\n");
    emit_body(out, emit_func_header(out, func, FUNC_IMPLEMENTATION_IS_CORRECT, 0), true, unproved);
  } else if (func->group->is_recursive) {
    emit_recursive(out, func, derived);
  } else {
    emit_plain(out, func, derived);
  }
  emit(out, "\n");
}
