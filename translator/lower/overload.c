#include "lower/overload.h"

#include "check/prelude.h"
#include "support/text.h"

// By the type of the argument's elements or keys, or of the argument itself if it has none.
static const struct {
  const char *element, *suffix;
} variants[] = {{"Prelude.byte", "_bytes"},
                {"char", "_chars"},
                {"seq<char>", "_strings"},
                {"seq<Prelude.byte>", "_byte_strings"}};
enum { VARIANT_COUNT = sizeof variants / sizeof *variants };

static const char *variant_name(const Expr *call, size_t variant) {
  const char *name = text_format("%s%s", call->operands.items[0]->symbol->name, variants[variant].suffix);
  return prelude_find(name) ? name : NULL;
}

bool is_overloaded_call(const Expr *expr) {
  if (expr->kind != EXPR_CALL || expr->operands.count < 2)
    return false;
  const Expr *callee = expr->operands.items[0];
  if (callee->kind != EXPR_NAME || !callee->symbol || callee->symbol->origin != ORIGIN_PRELUDE)
    return false;
  for (size_t i = 0; i < VARIANT_COUNT; i++)
    if (variant_name(expr, i))
      return true;
  return false;
}

static bool has_elements(const char *type, const char *element) {
  return text_equal(type, element) || text_equal(type, text_format("seq<%s>", element)) ||
         text_equal(type, text_format("set<%s>", element)) ||
         text_starts_with(type, text_format("map<%s,", element));
}

const char *overload_for(const Expr *call, bool is_probe) {
  const char *name = call->operands.items[0]->symbol->name;
  if (is_probe)
    return text_format("%s'any", name);
  const Inferred *argument = call->operands.items[1]->inferred;
  for (size_t i = 0; argument && i < VARIANT_COUNT; i++)
    if (has_elements(argument->base, variants[i].element) && variant_name(call, i))
      return variant_name(call, i);
  return name;
}
