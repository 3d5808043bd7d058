#include "runtime/values/hash.h"

#define XXH_INLINE_ALL
#include <sys/auxv.h>
#include <sys/random.h>
#include <xxhash.h>

#include "runtime/values/datatype.h"
#include "runtime/values/integer.h"
#include "runtime/values/trie.h"

Word hash_mask = UINT64_MAX;
static unsigned char secret[XXH3_SECRET_DEFAULT_SIZE];

void hashes_start(void) {
  if (getrandom(secret, sizeof secret, GRND_NONBLOCK) != sizeof secret)
    XXH3_generateSecret(secret, sizeof secret, as_pointer(getauxval(AT_RANDOM)), 16);
}

// The analyser cannot know that a shape's kind says how many words have been gathered.
// NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult,clang-analyzer-core.CallAndMessage)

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
