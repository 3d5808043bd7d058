// The hash trie under sets, multisets and maps. Each level takes five more bits of the hash, and a node keeps
// only the places that are in use. A node below the last bit is a plain list.
#ifndef DJINN_RUNTIME_VALUES_TRIE_H
#define DJINN_RUNTIME_VALUES_TRIE_H

#include "runtime/values/object.h"

// The caller says when two keys are equal, since a key may itself hold tries.
typedef bool KeysEqual(const Shape *shape, const Word *a, const Word *b);

// As in table.h, with the key's hash given. The last two say whether the number of entries changed.
const Word *trie_next(Word root, const Word *previous);
const Word *trie_find(Word root, Word hash, const Word *key, KeysEqual *equal);
bool trie_put(const Shape *shape, Word *link, Word hash, const Word *entry, KeysEqual *equal);
bool trie_remove(Word *link, Word hash, const Word *key, KeysEqual *equal);

const Shape *trie_key_shape(Word root); // of one that is not empty
void node_free(Word *object);           // for object_free
void entry_retain(const Shape *shape, const Word *entry);

// Of an entry that is in a table.
INLINE Word entry_hash(const Word *entry) {
  return entry[-1];
}

#define EACH_ENTRY(entry, root)                                                                              \
  for (const Word *entry = trie_next(root, NULL); (entry); (entry) = trie_next(root, entry))

#endif
