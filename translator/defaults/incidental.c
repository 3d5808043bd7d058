#include "defaults/incidental.h"

#include "lower/names.h"
#include "lower/walk.h"
#include "support/text.h"

typedef LIST_OF(const Symbol) SymbolList;

static void note_symbol(Expr *expr, void *context) {
  SymbolList *symbols = context;
  if (expr->kind == EXPR_NAME && expr->symbol)
    PUSH_NEW(*symbols, expr->symbol);
}

static void note_claims(Stmt *stmt, void *symbols) {
  Visitor noting = {.expr = note_symbol, .context = symbols};
  if (stmt->is_constraint)
    walk_stmt(stmt, noting);
  EACH (Expr, invariant, stmt->invariants)
    walk_expr(invariant, noting);
}

Strings incidental_definitions(const Program *program, const Decl *proc) {
  SymbolList called = {0}, claimed = {0};
  walk_decl(proc, (Visitor){.expr = note_symbol, .context = &called});
  walk_decl(proc, (Visitor){.stmt = note_claims, .context = &claimed});
  EACH (Decl, decl, program->decls) {
    Decl contract = {.requires = decl->requires, .ensures = decl->ensures, .value = decl->value};
    walk_decl(&contract, (Visitor){.expr = note_symbol, .context = &claimed});
  }
  Strings names = {0};
  EACH (const Symbol, symbol, called) {
    const char *name = name_of_symbol(program, symbol);
    // A constraint that names `split` mostly just defines a variable.
    if (text_equal(name, "Prelude.split"))
      PUSH(names, "Prelude.split'accounts");
    if (HAS(claimed, symbol))
      continue;
    if (text_equal(name, "Prelude.show") || text_equal(name, "Prelude.join") ||
        text_starts_with(name, "Prelude.pad_")) {
      PUSH(names, name);
    } else if (symbol->kind == SYMBOL_DECL && symbol->decl->kind == DECL_FUNC &&
               text_starts_with(symbol->decl->result->inferred->base, "seq<")) {
      PUSH(names, text_format("%s_spec", name));
      PUSH(names, text_format("%s'value", name));
    }
  }
  return names;
}
