// Sets, multisets and maps. Each is two words: the root of a hash trie, or 0, and the number of its entries.
// An entry is the words of a key and then those of its value; a multiset's values are positive integers.
// Versions share nodes, and a node that only one version holds is changed in place.
//
// A function that gives a table takes over those that it is given. The shape is that of the table.
#ifndef DJINN_RUNTIME_VALUES_TABLE_H
#define DJINN_RUNTIME_VALUES_TABLE_H

#include "runtime/values/object.h"

// These give an entry, which lasts until the table changes, or NULL. The order differs from run to run.
const Word *table_find(Word root, const Word *key);
const Word *table_next(Word root, const Word *previous); // the first, if `previous` is NULL
const Word *table_get(Word root, const Word *key);       // which must be there

// Takes over the entry's words. For a multiset, a count of 0 removes the key.
Pair table_put(const Shape *shape, Word root, Word count, const Word *entry);
Pair table_remove(Word root, Word count, const Word *key);

// Dafny's `+`, `-` and `*`. A set is taken from a map.
Pair table_add(const Shape *shape, Word a, Word a_count, Word b, Word b_count);
Pair table_sub(const Shape *shape, Word a, Word a_count, Word b, Word b_count);
Pair table_mul(const Shape *shape, Word a, Word a_count, Word b, Word b_count);

bool table_disjoint(Word a, Word a_count, Word b, Word b_count);

// The caller owns these integers.
Word multiset_count(const Shape *shape, Word root, const Word *key);
Word multiset_size(const Shape *shape, Word root);

#endif
