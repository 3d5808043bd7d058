// Where it can, an operation on two tables takes time in proportion to the smaller.
#include "runtime/values/table.h"

#include <string.h>

#include "runtime/values/compare.h"
#include "runtime/values/hash.h"
#include "runtime/values/integer.h"
#include "runtime/values/trie.h"

static Word hash_for(Word root, const Word *key) {
  return root ? value_hash(trie_key_shape(root), key) : 0;
}

const Word *table_find(Word root, const Word *key) {
  return trie_find(root, hash_for(root, key), key, value_equal);
}

const Word *table_next(Word root, const Word *previous) {
  return trie_next(root, previous);
}

const Word *table_get(Word root, const Word *key) {
  const Word *entry = table_find(root, key);
  if (!entry)
    values_impossible("a key is not in its map");
  return entry;
}

static void put(const Shape *shape, Pair *table, Word hash, const Word *entry) {
  if (shape->kind == SHAPE_MULTISET && entry[shape->element->words] == 0) {
    table->w[1] -= trie_remove(&table->w[0], hash, entry, value_equal);
    release_words(entry, shape->element->counted);
  } else {
    table->w[1] += trie_put(shape, &table->w[0], hash, entry, value_equal);
  }
}

Pair table_put(const Shape *shape, Word root, Word count, const Word *entry) {
  Pair table = {{root, count}};
  put(shape, &table, value_hash(shape->element, entry), entry);
  return table;
}

Pair table_remove(Word root, Word count, const Word *key) {
  count -= trie_remove(&root, hash_for(root, key), key, value_equal);
  return (Pair){{root, count}};
}

// ---- With the entries of another table

static const Word *counterpart(Word root, const Word *entry) {
  return trie_find(root, entry_hash(entry), entry, value_equal);
}

static Word count_in(const Shape *shape, const Word *entry) {
  return entry ? entry[shape->element->words] : 0;
}

static void put_copy(const Shape *shape, Pair *table, const Word *entry) {
  entry_retain(shape, entry);
  put(shape, table, entry_hash(entry), entry);
}

// Takes over `count`.
static void put_count(const Shape *shape, Pair *multiset, const Word *entry, Word count) {
  Word copy[MOST_WORDS + 1];
  memcpy(copy, entry, shape->element->words * sizeof(Word));
  retain_words(copy, shape->element->counted);
  copy[shape->element->words] = count;
  put(shape, multiset, entry_hash(entry), copy);
}

Pair table_add(const Shape *shape, Word a, Word a_count, Word b, Word b_count) {
  bool keeps_a = a_count >= b_count;
  Pair sum = keeps_a ? (Pair){{a, a_count}} : (Pair){{b, b_count}};
  Word other = keeps_a ? b : a;
  EACH_ENTRY(entry, other) {
    const Word *known = counterpart(sum.w[0], entry);
    if (shape->kind == SHAPE_MULTISET)
      put_count(shape, &sum, entry, int_add(count_in(shape, entry), count_in(shape, known), 0));
    else if (!known || (keeps_a && shape->kind == SHAPE_MAP))
      put_copy(shape, &sum, entry);
  }
  release(other);
  return sum;
}

Pair table_sub(const Shape *shape, Word a, Word a_count, Word b, Word b_count) {
  Pair rest = {{a, a_count}};
  Word walked = a_count < b_count ? a : b;
  retain(walked);
  EACH_ENTRY(entry, walked) {
    const Word *taken = counterpart(b, entry);
    if (!taken)
      continue;
    bool is_multiset = shape->kind == SHAPE_MULTISET;
    Word had = is_multiset ? count_in(shape, counterpart(rest.w[0], entry)) : 0;
    if (is_multiset && int_less(count_in(shape, taken), had, 0))
      put_count(shape, &rest, entry, int_sub(had, count_in(shape, taken), 0));
    else
      rest.w[1] -= trie_remove(&rest.w[0], entry_hash(entry), entry, value_equal);
  }
  release(walked);
  release(b);
  return rest;
}

Pair table_mul(const Shape *shape, Word a, Word a_count, Word b, Word b_count) {
  Pair common = {0};
  EACH_ENTRY(entry, a_count < b_count ? a : b) {
    const Word *other = counterpart(a_count < b_count ? b : a, entry);
    if (!other)
      continue;
    bool is_less =
        shape->kind == SHAPE_MULTISET && int_less(count_in(shape, other), count_in(shape, entry), 0);
    put_copy(shape, &common, is_less ? other : entry);
  }
  release(a);
  release(b);
  return common;
}

bool table_disjoint(Word a, Word a_count, Word b, Word b_count) {
  EACH_ENTRY(entry, a_count < b_count ? a : b)
  if (counterpart(a_count < b_count ? b : a, entry))
    return false;
  return true;
}

Word multiset_count(const Shape *shape, Word root, const Word *key) {
  Word count = count_in(shape, table_find(root, key));
  retain(count);
  return count;
}

Word multiset_size(const Shape *shape, Word root) {
  Word size = 0;
  EACH_ENTRY(entry, root)
  size = int_add(size, count_in(shape, entry), 1);
  return size;
}
