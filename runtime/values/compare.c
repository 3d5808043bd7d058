#include "runtime/values/compare.h"

#include <string.h>

#include "runtime/values/datatype.h"
#include "runtime/values/integer.h"
#include "runtime/values/trie.h"

// The analyser cannot know that a shape's kind says how many words have been gathered.
// NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult,clang-analyzer-core.CallAndMessage)

bool seq_items_equal(const Shape *shape, Word a_items, Word b_items, Word count) {
  if (count == 0 || a_items == b_items)
    return true;
  if (!shape->counted)
    return memcmp(as_pointer(a_items), as_pointer(b_items), count * shape->size) == 0;
  for (Word at = 0; at < count * shape->size; at += shape->size)
    if (!value_equal(shape, as_pointer(a_items + at), as_pointer(b_items + at)))
      return false;
  return true;
}

bool table_within(const Shape *shape, Word a, Word a_count, Word b, Word b_count) {
  if (a == b || a_count > b_count)
    return a == b;
  size_t at = shape->element->words;
  EACH_ENTRY(entry, a) {
    const Word *other = trie_find(b, entry_hash(entry), entry, value_equal);
    if (!other || (shape->kind == SHAPE_MULTISET && int_less(other[at], entry[at], 0)) ||
        (shape->kind == SHAPE_MAP && !value_equal(shape->value, entry + at, other + at)))
      return false;
  }
  return true;
}

// Goes on to a last field of the same type without recursion, since that is how lists are long.
static bool datatypes_equal(const Shape *shape, const Word *a, const Word *b) {
  while (!shape->is_boxed || a[0] != b[0]) {
    const Word *a_words, *b_words;
    const ConstructorShape *constructor = datatype_open(shape, a, &a_words);
    if (constructor != datatype_open(shape, b, &b_words))
      return false;
    a = b = NULL;
    for (size_t i = 0; i < constructor->field_count; i++) {
      const FieldShape *field = &constructor->fields[i];
      Word x[field->shape->words + 1], y[field->shape->words + 1];
      field_gather(field, a_words, x);
      field_gather(field, b_words, y);
      if (field->shape == shape && i + 1 == constructor->field_count) {
        a = &a_words[field->places[0]];
        b = &b_words[field->places[0]];
      } else if (!value_equal(field->shape, x, y)) {
        return false;
      }
    }
    if (!a)
      break;
  }
  return true;
}

bool value_equal(const Shape *shape, const Word *a, const Word *b) {
  switch (shape->kind) {
  case SHAPE_BOOL:
  case SHAPE_CHAR:
  case SHAPE_UNSIGNED:
  case SHAPE_ARRAY:
  case SHAPE_FUNCTION: // which Dafny never compares
    return a[0] == b[0];
  case SHAPE_INT:
    return int_equal(a[0], b[0], 0);
  case SHAPE_REAL:
    return int_equal(a[0], b[0], 0) && int_equal(a[1], b[1], 0);
  case SHAPE_SEQ:
    return a[2] == b[2] && seq_items_equal(shape->element, a[1], b[1], a[2]);
  case SHAPE_MULTISET:
    return table_within(shape, a[0], a[1], b[0], b[1]) && table_within(shape, b[0], b[1], a[0], a[1]);
  case SHAPE_SET:
  case SHAPE_MAP:
    return a[1] == b[1] && table_within(shape, a[0], a[1], b[0], b[1]);
  case SHAPE_DATATYPE:
    break;
  }
  return datatypes_equal(shape, a, b);
}

// NOLINTEND(clang-analyzer-core.UndefinedBinaryOperatorResult,clang-analyzer-core.CallAndMessage)
