// Equality and hashing, for a value of any shape. Without counted words, equal values have equal words.
#define XXH_INLINE_ALL
#include <string.h>
#include <sys/auxv.h>
#include <sys/random.h>
#include <xxhash.h>

#include "runtime/values/integer.h"
#include "runtime/values/internal.h"
#include "runtime/values/sequence.h"
#include "runtime/values/table.h"

const ConstructorShape *datatype_open(const Shape *shape, const Word *value, const Word **words) {
  *words = value;
  if (shape->is_boxed && !is_object(value[0]))
    return &shape->constructors[value[0] / 2];
  if (shape->is_boxed)
    *words = box_words(value[0]);
  return &shape->constructors[shape->tag_place < 0 ? (Word)shape->sole_tag : (*words)[shape->tag_place]];
}

void field_gather(const FieldShape *field, const Word *words, Word *value) {
  for (size_t i = 0; i < field->shape->words; i++)
    value[i] = words[field->places[i]];
}

// The analyser cannot know that a shape's kind says how many words have been gathered.
// NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult,clang-analyzer-core.CallAndMessage)

// ---- Equality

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

// ---- Hashing. The secret differs from run to run, so that no input can be made of keys that collide.

Word hash_mask = UINT64_MAX;
static unsigned char secret[XXH3_SECRET_DEFAULT_SIZE];

void hashes_start(void) {
  if (getrandom(secret, sizeof secret, GRND_NONBLOCK) != sizeof secret)
    XXH3_generateSecret(secret, sizeof secret, as_pointer(getauxval(AT_RANDOM)), 16);
}

static Word hash_bytes(const void *bytes, size_t size) {
  return XXH3_64bits_withSecret(bytes, size, secret, sizeof secret);
}

static Word mix(Word a, Word b) {
  const Word both[] = {a, b};
  return XXH3_64bits_withSecret(both, sizeof both, secret, sizeof secret);
}

static Word hash_integer(Word integer) {
  if (!is_object(integer))
    return mix(integer, 0);
  size_t count;
  const Word *digits = integer_digits(integer, &count);
  return hash_bytes(digits, count * sizeof *digits);
}

static Word hash_sequence(const Shape *item, Word items, Word count) {
  if (!item->counted)
    return count ? hash_bytes(as_pointer(items), count * item->size) : 0;
  Word hash = count;
  for (Word i = 0; i < count; i++)
    hash = mix(hash, value_hash(item, as_pointer(items + i * item->size)));
  return hash;
}

// A sum, because equal tables may list colliding keys in different orders.
static Word hash_table(const Shape *shape, Word root) {
  Word hash = 0;
  EACH_ENTRY(entry, root)
  hash += mix(entry_hash(entry), shape->value ? value_hash(shape->value, entry + shape->element->words) : 0);
  return hash;
}

static Word hash_datatype(const Shape *shape, const Word *value) {
  const Word *words;
  const ConstructorShape *constructor = datatype_open(shape, value, &words);
  Word hash = (Word)(constructor - shape->constructors);
  for (size_t i = 0; i < constructor->field_count; i++) {
    const FieldShape *field = &constructor->fields[i];
    Word gathered[field->shape->words + 1];
    field_gather(field, words, gathered);
    hash = mix(hash, value_hash(field->shape, gathered));
  }
  return hash;
}

static Word hash_fully(const Shape *shape, const Word *value) {
  switch (shape->kind) {
  case SHAPE_BOOL:
  case SHAPE_CHAR:
  case SHAPE_UNSIGNED:
  case SHAPE_ARRAY:
  case SHAPE_FUNCTION:
    return mix(value[0], 0);
  case SHAPE_INT:
    return hash_integer(value[0]);
  case SHAPE_REAL:
    return mix(hash_integer(value[0]), hash_integer(value[1]));
  case SHAPE_SEQ:
    return hash_sequence(shape->element, value[1], value[2]);
  case SHAPE_SET:
  case SHAPE_MULTISET:
  case SHAPE_MAP:
    return hash_table(shape, value[0]);
  case SHAPE_DATATYPE:
    break;
  }
  return hash_datatype(shape, value);
}

Word value_hash(const Shape *shape, const Word *value) {
  return hash_fully(shape, value) & hash_mask;
}

// NOLINTEND(clang-analyzer-core.UndefinedBinaryOperatorResult,clang-analyzer-core.CallAndMessage)
