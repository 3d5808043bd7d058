#include "lower/literals.h"

#include "lower/extern.h"
#include "lower/walk.h"
#include "support/digest.h"

enum { LONGEST_OPEN_LITERAL = 100, LONGEST_SEARCHED_LITERAL = 16 };

typedef struct {
  Out module;
  Table declared;
  bool has_externs;
} Literals;

static bool is_c_string(const Expr *literal) {
  for (size_t i = 0; i < literal->unit_count; i++)
    if (!literal->units[i])
      return false;
  return literal->kind == EXPR_STRING;
}

// The prover cannot search far into a literal, so one that may be passed to C is said to have no NUL.
static void name_literal(Expr *expr, void *context) {
  Literals *literals = context;
  if ((expr->kind != EXPR_STRING && expr->kind != EXPR_BYTES) || expr->stand_in)
    return;
  bool is_open = expr->unit_count <= LONGEST_OPEN_LITERAL;
  if (is_open && !(literals->has_externs && expr->unit_count > LONGEST_SEARCHED_LITERAL && is_c_string(expr)))
    return;
  Out spelled = {.program = literals->module.program};
  emit(&spelled, "%e", expr);
  // Named by its contents, so that equal literals are known to be equal.
  Digest digest = digest_start();
  digest_add_text(&digest, spelled.text.data);
  const char *name = text_format("literal_%.32s", digest_finish(&digest));
  out_fill(&literals->module, "name", name);
  out_fill(&literals->module, "type", expr->kind == EXPR_STRING ? "string" : "Prelude.bytes");
  // Even an opaque body would reach the prover. The body of a method does not.
  if (!table_get(&literals->declared, name))
    emit(&literals->module,
         "  ghost function {:axiom} $(name)'contents(): (s: $(type))\n    ensures |s| == %z%s%s\n"
         "  function $(name)(): $(type) { $(name)'contents() } by method {\n    return %s;\n  }\n",
         expr->unit_count, is_c_string(expr) ? " && '\\0' !in s" : "",
         is_open ? text_format(" && s == %s", spelled.text.data) : "", spelled.text.data);
  table_set(&literals->declared, name, expr);
  expr->stand_in = text_format("Literals.%s()", name);
}

const char *name_long_literals(const Program *program) {
  Literals literals = {.module = {.program = program}, .has_externs = externs_of(program).count > 0};
  EACH (Decl, decl, program->decls)
    walk_decl(decl, (Visitor){.expr = name_literal, .context = &literals});
  return literals.declared.count
             ? text_format("module Literals {\n  import Prelude\n\n%s}\n", literals.module.text.data)
             : "";
}
