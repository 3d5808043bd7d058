// Which signatures have a counterpart in C.
#include <ctype.h>

#include "check/context.h"

static const Entry *named_entry(const Context *context, const Type *type) {
  return type->kind == TYPE_NAMED ? names_find(context->names, type->name, entry_is_type) : NULL;
}

static bool is_from_prelude(const Context *context, const Type *type, const char *name) {
  const Entry *entry = named_entry(context, type);
  return entry && entry->symbol.origin == ORIGIN_PRELUDE && text_equal(type->name, name);
}

static Foreign classify(const Context *context, const Type *written) {
  static const char *const names[] = {
      [FOREIGN_I8] = "i8",       [FOREIGN_I16] = "i16",        [FOREIGN_I32] = "i32",
      [FOREIGN_I64] = "i64",     [FOREIGN_U8] = "u8",          [FOREIGN_U16] = "u16",
      [FOREIGN_U32] = "u32",     [FOREIGN_U64] = "u64",        [FOREIGN_BYTE] = "byte",
      [FOREIGN_F32] = "f32",     [FOREIGN_F64] = "f64",        [FOREIGN_POINTER] = "Pointer",
      [FOREIGN_BYTES] = "bytes", [FOREIGN_CSTRING] = "cstring"};
  const Type *type = type_behind_synonyms(context, written);
  if (type->kind != TYPE_NAMED)
    return FOREIGN_NONE;
  if (text_equal(type->name, "bool"))
    return FOREIGN_BOOL;
  for (size_t i = 0; i < sizeof names / sizeof *names; i++)
    if (names[i] && is_from_prelude(context, type, names[i]))
      return (Foreign)i;
  if (is_from_prelude(context, type, "Option") && type->arguments.count == 1 &&
      is_from_prelude(context, type_behind_synonyms(context, type->arguments.items[0]), "cstring"))
    return FOREIGN_OPTIONAL_CSTRING;
  return FOREIGN_NONE;
}

// NULL if the variable may have a type of this sort.
static const char *fault_of(const Var *var, Foreign sort) {
  bool is_result = var->kind == VAR_RESULT;
  bool comes_back = is_result || var->passing == PASS_OUT;
  bool is_buffer = sort == FOREIGN_BYTES && var->passing == PASS_OUT;
  if (var->size && !is_buffer)
    return "only an `out` parameter of type `bytes` takes a size";
  if (is_buffer && !var->size)
    return text_format("an `out` buffer needs a size: write `out %s: bytes[size]`", var->name);
  if (sort == FOREIGN_BYTES && is_result)
    return "`bytes` is not supported as a result, since C gives no length; use `out name: bytes[size]`";
  if (sort == FOREIGN_CSTRING && comes_back)
    return "a string that comes from C may be null: use `Option<cstring>`";
  if (sort == FOREIGN_CSTRING && var->passing == PASS_INOUT)
    return "`inout cstring` is not supported; use `inout bytes`";
  if (sort == FOREIGN_OPTIONAL_CSTRING && !comes_back)
    return "`Option<cstring>` is not supported as an argument; use `cstring`, or `Pointer` for null";
  return NULL;
}

static void check_foreign_variable(Context *context, Var *var) {
  const Type *type = var->type;
  if (!type || (type->kind == TYPE_NAMED && !type->symbol && !type_is_builtin(type->name)))
    return; // already reported
  Foreign sort = var->foreign = classify(context, type);
  const char *fault = fault_of(var, sort);
  if (sort == FOREIGN_NONE)
    diag_error(context->diagnostics, DIAG_RULE, var->type->span, "`%s` has no counterpart in C%s",
               span_text(var->type->span),
               context->adviser ? context->adviser->for_foreign_type(context, var->type) : "");
  else if (fault)
    diag_error(context->diagnostics, DIAG_RULE, var->type->span, "%s", fault);
}

static bool is_c_name(const char *name) {
  for (const char *c = name; *c; c++)
    if (!(isalpha((unsigned char)*c) || *c == '_' || (c > name && isdigit((unsigned char)*c))))
      return false;
  return *name;
}

void check_extern_signature(Context *context) {
  const Decl *decl = context->decl;
  if (decl->type_parameters.count > 0)
    diag_error(context->diagnostics, DIAG_RULE, decl->type_parameters.items[0]->span,
               "an extern cannot have type parameters");
  if (decl->kind == DECL_EXTERN_FUNC && (decl->has_errno || decl->is_blocking))
    diag_error(context->diagnostics, DIAG_RULE, decl->span,
               "an extern func is pure, so `%s` belongs only on an extern proc",
               decl->has_errno ? "errno" : "blocking");
  const char *symbol = decl->c_symbol ? decl->c_symbol : decl->name;
  if (!is_c_name(symbol))
    diag_error(context->diagnostics, DIAG_RULE, decl->span,
               "`%s` is not a name in C; give the function's with `symbol \"...\"`", symbol);
  EACH (Var, parameter, decl->parameters) {
    check_foreign_variable(context, parameter);
    if (decl->kind == DECL_EXTERN_FUNC && parameter->passing != PASS_IN)
      diag_error(context->diagnostics, DIAG_RULE, parameter->span,
                 "an extern func gives one result, so it has no `out` or `inout` parameters; "
                 "make it an `extern proc`");
  }
  if (decl->result)
    check_foreign_variable(context, decl->result);
}
