// A sequence is three words: the buffer that owns its items (0 for a literal), their address and their
// number. An array is the same, with a length for each dimension, and is changed whoever else holds it.
//
// A function that gives a sequence takes over those that it is given. The shape is that of an item.
#ifndef DJINN_RUNTIME_VALUES_SEQUENCE_H
#define DJINN_RUNTIME_VALUES_SEQUENCE_H

#include "runtime/values/object.h"

// Sequences that share a buffer see parts of it. The room on either side goes to whichever is first to grow.
typedef struct {
  Word header;
  const Shape *shape;
  Word start, end; // the addresses between which there are items
  Word limit;      // the address after the room
  Word allowance;  // the bytes that may yet be copied out so that slices need not keep the buffer
  Word room[];
} SeqBuffer;

// The caller must fill the items in. Even an empty one has a buffer, which is an array's identity.
Triple seq_new(const Shape *shape, Word count);
Triple seq_zeros(const Shape *shape, Word count);
Triple seq_copy(const Shape *shape, Word items, Word count);
Triple seq_concat(const Shape *shape, size_t part_count, const Word *words); // three for each part
Triple seq_slice(const Shape *shape, Word owner, Word items, Word count, Word from, Word to);
Triple array_slice(const Shape *shape, Word owner, Word items, Word count, Word from, Word to);
Triple seq_unshare(const Shape *shape, Word owner, Word items, Word count);
// Adds items, for the caller to fill in.
Triple seq_widen(const Shape *shape, Word owner, Word items, Word count, Word before, Word after);
Word array_size(Word size, Word length); // their product

// For object_free.
void buffer_free(Word *object);

INLINE Word seq_index(Word index, Word count) {
  if (UNLIKELY(index >= count))
    values_impossible("an index is out of range");
  return index;
}

// The same items, in a buffer that no one else sees.
INLINE Triple seq_own(const Shape *shape, Word owner, Word items, Word count) {
  if (LIKELY(is_object(owner) && object_is_unique(owner)))
    return (Triple){{owner, items, count}};
  return seq_unshare(shape, owner, items, count);
}

INLINE Triple seq_add_one(const Shape *shape, Word owner, Word items, Word count) {
  SeqBuffer *buffer = (SeqBuffer *)object_at(owner);
  Word end = items + count * shape->size;
  if (LIKELY(is_object(owner) && end == buffer->end && end + shape->size <= buffer->limit &&
             (shape->is_flat || object_is_unique(owner)))) {
    buffer->end += shape->size;
    return (Triple){{owner, items, count + 1}};
  }
  return seq_widen(shape, owner, items, count, 0, 1);
}

#endif
