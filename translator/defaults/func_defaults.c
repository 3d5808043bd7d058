#include "defaults/func_defaults.h"

#include <stdlib.h>
#include <string.h>

#include "defaults/writing.h"
#include "lower/definition.h"
#include "lower/expr.h"
#include "lower/func.h"
#include "lower/names.h"
#include "lower/relation.h"
#include "lower/walk.h"

Expr *derive_func(const Decl *func) {
  DefinitionList definitions = define(func->result, func->body->lines, func->body->relationals);
  bool is_usable = definitions.count && (func->kind == DECL_FUNC || definitions_are_complete(definitions));
  return is_usable ? definitions_as_expr(definitions) : NULL;
}

bool has_lines_besides_equations(const Decl *func) {
  EACH (Stmt, line, func->body->lines) {
    VarList named = stmt_vars(line);
    if (HAS(named, func->result) && !define(func->result, (StmtList){&line, 1, 0}, (VarList){0}).count)
      return true;
  }
  return false;
}

static void emit_body(Out *out, Mark *header, bool is_open, const char *body) {
  emit(out, body);
  header->is_open = is_open;
  out_end_default(out, header);
}

// Begins a proof that may well fail, with a small budget so that it fails soon. A pinned header takes no
// attribute, so the proof is a helper with the same contract. `arguments` is a template.
static void begin_attempt(Out *out, const Mark *header, const char *arguments) {
  const char *name = out->text.data + header->start + strlen("lemma ");
  size_t length = strcspn(name, "<(");
  const char *contract = text_format("%s", name + length);
  out_fill(out, "attempt", text_format("%s'attempt", text_slice(name, length)));
  emit(out, "{\n  $(attempt)$(A)(");
  emit(out, arguments);
  emit(out, ");\n}\nlemma {:resource_limit 3000000} $(attempt)%s", contract);
}

static void emit_attempt(Out *out, Mark *header, const char *arguments, const char *body) {
  begin_attempt(out, header, arguments);
  emit_body(out, header, true, body);
}

static void emit_derived(Out *out, Expr *derived, RecursionForm recursion) {
  out->spelling.recursion = recursion;
  Mark *mark = BEGIN(out, .is_derived_code = true);
  if (out_is_filled(out, "_call_sites"))
    emit(out, "$(name)_call_sites$(A)($(arguments)$(more_parameters)Support.any<$(R)>());\n");
  emit_expr_lines(out, derived);
  out_end(out, mark);
}

// ---- Unambiguity

static bool has_computed_index(const Expr *expr) {
  return expr->kind == EXPR_INDEX && is_binary(expr->operands.items[1], OP_SUBTRACT);
}

// An item that the lines name from the end must be offered to them by that number.
static bool may_count_from_end(const Decl *func) {
  EACH (Stmt, line, func->body->lines)
    if (line->kind != STMT_CONSTRAINT && stmt_has(line, has_computed_index))
      return text_starts_with(func->result->inferred->base, "seq<");
  return false;
}

// Dafny compares two sequences item by item, but must be told to do so for the items in turn.
static const char *unambiguity_proof(const Decl *func) {
  bool from_end = may_count_from_end(func);
  if (!from_end && !text_starts_with(func->result->inferred->base, "seq<seq<"))
    return "{}\n";
  return text_format("{\n  forall i' | 0 <= i' < |$(r)| == |other'| ensures $(r)[i'] == other'[i'] {%s}\n}\n",
                     from_end ? " assert Support.some<int>(|$(r)| - 1 - i'); " : "");
}

// ---- Existence and code

// The lines that did not go into the derived value are claims about it.
static void assert_spec(Out *out) {
  Mark *mark = BEGIN(out, .span = out->spelling.decl->span, .kind = DIAG_CONSTRAINT,
                     .failure = "this constraint may not hold", .blames_clause = true);
  emit(out, "  assert $(spec);\n");
  out_end(out, mark);
}

static void emit_existence_by_equations(Out *out, const Decl *func, Expr *derived) {
  Mark *header = emit_func_header(out, func, FUNC_EXISTS, 0);
  emit(out, "{\n  var $(r): $(R) :=%>%>\n");
  emit_derived(out, derived, RECURSION_SPECIFIED);
  emit(out, "%<%<  ;\n");
  assert_spec(out);
  emit_body(out, header, false, "}\n");
}

static void emit_existence_by_code(Out *out, const Decl *func, bool is_open) {
  emit_body(out, emit_func_header(out, func, FUNC_EXISTS, 0), is_open,
            "{\n  $(name)_implementation_is_correct$(A)($(arguments));\n}\n");
}

static const char *simplest_value(const char *type) {
  static const char *const values[][2] = {{"bool", "false"},
                                          {"seq<", "[]"},
                                          {"set<", "{}"},
                                          {"map<", "map[]"},
                                          {"Prelude.Option<", "Prelude.None"}};
  for (size_t i = 0; i < sizeof values / sizeof *values; i++)
    if (text_ends_with(values[i][0], "<") ? text_starts_with(type, values[i][0])
                                          : text_equal(type, values[i][0]))
      return values[i][1];
  return NULL;
}

// What the integer `guess'` must meet to have the type, or NULL if that is not known.
static const char *range_test(const char *type) {
  if (text_equal(type, "int") || text_equal(type, "nat"))
    return type[0] == 'n' ? "0 <= guess'" : "true";
  const char *name = text_starts_with(type, "Prelude.") ? type + strlen("Prelude.") : "";
  long bits = name[0] == 'i' || name[0] == 'u' ? strtol(name + 1, NULL, 10) : 0;
  unsigned long long most = bits ? ~0ULL >> (64 - bits + (name[0] == 'i')) : 0;
  return bits ? text_format("%s <= guess' <= %llu", name[0] == 'i' ? text_format("-%llu", most + 1) : "0",
                            most)
              : NULL;
}

// 0, and each value that the result is compared with, or the one beside it.
static ExprList likely_integers(const Decl *func, StmtList lines) {
  ExprList conjuncts = {0}, guesses = {0};
  EACH (Stmt, line, lines)
    if (line->kind == STMT_CONSTRAINT)
      split_conjuncts(line->expr, &conjuncts);
  PUSH(guesses, make_number(0, func->span));
  EACH (Expr, conjunct, conjuncts) {
    bool is_comparison =
        conjunct->kind == EXPR_BINARY && conjunct->op >= OP_EQUAL && conjunct->op <= OP_AT_LEAST;
    for (size_t side = 0; is_comparison && side < 2; side++) {
      Expr *other = conjunct->operands.items[1 - side];
      bool is_usable = is_var(conjunct->operands.items[side], func->result) && !expr_is_partial(other);
      VarList named = expr_vars(other);
      EACH (Var, var, named)
        is_usable &= var->kind == VAR_PARAMETER;
      if (conjunct->op == OP_NOT_EQUAL || conjunct->op == OP_LESS || conjunct->op == OP_GREATER)
        other = make_binary((conjunct->op == OP_LESS) == side ? OP_ADD : OP_SUBTRACT, other,
                            make_number(1, other->span));
      if (is_usable)
        PUSH(guesses, other);
    }
  }
  return guesses;
}

// Tries each input that could be an output, the simplest value of the type, and an integer's bounds.
static void emit_existence_by_guessing(Out *out, const Decl *func, StmtList lines) {
  Mark *header = emit_func_header(out, func, FUNC_EXISTS, 0);
  begin_attempt(out, header, "$(arguments)");
  const Inferred *type = func->result->inferred;
  bool is_narrow = has_narrow_type(func->result);
  Strings guesses = {0};
  EACH (Var, parameter, func->parameters)
    if (is_narrow ? text_equal(parameter->inferred->text, type->text)
                  : text_equal(parameter->inferred->base, type->base))
      PUSH(guesses, parameter->dafny_name);
  if (simplest_value(is_narrow ? type->text : type->base))
    PUSH(guesses, simplest_value(type->base));
  if (text_equal(type->base, "bool"))
    PUSH(guesses, "true");
  if (text_equal(type->base, "Prelude.Pointer"))
    PUSH(guesses, "Prelude.NULL"), PUSH(guesses, "Prelude.Pointer'at(1)");
  if (func->result->foreign == FOREIGN_OPTIONAL_CSTRING)
    PUSH(guesses, "Prelude.Some(\"?\")");
  emit(out, "{\n");
  EACH (const char, guess, guesses)
    emit(out, "  if $(name)_spec$(A)($(arguments)$(more_parameters)%s) { return; }\n", guess);
  ExprList integers = range_test(type->text) ? likely_integers(func, lines) : (ExprList){0};
  EACH (Expr, guess, integers)
    emit(out,
         "  { var guess': int := %e; if %s && $(name)_spec$(A)($(arguments)$(more_parameters)guess') { "
         "return; } }\n",
         guess, range_test(type->text));
  emit_body(out, header, true, "}\n");
}

// A `seq(n, ...)` that the source does not have, and so takes its place from the length.
static bool makes_items(const Expr *expr) {
  return expr->kind == EXPR_SEQ_OF && expr->span.start == expr->operands.items[0]->span.start;
}

static void emit_plain(Out *out, const Decl *func, Expr *derived) {
  emit_existence_by_code(out, func, false);
  Mark *header = emit_func_header(out, func, FUNC_IMPLEMENTATION, 0);
  // Callers know the items from the lines. Seeing them made as well sends the prover in circles.
  bool is_hidden = expr_has(derived, makes_items);
  emit(out, is_hidden ? "{\n  $(name)'items$(A)($(arguments))\n}\n"
                        "opaque function $(name)'items$(Teq)($(parameters)): $(R)\n  requires $(pre)\n{%>\n"
                      : "{%>\n");
  emit_derived(out, derived, RECURSION_OUTSIDE);
  emit_body(out, header, false, "%<}\n");
  header = emit_func_header(out, func, FUNC_IMPLEMENTATION_IS_CORRECT, 0);
  emit(out, is_hidden ? "{\n  reveal $(name)'items();\n" : "{\n");
  emit(out, "  var $(r) := $(name)$(A)($(arguments));\n");
  assert_spec(out);
  emit_body(out, header, false, "}\n");
}

// For a solution's code. If it is recursive, it is supposed right at smaller inputs.
static void attempt_correctness(Out *out, const Decl *func, Mark *header) {
  begin_attempt(out, header, "$(arguments)");
  if (!func->group->is_recursive || func->group->members.count > 1) {
    emit_body(out, header, true, "{}\n");
    return;
  }
  emit(out, "  decreases $(measure)\n{%>\n");
  out_fill(out, "inputs", vars_passed(func->parameters, "'next"));
  emit_for_smaller_inputs(out, func,
                          "forall $(bound) {:trigger $(name)$(call)} | $(smaller)\n"
                          "  ensures $(name)'solvable$(call) && $(name)$(call) == $(name)'choice$(call)\n"
                          "{\n"
                          "  assert $(name)'solvable$(call);\n"
                          "  var chosen' := $(name)'choice$(call);\n"
                          "  $(attempt)$(call);\n"
                          "  $(name)_is_unambiguous$(A)($(inputs), chosen', $(name)$(call));\n"
                          "}\n",
                          "");
  emit_body(out, header, true, "%<}\n");
}

// Existence comes first, from the outputs at smaller inputs. The code then needs no proof after its recursive
// calls, so a tail call stays one. Other members of the group call `f'derived` even if a solution replaces
// `f`.
static void emit_recursive(Out *out, const Decl *func, Expr *derived) {
  emit_existence_by_equations(out, func, derived);
  emit_body(out, emit_func_header(out, func, FUNC_IMPLEMENTATION, 0), false,
            "{\n  $(name)'derived$(A)($(arguments))\n}\n");
  Mark *mark =
      BEGIN(out, .span = func->span, .decl = func, .obligation = name_of_obligation(out->program, func, ""));
  emit(out, "function $(name)'derived$(Teq)($(parameters)): (derived': $(R))\n"
            "  requires $(pre)\n"
            "  ensures $(name)'solvable$(A)($(arguments)) && derived' == $(name)'choice$(A)($(arguments))\n"
            "  decreases $(measure)\n"
            "{%>\n"
            "$(name)'solved$(A)($(arguments));\n");
  emit_derived(out, derived, RECURSION_DERIVED);
  emit(out, "%<}\n");
  out_end(out, mark);
  Mark *header = emit_func_header(out, func, FUNC_IMPLEMENTATION_IS_CORRECT, 0);
  if (out_is_filled(out, ""))
    attempt_correctness(out, func, header);
  else
    emit_body(out, header, false, "{}\n");
}

static void emit_without_code(Out *out, const Decl *func) {
  if (out_is_filled(out, "_implementation_is_correct") || out_is_filled(out, ""))
    emit_existence_by_code(out, func, true);
  else
    emit_existence_by_guessing(out, func, func->body->lines);
  emit_body(out, emit_func_header(out, func, FUNC_IMPLEMENTATION, 0), true,
            "{\n  Prelude.unreachable'value()\n}\n");
  Mark *header = emit_func_header(out, func, FUNC_IMPLEMENTATION_IS_CORRECT, 0);
  if (out_is_filled(out, ""))
    attempt_correctness(out, func, header);
  else
    emit_body(out, header, true, "{\n  assert false;\n}\n");
}

static void emit_func_obligations(Out *out, const Decl *func, Expr *derived) {
  if (!derived || (out_is_filled(out, "") && !func->group->is_recursive))
    emit_without_code(out, func);
  else if (func->group->is_recursive)
    emit_recursive(out, func, derived);
  else
    emit_plain(out, func, derived);
}

void emit_func_defaults(Out *out, const Decl *func, Expr *derived) {
  fill_func(out, func);
  bool is_func = func->kind == DECL_FUNC;
  emit(out, "// ---- %s $(name)\n\n", is_func ? "func" : "rel");
  if (is_func && derived)
    emit_body(out, emit_func_header(out, func, FUNC_IS_UNAMBIGUOUS, 0), false, unambiguity_proof(func));
  else if (is_func)
    emit_attempt(out, emit_func_header(out, func, FUNC_IS_UNAMBIGUOUS, 0), "$(and_result), other'",
                 unambiguity_proof(func));
  for (size_t i = 0; i < func->ensures.count; i++) {
    Mark *header = emit_func_header(out, func, FUNC_ENSURES, i);
    if (derived || !is_func)
      emit_body(out, header, false, "{}\n");
    else
      emit_attempt(out, header, "$(and_result)", "{}\n");
  }
  if (is_func)
    emit_func_obligations(out, func, derived);
  else if (func->is_total && derived)
    emit_existence_by_equations(out, func, derived);
  else if (func->is_total)
    emit_existence_by_guessing(out, func, func->body->lines);
  emit(out, "\n");
}

void emit_extern_defaults(Out *out, const Decl *decl) {
  if (decl->kind != DECL_EXTERN_FUNC || !decl->ensures.count)
    return;
  StmtList promises = {0};
  EACH (Expr, clause, decl->ensures)
    PUSH(promises, make_constraint(clause));
  emit_existence_by_guessing(out, decl, promises);
}
