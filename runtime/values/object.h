// The memory of compiled programs. A value is a fixed number of words, the *counted* ones first. A counted
// word is odd if it refers to an object, and stands for itself if it is even. Words that are not in use are
// 0.
//
// Every program includes most headers of this folder, so they include little.
#ifndef DJINN_RUNTIME_VALUES_OBJECT_H
#define DJINN_RUNTIME_VALUES_OBJECT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define INLINE static inline __attribute__((always_inline, unused))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

typedef uint64_t Word;

// Values of several words, as results.
typedef struct {
  Word w[2];
} Pair;
typedef struct {
  Word w[3];
} Triple;

// Only for a word that was made from an address.
INLINE void *as_pointer(Word word) {
  return (void *)word; // NOLINT(performance-no-int-to-ptr): every part of a value is a word
}

// An object's first word holds its number of references, its kind and, for a box, its numbers of counted
// words and of all words.
typedef enum { OBJECT_BOX, OBJECT_INTEGER, OBJECT_BUFFER, OBJECT_NODE } ObjectKind;
enum { SIZE_BITS = 10, KIND_SHIFT = 2 * SIZE_BITS, ONE_REFERENCE = 1 << 24, LARGEST_POOLED = 64 };
enum { MOST_WORDS = 1 << SIZE_BITS };

// ---- The heap

// As realloc and free, within the program's share of the machine's memory.
void *heap_resize(void *block, size_t old_size, size_t size) __attribute__((returns_nonnull));
void heap_free(void *block, size_t size);

// ---- Blocks, measured in words. Small ones are kept on a list for each size.

extern Word *block_pools[LARGEST_POOLED + 1];
Word *block_new_slowly(size_t words) __attribute__((returns_nonnull));
void block_free_slowly(Word *block, size_t words);

INLINE bool block_is_pooled(size_t words) {
#ifdef __SANITIZE_ADDRESS__
  (void)words;
  return false;
#else
  return words <= LARGEST_POOLED;
#endif
}

INLINE Word *block_new(size_t words) {
  Word *block = block_is_pooled(words) ? block_pools[words] : NULL;
  if (UNLIKELY(!block))
    return block_new_slowly(words);
  block_pools[words] = as_pointer(block[0]);
  return block;
}

INLINE void block_free(Word *block, size_t words) {
  if (block_is_pooled(words)) {
    block[0] = (Word)block_pools[words];
    block_pools[words] = block;
  } else {
    block_free_slowly(block, words);
  }
}

// ---- References

// A function for each kind but a box, which releases what a dead object holds and frees it.
typedef struct {
  void (*integer)(Word *object);
  void (*buffer)(Word *object);
  void (*node)(Word *object);
} ObjectFreers;

void objects_start(ObjectFreers given); // also reads the heap's limit
void object_free(Word word);

INLINE bool is_object(Word word) {
  return word & 1;
}

INLINE Word *object_at(Word word) {
  return as_pointer(word - 1);
}

INLINE Word object_start(void *block, ObjectKind kind, Word sizes) {
  *(Word *)block = ONE_REFERENCE | (Word)kind << KIND_SHIFT | sizes;
  return (Word)block + 1;
}

INLINE bool object_is_unique(Word word) {
  return *object_at(word) < (Word)2 * ONE_REFERENCE;
}

INLINE void retain(Word word) {
  if (is_object(word))
    *object_at(word) += ONE_REFERENCE;
}

INLINE void release(Word word) {
  if (!is_object(word))
    return;
  if (object_is_unique(word))
    object_free(word);
  else
    *object_at(word) -= ONE_REFERENCE;
}

INLINE void retain_words(const Word *words, size_t count) {
  for (size_t i = 0; i < count; i++)
    retain(words[i]);
}

INLINE void release_words(const Word *words, size_t count) {
  for (size_t i = 0; i < count; i++)
    release(words[i]);
}

// ---- Boxes: closures, and the values of recursive datatypes

INLINE Word box_new(Word counted, Word words) {
  return object_start(block_new(1 + words), OBJECT_BOX, counted << SIZE_BITS | words);
}

INLINE Word *box_words(Word box) {
  return object_at(box) + 1;
}

// ---- Shapes, which describe a type to the code that serves all types

typedef enum {
  SHAPE_BOOL,
  SHAPE_CHAR,
  SHAPE_UNSIGNED,
  SHAPE_INT,
  SHAPE_REAL,
  SHAPE_SEQ,
  SHAPE_SET,
  SHAPE_MULTISET,
  SHAPE_MAP,
  SHAPE_DATATYPE,
  SHAPE_ARRAY,
  SHAPE_FUNCTION,
} ShapeKind;

typedef struct {
  const struct Shape *shape;
  const uint16_t *places; // of each of its words, among the datatype's
} FieldShape;

typedef struct {
  const char *name;
  size_t field_count;
  const FieldShape *fields;
} ConstructorShape;

typedef struct Shape {
  ShapeKind kind;
  uint32_t counted, words;
  uint32_t size;                       // in bytes, as an element of a sequence or an array
  const struct Shape *element, *value; // a map's keys are its elements; a multiset's values are counts
  bool is_flat;                        // no value of it can hold a sequence of it
  // For a datatype. If it is boxed, a constructor without fields is twice its number.
  bool is_boxed;
  int tag_place; // of the word that holds the constructor's number, or else
  int sole_tag;  // the only number that it could hold
  const ConstructorShape *constructors;
} Shape;

// For what the verifier has shown cannot happen. Only a false axiom leads here.
_Noreturn void values_impossible(const char *what) __attribute__((cold));

#endif
