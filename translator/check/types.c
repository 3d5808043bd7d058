// The names in types. Whether an expression has the right type is Dafny's business.
#include <string.h>

#include "check/context.h"

enum { NOT_BUILTIN = -1 };

static int builtin_arity(const char *name) {
  static const struct {
    const char *name;
    int arity;
  } builtins[] = {{"int", 0}, {"nat", 0}, {"bool", 0}, {"char", 0},     {"real", 0}, {"string", 0},
                  {"seq", 1}, {"set", 1}, {"iset", 1}, {"multiset", 1}, {"map", 2},  {"imap", 2}};
  for (size_t i = 0; i < sizeof builtins / sizeof *builtins; i++)
    if (text_equal(builtins[i].name, name))
      return builtins[i].arity;
  return word_is_numbered(name, "bv") ? 0 : NOT_BUILTIN;
}

bool type_is_builtin(const char *name) {
  return builtin_arity(name) != NOT_BUILTIN;
}

static const TypeParameter *find_type_parameter(const Context *context, const char *name) {
  EACH (TypeParameter, parameter, context->decl->type_parameters)
    if (text_equal(parameter->name, name))
      return parameter;
  return NULL;
}

void check_type_arity(Context *context, Span span, const char *name, size_t wanted, size_t given) {
  if (wanted == given)
    return;
  Diagnostic *error = diag_error(context->diagnostics, DIAG_RULE, span, "`%s` takes %s, but is given %zu",
                                 name, phrase_count(wanted, "type argument"), given);
  if (given == 0 && wanted <= 2)
    diag_note(error, NOWHERE, "for example, `%s<%s>`", name, wanted == 1 ? "int" : "string, int");
}

// Only the module is looked up. Dafny knows what lies inside it.
static void resolve_qualified(Context *context, Type *type) {
  const char *module = text_slice(type->name, strcspn(type->name, "."));
  const Entry *entry = names_find(context->names, module, entry_is_qualifier);
  if (entry && entry->symbol.kind == SYMBOL_MODULE)
    type->symbol = &entry->symbol;
  else
    diag_error(context->diagnostics, DIAG_RULE, type->span,
               "unknown module `%s`: no included Dafny file declares it", module);
}

void resolve_type(Context *context, Type *type) {
  if (!type)
    return;
  EACH (Type, argument, type->arguments)
    resolve_type(context, argument);
  if (type->kind != TYPE_NAMED)
    return;
  if (strchr(type->name, '.')) {
    resolve_qualified(context, type);
    return;
  }

  type->parameter = find_type_parameter(context, type->name);
  int arity = type->parameter ? 0 : builtin_arity(type->name);
  if (arity != NOT_BUILTIN) {
    check_type_arity(context, type->span, type->name, (size_t)arity, type->arguments.count);
    return;
  }
  Entry *entry = names_find(context->names, type->name, entry_is_type);
  if (!entry) {
    report_unknown_name(context, type->span, type->name, WANT_TYPE);
    return;
  }
  type->symbol = &entry->symbol;
  context_refer_to(context, entry, type->span);
  check_type_arity(context, type->span, type->name, entry->arity, type->arguments.count);
}

// Goes by names, since the synonyms themselves may not be resolved yet, nor known to be free of cycles.
const Type *type_behind_synonyms(const Context *context, const Type *type) {
  enum { MAX_SYNONYMS = 100 };
  if (type->kind == TYPE_NAMED && find_type_parameter(context, type->name))
    return type;
  for (int i = 0; i < MAX_SYNONYMS && type->kind == TYPE_NAMED; i++) {
    const Entry *entry = names_find(context->names, type->name, entry_is_type);
    if (!entry || !entry_is_decl(entry, DECL_TYPE))
      break;
    const Decl *synonym = entry->symbol.decl;
    const Type *base = synonym->var ? synonym->var->type : synonym->type;
    if (!base)
      break;
    type = base;
  }
  return type;
}

bool type_written_alike(const Type *a, const Type *b) {
  if (a->kind != b->kind || a->arguments.count != b->arguments.count)
    return false;
  if (a->kind != TYPE_TUPLE && !text_equal(a->name, b->name))
    return false;
  for (size_t i = 0; i < a->arguments.count; i++)
    if (!type_written_alike(a->arguments.items[i], b->arguments.items[i]))
      return false;
  return true;
}
