// The variables in scope.
#include "check/context.h"
#include "support/pool.h"

void variables_bind(Context *context, Var *var, const char *refusal) {
  if (var->name && !text_equal(var->name, "_"))
    context->scope = MAKE(Binding, .var = var, .refusal = refusal, .outer = context->scope);
}

void variables_declare(Context *context, Var *var, const Binding *outer) {
  resolve_type(context, var->type);
  for (const Binding *other = context->scope; var->name && other != outer; other = other->outer)
    if (text_equal(other->var->name, var->name)) {
      Diagnostic *error =
          diag_error(context->diagnostics, DIAG_RULE, var->span, "`%s` is declared twice", var->name);
      diag_note(error, other->var->span, "it is first declared here");
      return;
    }
  variables_bind(context, var, NULL);
}

Binding variables_find(const Context *context, const char *name) {
  for (const Binding *binding = context->scope; binding; binding = binding->outer)
    if (text_equal(binding->var->name, name))
      return *binding;
  Var *local = table_get(&context->locals, name);
  if (local)
    return (Binding){.var = local};

  const Entry *entry = names_find(context->names, name, entry_is_term);
  if (!entry || !entry_is_decl(entry, DECL_GLOBAL))
    return (Binding){0};
  Binding global = {.var = entry->symbol.decl->var};
  DeclKind kind = context->decl->kind;
  if (kind == DECL_GLOBAL)
    global.refusal = "is a global, which the initial value of a global cannot see; use a const";
  else if (kind == DECL_FUNC || kind == DECL_REL)
    global.refusal =
        text_format("is a global, which %s cannot see; pass it as an argument", entry_noun(context->entry));
  else if (kind != DECL_PROC && kind != DECL_INVARIANT)
    global.refusal = text_format("is a global, which %s cannot see", entry_noun(context->entry));
  return global;
}

Use *use_here(const Context *context, Expr *name, Position position) {
  return MAKE(Use, .name = name, .position = position, .scope = context->scope, .place = context->place,
              .line = context->line, .in_constraint = context->in_constraint);
}

void context_refer_to(Context *context, Entry *entry, Span span) {
  Entry *target = entry->datatype ? entry->datatype : entry;
  context->entry->uses_ambient |= target->symbol.origin == ORIGIN_AMBIENT;
  if (target->symbol.origin == ORIGIN_PROGRAM)
    PUSH(context->entry->references, MAKE(Reference, .target = target, .span = span));
}
