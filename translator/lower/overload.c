#include "lower/overload.h"

#include <string.h>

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

static const char *variant_name(const Expr *name, const char *suffix) {
  const char *variant = text_format("%s%s", name->symbol->name, suffix);
  return prelude_find(variant) ? variant : NULL;
}

bool is_overloaded(const Expr *name) {
  if (name->kind != EXPR_NAME || !name->symbol || name->symbol->origin != ORIGIN_PRELUDE)
    return false;
  for (size_t i = 0; i < VARIANT_COUNT; i++)
    if (variant_name(name, variants[i].suffix))
      return true;
  return false;
}

static bool begins_with_type(const char *text, const char *type) {
  return text_starts_with(text, type) && strchr(",)> ", text[strlen(type)]);
}

static bool has_elements(const char *type, const char *element) {
  bool is_collection =
      text_starts_with(type, "seq<") || text_starts_with(type, "set<") || text_starts_with(type, "map<");
  return begins_with_type(is_collection ? type + strlen("seq<") : type, element);
}

const char *overload_for(const Expr *name, const Inferred *type) {
  const char *first = type->base + (strstr(type->base, "> ") ? strspn(type->base, "(") : 0);
  for (size_t i = 0; i < VARIANT_COUNT; i++)
    if (has_elements(first, variants[i].element) && variant_name(name, variants[i].suffix))
      return variant_name(name, variants[i].suffix);
  // The plain name is for text, unless text has a variant, and then it is for integers.
  return has_elements(first, variant_name(name, "_chars") ? "int" : "char") ? name->symbol->name : NULL;
}
