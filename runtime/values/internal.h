// What the files of this folder share, and programs do not see.
#ifndef DJINN_RUNTIME_VALUES_INTERNAL_H
#define DJINN_RUNTIME_VALUES_INTERNAL_H

#include "runtime/values/object.h"

enum { MOST_WORDS = 1 << SIZE_BITS };

// Each releases what a dead object holds, and frees it.
void integer_free(Word *object);
void buffer_free(Word *object);
void node_free(Word *object);

// As realloc and free, within the program's share of the machine's memory.
void *heap_resize(void *block, size_t old_size, size_t size) __attribute__((returns_nonnull));
void heap_free(void *block, size_t size);

void integers_start(void);
const Word *integer_digits(Word integer, size_t *count); // of an object: its signed length, then its limbs
char *integer_text(Word integer);                        // for `free`

// A test narrows the mask to make keys collide.
extern Word hash_mask;
void hashes_start(void);

// As in table.h, with the key's hash given. The last two say whether the number of entries changed.
Word trie_hash(Word root, const Word *key);
const Word *trie_find(Word root, Word hash, const Word *key);
bool trie_put(const Shape *shape, Word *root, Word hash, const Word *entry);
bool trie_remove(Word *root, Word hash, const Word *key);
void entry_retain(const Shape *shape, const Word *entry);

// Of an entry that is in a table.
INLINE Word entry_hash(const Word *entry) {
  return entry[-1];
}

#define EACH_ENTRY(entry, root)                                                                              \
  for (const Word *entry = table_next(root, NULL); (entry); (entry) = table_next(root, entry))

// Gives the value's constructor, and the words among which its fields lie.
const ConstructorShape *datatype_open(const Shape *shape, const Word *value, const Word **words);
void field_gather(const FieldShape *field, const Word *words, Word *value);

INLINE void retain_words(const Word *words, size_t count) {
  for (size_t i = 0; i < count; i++)
    retain(words[i]);
}

INLINE void release_words(const Word *words, size_t count) {
  for (size_t i = 0; i < count; i++)
    release(words[i]);
}

#endif
