#include "check/declarations.h"

#include "check/context.h"

static void check_type_parameters(Context *context) {
  Table seen = {0};
  EACH (TypeParameter, parameter, context->decl->type_parameters) {
    if (table_get(&seen, parameter->name))
      diag_error(context->diagnostics, DIAG_RULE, parameter->span, "`%s` is declared twice", parameter->name);
    table_set(&seen, parameter->name, parameter);
  }
}

// ---- Funcs, rels, procs and externs

static void check_signature(Context *context) {
  const Decl *decl = context->decl;
  EACH (Var, parameter, decl->parameters)
    variables_declare(context, parameter, NULL);
  if (decl->result)
    variables_declare(context, decl->result, NULL);
  if (decl->kind == DECL_EXTERN_FUNC || decl->kind == DECL_EXTERN_PROC)
    check_extern_signature(context);
}

static void check_clauses(Context *context) {
  Decl *decl = context->decl;
  const Binding *signature = context->scope;
  if (decl->result)
    variables_bind(context, decl->result,
                   "is the result, which has no value on entry; only `ensures` may name it");
  EACH (Var, parameter, decl->parameters)
    if (parameter->passing == PASS_OUT)
      variables_bind(context, parameter, "is an `out` parameter, which has no value before the call");
  EACH (Var, parameter, decl->parameters)
    resolve_expr(context, parameter->size, (Position){.role = ROLE_OPERAND, .bars_rels = "in a size"});
  EACH (Expr, clause, decl->requires)
    resolve_expr(context, clause, (Position){.role = ROLE_OPERAND});
  EACH (Expr, clause, decl->decreases)
    resolve_expr(context, clause, (Position){.role = ROLE_OPERAND, .bars_rels = "in `decreases`"});

  context->scope = signature;
  context->allows_old = entry_is_action(context->entry);
  EACH (Expr, clause, decl->ensures)
    resolve_expr(context, clause, (Position){.role = ROLE_OPERAND});
  context->allows_old = false;
}

static void check_callable(Context *context) {
  check_signature(context);
  check_clauses(context);
  if (context->decl->body)
    check_body(context);
}

// ---- Types, consts, globals and invariants

static void check_definition(Context *context) {
  const Decl *decl = context->decl;
  Position position = {0};
  if (decl->kind != DECL_INVARIANT)
    position.bars_rels = text_format("in %s", entry_noun(context->entry));
  resolve_type(context, decl->type);
  EACH (Constructor, constructor, decl->constructors) {
    EACH (Var, field, constructor->fields)
      variables_declare(context, field, NULL);
    context->scope = NULL;
  }
  resolve_expr(context, decl->witness, position);
  if (decl->kind == DECL_GLOBAL)
    resolve_type(context, decl->var->type);
  else if (decl->var)
    variables_declare(context, decl->var, NULL);
  resolve_expr(context, decl->value, position);
}

void check_declaration(Program *program, Entry *entry, const Names *names, const NameAdviser *adviser,
                       size_t *names_searched, Diagnostics *diagnostics) {
  Context context = {.diagnostics = diagnostics,
                     .program = program,
                     .names = names,
                     .adviser = adviser,
                     .entry = entry,
                     .decl = entry->symbol.decl};
  context.names_searched = names_searched;
  size_t earlier_errors = diagnostics->error_count;
  check_type_parameters(&context);
  if (entry_is_callable(entry))
    check_callable(&context);
  else
    check_definition(&context);
  // After an error, a name that looks stray is more likely its victim.
  resolve_undeclared_names(&context, diagnostics->error_count == earlier_errors);
}
