#include "runtime/journal/call.h"

#include <string.h>

#include "runtime/core/unicode.h"
#include "runtime/journal/tape.h"

// The sign is the lowest bit. Each byte holds seven bits, the lowest first, and says whether more follow.
size_t number_encode(int64_t number, uint8_t bytes[LONGEST_NUMBER]) {
  uint64_t bits = number < 0 ? ~(2 * (uint64_t)number) : 2 * (uint64_t)number;
  size_t count = 0;
  for (; bits > 0x7F; bits >>= 7) {
    bytes[count++] = (uint8_t)(bits | 0x80);
  }
  bytes[count++] = (uint8_t)bits;
  return count;
}

bool number_decode(Bytes *bytes, int64_t *number) {
  uint64_t bits = 0;
  for (size_t i = 0; i < bytes->count && i < LONGEST_NUMBER; i++) {
    bits |= (uint64_t)(bytes->items[i] & 0x7F) << 7 * i;
    if (bytes->items[i] <= 0x7F) {
      *number = (int64_t)(bits & 1 ? ~(bits / 2) : bits / 2);
      *bytes = (Bytes){bytes->items + i + 1, bytes->count - i - 1};
      return true;
    }
  }
  return false;
}

static void add_text(Queue *queue, Text text, bool adds_nul) {
  uint8_t *room = queue_reserve(queue, text.count * LONGEST_CHARACTER + 1);
  size_t count = unicode_encode(text, room);
  room[count] = 0;
  queue->end += count + adds_nul;
}

Bytes value_flattened(char letter, const Answer *value) {
  static Queue flat;
  flat.start = flat.end = 0;
  if (letter == 'y') {
    return (Bytes){value->items, value->count};
  }
  if (letter == 'T') {
    for (size_t i = 0; i < value->count; i++) {
      add_text(&flat, ((const Text *)value->items)[i], true);
    }
  } else {
    add_text(&flat,
             letter == 'c' ? (Text){&(Char){(Char)value->number}, 1} : (Text){value->items, value->count},
             false);
  }
  return (Bytes){flat.storage, flat.end};
}

static size_t summarize(Bytes whole, uint8_t *room) {
  size_t size = number_encode((int64_t)whole.count, room);
  size_t kept = whole.count < KEPT_OF_ARGUMENT ? whole.count : KEPT_OF_ARGUMENT;
  if (kept) {
    memcpy(room + size, whole.items, kept);
  }
  size += kept;
  return kept < whole.count ? size + number_encode((int64_t)tape_hash(whole, 0), room + size) : size;
}

Bytes call_summary(const Routine *routine, const Answer *arguments) {
  static Queue summary;
  summary.start = summary.end = 0;
  for (size_t i = 0; routine->inputs[i]; i++) {
    char letter = routine->inputs[i];
    uint8_t *room = queue_reserve(&summary, KEPT_OF_ARGUMENT + 2 * LONGEST_NUMBER);
    summary.end += letter_is_sequence(letter) ? summarize(value_flattened(letter, &arguments[i]), room)
                                              : number_encode(arguments[i].number, room);
  }
  return (Bytes){summary.storage, summary.end};
}
