#include "runtime/values/sequence.h"

#include <string.h>

#include "runtime/core/ending.h"

enum {
  HEADER_WORDS = sizeof(SeqBuffer) / sizeof(Word),
  LEAST_SLACK = 16,   // bytes
  SMALL_BUFFER = 256, // a slice may keep a buffer of this many bytes, however little of it it sees
  SMALL_SLICE = 64,   // copying this many bytes counts as constant time
};
#define MOST_BYTES ((Word)1 << 56)

static SeqBuffer *buffer_at(Word owner) {
  return (SeqBuffer *)object_at(owner);
}

static Word capacity_of(const SeqBuffer *buffer) {
  return buffer->limit - (Word)buffer->room;
}

static void release_each(const Shape *shape, Word start, Word end) {
  for (Word at = start; at < end; at += shape->size)
    release_words(as_pointer(at), shape->counted);
}

INLINE void release_items(const Shape *shape, Word start, Word end) {
  if (shape->counted && start < end)
    release_each(shape, start, end);
}

INLINE void copy_items(const Shape *shape, Word to, Word from, Word count) {
  if (count > 0)
    memcpy(as_pointer(to), as_pointer(from), count * shape->size);
  for (Word i = 0; shape->counted && i < count; i++)
    retain_words(as_pointer(to + i * shape->size), shape->counted);
}

void buffer_free(Word *object) {
  SeqBuffer *buffer = (SeqBuffer *)object;
  release_items(buffer->shape, buffer->start, buffer->end);
  block_free(object, HEADER_WORDS + capacity_of(buffer) / sizeof(Word));
}

Word array_size(Word size, Word length) {
  Word product;
  if (__builtin_mul_overflow(size, length, &product) || product > MOST_BYTES || length > MOST_BYTES)
    djinn_out_of_memory();
  return product;
}

// The room is in bytes. That before must be a multiple of the size of an item.
INLINE Triple new_with_room(const Shape *shape, Word count, Word before, Word after) {
  Word size = array_size(shape->size, count);
  // Few sizes, so that a freed block is soon used again.
  size_t words = (HEADER_WORDS + (before + size + after + sizeof(Word) - 1) / sizeof(Word) + 3) / 4 * 4;
  SeqBuffer *buffer = (SeqBuffer *)block_new(words);
  buffer->shape = shape;
  buffer->start = (Word)buffer->room + before;
  buffer->end = buffer->start + size;
  buffer->limit = (Word)buffer + words * sizeof(Word);
  buffer->allowance = 2 * capacity_of(buffer);
  return (Triple){{object_start(buffer, OBJECT_BUFFER, 0), buffer->start, count}};
}

Triple seq_new(const Shape *shape, Word count) {
  return new_with_room(shape, count, 0, 0);
}

Triple seq_zeros(const Shape *shape, Word count) {
  Triple made = seq_new(shape, count);
  memset(as_pointer(made.w[1]), 0, count * shape->size);
  return made;
}

Triple seq_copy(const Shape *shape, Word items, Word count) {
  if (count == 0)
    return (Triple){0};
  Triple copy = seq_new(shape, count);
  copy_items(shape, copy.w[1], items, count);
  return copy;
}

Triple seq_unshare(const Shape *shape, Word owner, Word items, Word count) {
  Triple copy = seq_copy(shape, items, count);
  release(owner);
  return copy;
}

// If only these items can be seen, lets go of the others and says so.
INLINE bool trim(Word owner, Word start, Word end) {
  if (!is_object(owner) || !object_is_unique(owner))
    return false;
  SeqBuffer *buffer = buffer_at(owner);
  release_items(buffer->shape, buffer->start, start);
  release_items(buffer->shape, end, buffer->end);
  buffer->start = start;
  buffer->end = end;
  return true;
}

static Word smaller(Word a, Word b) {
  return a < b ? a : b;
}

Triple seq_widen(const Shape *shape, Word owner, Word items, Word count, Word before, Word after) {
  Word size = shape->size, end = items + count * size, total = before + count + after;
  Word room_before = 0, room_after = 0;
  // An item added to a shared buffer might hold that buffer, and then neither would ever be freed.
  if (trim(owner, items, end) || (is_object(owner) && shape->is_flat)) {
    SeqBuffer *buffer = buffer_at(owner);
    room_before = items == buffer->start ? items - (Word)buffer->room : 0;
    room_after = end == buffer->end ? buffer->limit - end : 0;
    if (before * size <= room_before && after * size <= room_after) {
      buffer->start -= before * size;
      buffer->end += after * size;
      return (Triple){{owner, items - before * size, total}};
    }
  }
  // The other side keeps some room, in case the sequence grows at both ends.
  Word slack = (total / 2 + LEAST_SLACK / size) * size;
  Triple wider = new_with_room(shape, total, before ? slack : smaller(room_before, slack),
                               after ? slack : smaller(room_after, slack));
  copy_items(shape, wider.w[1] + before * size, items, count);
  release(owner);
  return wider;
}

// The longest stays where it is, if it can.
Triple seq_concat(const Shape *shape, size_t part_count, const Word *words) {
  const Triple *parts = (const Triple *)words, *longest = parts;
  Word before = 0, total = 0;
  for (const Triple *part = parts; part < parts + part_count; total += part++->w[2]) {
    if (part->w[2] > longest->w[2]) {
      longest = part;
      before = total;
    }
  }
  Word count = longest->w[2];
  Triple joined = count == total
                      ? *longest
                      : seq_widen(shape, longest->w[0], longest->w[1], count, before, total - before - count);
  Word to = joined.w[1];
  for (const Triple *part = parts; part < parts + part_count; to += part++->w[2] * shape->size) {
    if (part != longest) {
      copy_items(shape, to, part->w[1], part->w[2]);
      release(part->w[0]);
    }
  }
  return joined;
}

static void check_range(Word from, Word to, Word count) {
  if (from > to || to > count)
    values_impossible("a slice is out of range");
}

// A slice of under a quarter of its buffer is copied. That is constant time on average: either the buffer
// dies of it, or the copy is tiny, or it is charged to the allowance.
Triple seq_slice(const Shape *shape, Word owner, Word items, Word count, Word from, Word to) {
  check_range(from, to, count);
  Word start = items + from * shape->size, size = (to - from) * shape->size;
  bool is_unique = trim(owner, start, start + size);
  if (is_object(owner)) {
    SeqBuffer *buffer = buffer_at(owner);
    bool is_wasteful = capacity_of(buffer) > SMALL_BUFFER && size < capacity_of(buffer) / 4;
    if (is_wasteful && (is_unique || size <= SMALL_SLICE || size <= buffer->allowance)) {
      buffer->allowance -= size > SMALL_SLICE ? smaller(size, buffer->allowance) : 0;
      return seq_unshare(shape, owner, start, to - from);
    }
  }
  return (Triple){{owner, start, to - from}};
}

Triple array_slice(const Shape *shape, Word owner, Word items, Word count, Word from, Word to) {
  if (is_object(owner) && object_is_unique(owner))
    return seq_slice(shape, owner, items, count, from, to);
  check_range(from, to, count);
  return seq_unshare(shape, owner, items + from * shape->size, to - from);
}
