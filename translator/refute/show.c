#include "refute/show.h"

#include <string.h>

#include "refute/dafny_text.h"
#include "refute/shape.h"
#include "support/utf8.h"

enum { LONGEST_VALUE = 400, LONGEST_SOURCE = 60 };

const char *show_integer(Integer number) {
  int digit = (int)(number % 10);
  const char *front = number / 10 ? show_integer(number / 10) : number < 0 ? "-" : "";
  return text_format("%s%d", front, digit < 0 ? -digit : digit);
}

static void add_unit(Buffer *out, uint32_t unit, char quote, bool is_byte) {
  static const char plain[] = "\n\r\t\\", escapes[] = "nrt\\";
  const char *special = unit && unit < 0x80 ? strchr(plain, (int)unit) : NULL;
  if (special || unit == (uint32_t)quote)
    buffer_printf(out, "\\%c", special ? escapes[special - plain] : quote);
  else if (' ' <= unit && unit <= '~')
    buffer_printf(out, "%c", (char)unit);
  else
    buffer_printf(out, is_byte ? "\\x%02X" : "\\U{%X}", (unsigned)unit);
}

static bool add_as_text(Buffer *out, const Term *sequence) {
  const Shape *item = sequence->shape ? sequence->shape->arguments[0] : NULL;
  const Term *first = sequence->count ? term_resolved(sequence->items[0]) : NULL;
  bool is_bytes = shape_is_byte(item) || (first && first->kind == TERM_INT && shape_is_byte(first->shape));
  if (!is_bytes && (first ? first->kind != TERM_CHAR : !item || item->kind != SHAPE_CHAR))
    return false;
  for (size_t i = 0; i < sequence->count; i++) {
    const Term *unit = term_resolved(sequence->items[i]);
    if (unit->kind == TERM_HOLE || (is_bytes && (unit->number < 0 || unit->number > 0xFF)))
      return false;
  }
  buffer_add(out, is_bytes ? "b\"" : "\"");
  size_t shown = 0;
  for (; shown < sequence->count && out->length < LONGEST_VALUE; shown++)
    add_unit(out, (uint32_t)term_resolved(sequence->items[shown])->number, '"', is_bytes);
  buffer_add(out, shown < sequence->count ? "\"..." : "\"");
  return true;
}

static void add_term(Buffer *out, const Term *term);

static void add_items(Buffer *out, const char *opener, const Term *term, const char *closer) {
  buffer_add(out, opener);
  for (size_t i = 0; i < term->count; i++) {
    buffer_add(out, i ? ", " : "");
    if (out->length >= LONGEST_VALUE) {
      buffer_add(out, "...");
      break;
    }
    add_term(out, term_member(term, i));
    if (term->kind == TERM_MAP) {
      buffer_add(out, " := ");
      add_term(out, term->items[i]->items[1]);
    }
  }
  buffer_add(out, closer);
}

static void add_data(Buffer *out, const Term *data) {
  const char *name = data->constructor ? data->constructor->name : "";
  if (dafny_text_is_private(name)) {
    buffer_printf(out, "<a %s>", data->datatype->decl->name);
    return;
  }
  buffer_add(out, name);
  if (data->count || !data->constructor)
    add_items(out, "(", data, ")");
}

static void add_term(Buffer *out, const Term *term) {
  term = term_resolved(term);
  switch (term->kind) {
  case TERM_INT:
    buffer_add(out, show_integer(term->number));
    break;
  case TERM_CHAR:
    buffer_add(out, "'");
    add_unit(out, (uint32_t)term->number, '\'', false);
    buffer_add(out, "'");
    break;
  case TERM_BOOL:
    buffer_add(out, term->number ? "true" : "false");
    break;
  case TERM_SEQ:
    if (!add_as_text(out, term))
      add_items(out, "[", term, "]");
    break;
  case TERM_SET:
  case TERM_MULTISET:
    add_items(out, term->kind == TERM_SET ? "{" : "multiset{", term, "}");
    break;
  case TERM_MAP:
    add_items(out, "map[", term, "]");
    break;
  case TERM_DATA:
    add_data(out, term);
    break;
  default:
    buffer_add(out, term->kind == TERM_FUNCTION ? "<a function>" : "_");
  }
}

const char *show_term(const Term *term) {
  Buffer out = {0};
  add_term(&out, term);
  return buffer_text(&out);
}

const char *show_items(const Term *tuple) {
  Buffer out = {0};
  add_items(&out, "", tuple, "");
  return buffer_text(&out);
}

const char *show_place(const Hole *hole) {
  // A set or a map has no places of its own, and nor has a field without a name.
  for (const Hole *inner = hole; inner->parent; inner = inner->parent) {
    ShapeKind kind = inner->parent->shape->kind;
    if (kind != SHAPE_SEQ && kind != SHAPE_TUPLE && !inner->name)
      return show_place(inner->parent);
  }
  if (!hole->parent)
    return hole->name;
  const char *whole = show_place(hole->parent);
  if (hole->is_length)
    return text_format("|%s|", whole);
  if (hole->name)
    return text_format("%s.%s", whole, hole->name);
  return text_format(hole->parent->shape->kind == SHAPE_SEQ ? "%s[%zu]" : "%s.%zu", whole, hole->index);
}

const char *show_source(Span span) {
  const char *text = span_text(span);
  size_t length = strcspn(text, "\n");
  if (length > LONGEST_SOURCE)
    for (length = LONGEST_SOURCE; utf8_is_continuation(text[length]);)
      length--;
  return text_format("`%s%s`", text_slice(text, length), text[length] ? "..." : "");
}
