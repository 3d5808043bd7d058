// Which signatures have a counterpart in C.
#include "check/context.h"

typedef enum {
  FOREIGN_UNKNOWN, // already reported
  FOREIGN_NONE,
  FOREIGN_SCALAR,
  FOREIGN_BYTES,
  FOREIGN_CSTRING,
  FOREIGN_OPTIONAL_CSTRING,
} Foreign;

static const Entry *named_entry(const Context *context, const Type *type) {
  return type->kind == TYPE_NAMED ? names_find(context->names, type->name, entry_is_type) : NULL;
}

static bool is_from_prelude(const Context *context, const Type *type, const char *name) {
  const Entry *entry = named_entry(context, type);
  return entry && entry->symbol.origin == ORIGIN_PRELUDE && text_equal(type->name, name);
}

static Foreign classify(const Context *context, const Type *written) {
  static const char *const scalars[] = {"i8",  "i16", "i32",  "i64", "u8",  "u16",
                                        "u32", "u64", "byte", "f32", "f64", "Pointer"};
  const Type *type = type_behind_synonyms(context, written);
  if (type->kind != TYPE_NAMED)
    return FOREIGN_NONE;
  if (text_equal(type->name, "bool"))
    return FOREIGN_SCALAR;
  for (size_t i = 0; i < sizeof scalars / sizeof *scalars; i++)
    if (is_from_prelude(context, type, scalars[i]))
      return FOREIGN_SCALAR;
  if (is_from_prelude(context, type, "bytes"))
    return FOREIGN_BYTES;
  if (is_from_prelude(context, type, "cstring"))
    return FOREIGN_CSTRING;
  if (is_from_prelude(context, type, "Option") && type->arguments.count == 1 &&
      is_from_prelude(context, type_behind_synonyms(context, type->arguments.items[0]), "cstring"))
    return FOREIGN_OPTIONAL_CSTRING;
  return written->symbol || type_is_builtin(written->name) ? FOREIGN_NONE : FOREIGN_UNKNOWN;
}

static const char *advice_on(const Context *context, const Type *written) {
  const Type *type = type_behind_synonyms(context, written);
  const Entry *entry = named_entry(context, type);
  if (type->kind == TYPE_ARROW)
    return "callbacks are not supported";
  if (type->kind == TYPE_TUPLE || (entry && entry_is_decl(entry, DECL_DATATYPE)))
    return "structs by value are not supported";
  if (text_equal(type->name, "int") || text_equal(type->name, "nat"))
    return "give its width, such as `i32` or `u64`";
  if (text_equal(type->name, "string"))
    return "use `cstring`";
  if (text_equal(type->name, "real"))
    return "use `f32` or `f64`";
  return "use `i8` to `i64`, `u8` to `u64`, `bool`, `f32`, `f64`, `bytes`, `cstring` or `Pointer`";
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

static void check_foreign_variable(Context *context, const Var *var) {
  Foreign sort = var->type ? classify(context, var->type) : FOREIGN_UNKNOWN;
  if (sort == FOREIGN_UNKNOWN)
    return;
  const char *fault = fault_of(var, sort);
  if (sort == FOREIGN_NONE)
    diag_error(context->diagnostics, var->type->span, "`%s` has no counterpart in C: %s",
               span_text(var->type->span), advice_on(context, var->type));
  else if (fault)
    diag_error(context->diagnostics, var->type->span, "%s", fault);
}

void check_extern_signature(Context *context) {
  const Decl *decl = context->decl;
  if (decl->type_parameters.count > 0)
    diag_error(context->diagnostics, decl->type_parameters.items[0]->span,
               "an extern cannot have type parameters");
  if (decl->kind == DECL_EXTERN_FUNC && (decl->has_errno || decl->is_blocking))
    diag_error(context->diagnostics, decl->span,
               "an extern func is pure, so `%s` belongs only on an extern proc",
               decl->has_errno ? "errno" : "blocking");
  EACH (Var, parameter, decl->parameters) {
    check_foreign_variable(context, parameter);
    if (decl->kind == DECL_EXTERN_FUNC && parameter->passing != PASS_IN)
      diag_error(context->diagnostics, parameter->span,
                 "an extern func gives one result, so it has no `out` or `inout` parameters; "
                 "make it an `extern proc`");
  }
  if (decl->result)
    check_foreign_variable(context, decl->result);
}
