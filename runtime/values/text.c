#include "runtime/values/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/core/ending.h"
#include "runtime/core/unicode.h"
#include "runtime/values/datatype.h"
#include "runtime/values/integer.h"
#include "runtime/values/trie.h"

#define SMALL(n) ((Word)2 * (n))

static void write_value(FILE *out, const Shape *shape, const Word *value);

static void write_text(FILE *out, const char *text) {
  (void)fputs(text, out);
}

static void write_character(FILE *out, Char c) {
  uint8_t bytes[LONGEST_CHARACTER];
  (void)fwrite(bytes, 1, unicode_encode((Text){&c, 1}, bytes), out);
}

static void write_quoted(FILE *out, Char c) {
  static const char plain[] = "\n\r\t\\'\"", escaped[] = "nrt\\'\"0";
  const char *found = c < 0x80 ? strchr(plain, (int)c) : NULL;
  write_text(out, found ? "'\\" : "'");
  write_character(out, found ? (Char)escaped[found - plain] : c);
  write_text(out, "'");
}

static void write_integer(FILE *out, Word integer, const char *after) {
  char *text = integer_text(integer);
  (void)fprintf(out, "%s%s", text, after);
  free(text);
}

// As a decimal, if there is one.
static void write_real(FILE *out, Word above, Word below) {
  size_t most_places = 64;
  if (is_object(below)) {
    integer_digits(below, &most_places);
    most_places *= 64;
  }
  bool is_negative = int_less(above, 0, 0);
  Word scaled = int_mul(above, is_negative ? SMALL(-1) : SMALL(1), 0);
  for (int places = 1; (size_t)places <= most_places; places++) {
    scaled = int_mul(scaled, SMALL(10), 1);
    if (!int_equal(int_mod(scaled, below, 0), 0, 1))
      continue;
    scaled = int_div(scaled, below, 1);
    char *digits = integer_text(scaled);
    int whole = (int)strlen(digits) - places;
    (void)fprintf(out, "%s%.*s.", is_negative ? "-" : "", whole > 0 ? whole : 1, whole > 0 ? digits : "0");
    for (; whole < 0; whole++)
      write_text(out, "0");
    write_text(out, digits + whole);
    free(digits);
    release(scaled);
    return;
  }
  release(scaled);
  write_text(out, "(");
  write_integer(out, above, ".0 / ");
  write_integer(out, below, ".0)");
}

static void write_sequence(FILE *out, const Shape *item, Word items, Word count) {
  write_text(out, "[");
  for (Word i = 0; i < count; i++) {
    const void *at = as_pointer(items + i * item->size);
    Word narrow = item->size == 1 ? *(const uint8_t *)at : *(const uint32_t *)at;
    write_text(out, i ? ", " : "");
    write_value(out, item, item->size < sizeof(Word) ? &narrow : at);
  }
  write_text(out, "]");
}

static void write_table(FILE *out, const Shape *shape, Word root) {
  const char *separator = "";
  write_text(out, shape->kind == SHAPE_MAP ? "map[" : shape->kind == SHAPE_SET ? "{" : "multiset{");
  EACH_ENTRY(entry, root) {
    const Word *value = entry + shape->element->words;
    for (int64_t left = shape->kind == SHAPE_MULTISET ? int_saturated(*value) : 1; left > 0; left--) {
      write_text(out, separator);
      write_value(out, shape->element, entry);
      separator = ", ";
    }
    if (shape->kind == SHAPE_MAP) {
      write_text(out, " := ");
      write_value(out, shape->value, value);
    }
  }
  write_text(out, shape->kind == SHAPE_MAP ? "]" : "}");
}

static bool is_string(const Shape *shape) {
  return shape->kind == SHAPE_SEQ && shape->element->kind == SHAPE_CHAR;
}

static void write_string(FILE *out, const Word *value) {
  for (Word i = 0; i < value[2]; i++)
    write_character(out, ((const Char *)as_pointer(value[1]))[i]);
}

static void write_datatype(FILE *out, const Shape *shape, const Word *value) {
  const Word *words;
  const ConstructorShape *constructor = datatype_open(shape, value, &words);
  bool has_brackets = constructor->field_count > 0 || !*constructor->name;
  (void)fprintf(out, "%s%s", constructor->name, has_brackets ? "(" : "");
  for (size_t i = 0; i < constructor->field_count; i++) {
    const FieldShape *field = &constructor->fields[i];
    Word gathered[field->shape->words + 1];
    field_gather(field, words, gathered);
    write_text(out, i ? ", " : "");
    write_value(out, field->shape, gathered);
  }
  write_text(out, has_brackets ? ")" : "");
}

static void write_value(FILE *out, const Shape *shape, const Word *value) {
  switch (shape->kind) {
  case SHAPE_BOOL:
    write_text(out, value[0] ? "true" : "false");
    break;
  case SHAPE_CHAR:
    write_quoted(out, (Char)value[0]);
    break;
  case SHAPE_UNSIGNED:
    (void)fprintf(out, "%" PRIu64, value[0]);
    break;
  case SHAPE_INT:
    write_integer(out, value[0], "");
    break;
  case SHAPE_REAL:
    write_real(out, value[0], value[1]);
    break;
  case SHAPE_SEQ:
    write_sequence(out, shape->element, value[1], value[2]);
    break;
  case SHAPE_SET:
  case SHAPE_MULTISET:
  case SHAPE_MAP:
    write_table(out, shape, value[0]);
    break;
  case SHAPE_DATATYPE:
    write_datatype(out, shape, value);
    break;
  case SHAPE_ARRAY:
    write_text(out, value[0] ? "<array>" : "null");
    break;
  case SHAPE_FUNCTION:
    write_text(out, "<function>");
    break;
  }
}

char *value_text(const Shape *shape, const Word *value, size_t *size) {
  char *text = NULL;
  FILE *out = open_memstream(&text, size);
  if (out && is_string(shape))
    write_string(out, value);
  else if (out)
    write_value(out, shape, value);
  if (!out || fclose(out) != 0)
    djinn_out_of_memory();
  return text;
}
