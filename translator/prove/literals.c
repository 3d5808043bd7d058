#include "prove/literals.h"

#include "lower/out.h"
#include "lower/walk.h"
#include "toolchain/digest.h"

enum { LONGEST_OPEN_LITERAL = 100 };

typedef struct {
  Out module;
  Table declared;
} Literals;

static void name_literal(Expr *expr, void *context) {
  Literals *literals = context;
  if ((expr->kind != EXPR_STRING && expr->kind != EXPR_BYTES) || expr->unit_count <= LONGEST_OPEN_LITERAL ||
      expr->stand_in)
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
         "  ghost function {:axiom} $(name)'contents(): (s: $(type))\n    ensures |s| == %z\n"
         "  function $(name)(): $(type) { $(name)'contents() } by method {\n    return %s;\n  }\n",
         expr->unit_count, spelled.text.data);
  table_set(&literals->declared, name, expr);
  expr->stand_in = text_format("Literals.%s()", name);
}

const char *name_long_literals(const Program *program) {
  Literals literals = {.module = {.program = program}};
  EACH (Decl, decl, program->decls)
    walk_decl(decl, (Visitor){.expr = name_literal, .context = &literals});
  return literals.declared.count
             ? text_format("module Literals {\n  import Prelude\n\n%s}\n", literals.module.text.data)
             : "";
}
