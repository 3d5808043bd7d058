#include "runtime/values/trie.h"

#include <string.h>

enum { BITS = 5, FANOUT = 1 << BITS, HASH_BITS = 64 };

typedef struct {
  Word header;
  const Shape *shape;
  uint32_t entry_map, child_map; // a bit for each place in use; 0 in a list
  uint32_t entry_count, child_count;
  Word words[]; // the children, then the records: each a hash and an entry
} Node;

// A change to a node's list of children or of records.
typedef struct {
  int change; // -1 removes one, 1 makes a gap for one
  size_t at;
} Edit;

static Node *node_at(Word word) {
  return (Node *)object_at(word);
}

static size_t stride_of(const Shape *shape) {
  return 1 + shape->element->words + (shape->value ? shape->value->words : 0);
}

static Word *record_at(Node *node, size_t i) {
  return node->words + node->child_count + i * stride_of(node->shape);
}

static size_t words_of(const Node *node) {
  size_t used = node->child_count + node->entry_count * stride_of(node->shape);
  return (sizeof *node / sizeof(Word) + used + 3) / 4 * 4;
}

static uint32_t bit_of(Word hash, int shift) {
  return shift < HASH_BITS ? (uint32_t)1 << (hash >> shift) % FANOUT : 0;
}

// The library's function is slower on processors that may lack the instruction.
static size_t rank_of(uint32_t map, uint32_t bit) {
  uint32_t n = map & (bit - 1);
  n -= n >> 1 & 0x55555555;
  n = (n & 0x33333333) + (n >> 2 & 0x33333333);
  return ((n + (n >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24;
}

static void release_entry(const Shape *shape, const Word *entry) {
  release_words(entry, shape->element->counted);
  release_words(entry + shape->element->words, shape->value ? shape->value->counted : 0);
}

void entry_retain(const Shape *shape, const Word *entry) {
  retain_words(entry, shape->element->counted);
  retain_words(entry + shape->element->words, shape->value ? shape->value->counted : 0);
}

void node_free(Word *object) {
  Node *node = (Node *)object;
  release_words(node->words, node->child_count);
  for (size_t i = 0; i < node->entry_count; i++)
    release_entry(node->shape, record_at(node, i) + 1);
  block_free(object, words_of(node));
}

static Word node_new(const Node *header) {
  Node *node = (Node *)block_new(words_of(header));
  *node = *header;
  return object_start(node, OBJECT_NODE, 0);
}

// Makes the node at `link` one that no other version holds.
static Node *own(Word *link) {
  Node *old = node_at(*link);
  if (object_is_unique(*link))
    return old;
  release(*link);
  *link = node_new(old);
  Node *node = node_at(*link);
  memcpy(node->words, old->words, words_of(old) * sizeof(Word) - sizeof *old);
  retain_words(node->words, node->child_count);
  for (size_t i = 0; i < node->entry_count; i++)
    entry_retain(node->shape, record_at(node, i) + 1);
  return node;
}

static void copy_edited(Word *to, const Word *from, size_t count, size_t stride, Edit edit) {
  size_t resume = edit.at + (edit.change < 0);
  memcpy(to, from, edit.at * stride * sizeof(Word));
  memcpy(to + (edit.at + (edit.change > 0)) * stride, from + resume * stride,
         (count - resume) * stride * sizeof(Word));
}

// Replaces an owned node. Whatever is removed must have been released or moved.
static Node *reshape(Word *link, uint32_t bit, Edit children, Edit records) {
  Node *old = node_at(*link), header = *old;
  header.child_map ^= children.change ? bit : 0;
  header.entry_map ^= records.change ? bit : 0;
  header.child_count += (uint32_t)children.change;
  header.entry_count += (uint32_t)records.change;
  *link = node_new(&header);
  Node *node = node_at(*link);
  copy_edited(node->words, old->words, old->child_count, 1, children);
  copy_edited(record_at(node, 0), record_at(old, 0), old->entry_count, stride_of(old->shape), records);
  block_free((Word *)old, words_of(old));
  return node;
}

// A search of a large table mostly waits for memory. These let the waits overlap.
INLINE void prefetch_node(const Node *node) {
  enum { LINE_SIZE = 64, LINES = 5 };
  for (size_t i = 1; i < LINES; i++)
    __builtin_prefetch(as_pointer((Word)node + i * LINE_SIZE));
}

INLINE void prefetch_objects(const Word *words, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (is_object(words[i]))
      __builtin_prefetch(object_at(words[i]));
}

static bool has_key(const Shape *shape, const Word *record, Word hash, const Word *key, KeysEqual *equal) {
  if (record[0] != hash)
    return false;
  prefetch_objects(record + 1, shape->element->counted);
  prefetch_objects(record + 1 + shape->element->words, shape->value ? shape->value->counted : 0);
  return equal(shape->element, record + 1, key);
}

// The number of the record in this very node that has the key, or -1.
static long position_of(Node *node, uint32_t bit, Word hash, const Word *key, KeysEqual *equal) {
  size_t first = bit ? rank_of(node->entry_map, bit) : 0;
  size_t end = bit ? first + ((node->entry_map & bit) != 0) : node->entry_count;
  for (size_t i = first; i < end; i++)
    if (has_key(node->shape, record_at(node, i), hash, key, equal))
      return (long)i;
  return -1;
}

const Word *trie_find(Word root, Word hash, const Word *key, KeysEqual *equal) {
  for (int shift = 0; root; shift += BITS) {
    Node *node = node_at(root);
    prefetch_node(node);
    uint32_t bit = bit_of(hash, shift);
    if (!(node->child_map & bit)) {
      long at = position_of(node, bit, hash, key, equal);
      return at < 0 ? NULL : record_at(node, (size_t)at) + 1;
    }
    root = node->words[rank_of(node->child_map, bit)];
  }
  return NULL;
}

static void fill(const Shape *shape, Word *record, Word hash, const Word *entry) {
  record[0] = hash;
  memcpy(record + 1, entry, (stride_of(shape) - 1) * sizeof(Word));
}

static Word node_of_one(const Shape *shape, Word hash, const Word *entry, int shift) {
  Word word = node_new(&(Node){.shape = shape, .entry_map = bit_of(hash, shift), .entry_count = 1});
  fill(shape, record_at(node_at(word), 0), hash, entry);
  return word;
}

bool trie_put(const Shape *shape, Word *link, Word hash, const Word *entry, KeysEqual *equal) {
  if (!*link) {
    *link = node_of_one(shape, hash, entry, 0);
    return true;
  }
  for (int shift = 0;; shift += BITS) {
    Node *node = own(link);
    uint32_t bit = bit_of(hash, shift);
    size_t child = rank_of(node->child_map, bit), place = rank_of(node->entry_map, bit);
    long at = position_of(node, bit, hash, entry, equal);
    if (at >= 0) {
      release_entry(shape, record_at(node, (size_t)at) + 1);
      fill(shape, record_at(node, (size_t)at), hash, entry);
      return false;
    }
    if (node->entry_map & bit) {
      const Word *other = record_at(node, place);
      Word below = node_of_one(shape, other[0], other + 1, shift + BITS);
      node = reshape(link, bit, (Edit){1, child}, (Edit){-1, place});
      node->words[child] = below;
    } else if (!(node->child_map & bit)) {
      fill(shape, record_at(reshape(link, bit, (Edit){0}, (Edit){1, place}), place), hash, entry);
      return true;
    }
    link = &node->words[child];
  }
}

// Every node but the root keeps two entries or more beneath it.
static void remove_below(Word *link, int shift, Word hash, const Word *key, KeysEqual *equal) {
  Node *node = own(link);
  uint32_t bit = bit_of(hash, shift);
  if (!(node->child_map & bit)) {
    size_t at = (size_t)position_of(node, bit, hash, key, equal);
    release_entry(node->shape, record_at(node, at) + 1);
    reshape(link, bit, (Edit){0}, (Edit){-1, at});
    return;
  }
  size_t child = rank_of(node->child_map, bit), place = rank_of(node->entry_map, bit);
  remove_below(&node->words[child], shift + BITS, hash, key, equal);
  Node *below = node_at(node->words[child]);
  if (below->child_count == 0 && below->entry_count == 1) {
    node = reshape(link, bit, (Edit){-1, child}, (Edit){1, place});
    fill(node->shape, record_at(node, place), below->words[0], below->words + 1);
    block_free((Word *)below, words_of(below));
  }
}

bool trie_remove(Word *link, Word hash, const Word *key, KeysEqual *equal) {
  if (!trie_find(*link, hash, key, equal))
    return false;
  remove_below(link, 0, hash, key, equal);
  if (node_at(*link)->entry_count + node_at(*link)->child_count == 0) {
    release(*link);
    *link = 0;
  }
  return true;
}

const Shape *trie_key_shape(Word root) {
  return node_at(root)->shape->element;
}

// A node's own records come before its children's.
static const Word *first_below(Node *node) {
  while (node->entry_count == 0)
    node = node_at(node->words[0]);
  return record_at(node, 0) + 1;
}

static const Word *next_below(Node *node, int shift, const Word *previous) {
  uint32_t bit = bit_of(entry_hash(previous), shift);
  size_t child = 0;
  const Word *next = previous + stride_of(node->shape);
  if (node->child_map & bit) {
    child = rank_of(node->child_map, bit);
    next = next_below(node_at(node->words[child++]), shift + BITS, previous);
  } else if (next > record_at(node, node->entry_count)) {
    next = NULL;
  }
  return next || child == node->child_count ? next : first_below(node_at(node->words[child]));
}

const Word *trie_next(Word root, const Word *previous) {
  return !root ? NULL : previous ? next_below(node_at(root), 0, previous) : first_below(node_at(root));
}
