// Sequences against plain arrays.
#include <string.h>

#include "runtime/values/sequence.h"
#include "tests/c/model.h"

enum { SLOTS = 5, LONGEST = 600, MOST_PARTS = 4, ROUNDS = 8000 };

typedef struct {
  Triple value;
  size_t count;
  uint8_t numbers[LONGEST];
} Slot;

static Slot slots[SLOTS];
static const Shape *item;

#define WORDS(triple) (triple).w[0], (triple).w[1], (triple).w[2]

static void *address_of(Triple value, size_t i) {
  return as_pointer(value.w[1] + i * item->size);
}

// The second word of a real is the denominator 1.
static void fill(Slot *slot, size_t i) {
  Word number = slot->numbers[i] = (uint8_t)random_below(4);
  const Word words[] = {item->counted ? integer_for(number) : number, 2};
  memcpy(address_of(slot->value, i), words, item->size);
}

static void check(const Slot *slot) {
  assert(slot->value.w[2] == slot->count);
  for (size_t i = 0; i < slot->count; i++) {
    Word word = 0;
    memcpy(&word, address_of(slot->value, i), item->size < sizeof word ? item->size : sizeof word);
    assert((item->counted ? number_of(word) : word) == slot->numbers[i]);
  }
}

static void check_comparison(const Slot *a, const Slot *b) {
  const Shape shape = {SHAPE_SEQ, .counted = 1, .words = 3, .element = item};
  bool are_equal = a->count == b->count && memcmp(a->numbers, b->numbers, a->count) == 0;
  assert(value_equal(&shape, a->value.w, b->value.w) == are_equal);
  assert((value_hash(&shape, a->value.w) == value_hash(&shape, b->value.w)) == are_equal);
}

// A slot's value, which is moved out of it or shared with it.
static Slot take(void) {
  Slot *slot = &slots[random_below(SLOTS)], taken = *slot;
  if (random_below(2))
    retain(taken.value.w[0]);
  else
    *slot = (Slot){0};
  return taken;
}

static Slot fresh(void) {
  Slot made = {.count = random_below(random_below(2) ? 4 : LONGEST / 2)};
  made.value = seq_new(item, made.count);
  for (size_t i = 0; i < made.count; i++)
    fill(&made, i);
  return made;
}

static void slice(Slot *slot) {
  size_t from = random_below(2) ? random_below(slot->count + 1) : slot->count > 0;
  size_t to = random_below(2) ? from + random_below(slot->count - from + 1) : slot->count;
  slot->value = (random_below(4) ? seq_slice : array_slice)(item, WORDS(slot->value), from, to);
  memmove(slot->numbers, slot->numbers + from, slot->count = to - from);
}

static void concatenate(Slot *slot) {
  Triple parts[MOST_PARTS] = {slot->value};
  size_t count = 1;
  for (size_t left = 1 + random_below(MOST_PARTS - 1); left > 0; left--) {
    Slot other = random_below(2) ? take() : fresh();
    if (slot->count + other.count > LONGEST) {
      release(other.value.w[0]);
      continue;
    }
    parts[count++] = other.value;
    memcpy(slot->numbers + slot->count, other.numbers, other.count);
    slot->count += other.count;
  }
  slot->value = seq_concat(item, count, (const Word *)parts);
}

static void append(Slot *slot) {
  for (size_t left = random_below(9); left > 0 && slot->count < LONGEST; left--) {
    slot->value = seq_add_one(item, WORDS(slot->value));
    fill(slot, slot->count++);
  }
}

static void update(Slot *slot) {
  if (slot->count == 0)
    return;
  size_t i = random_below(slot->count);
  slot->value = seq_own(item, WORDS(slot->value));
  release_words(address_of(slot->value, i), item->counted);
  fill(slot, i);
}

static void change_a_slot(void) {
  Slot made = random_below(5) ? take() : fresh();
  size_t choice = random_below(6);
  if (choice == 0)
    slice(&made);
  else if (choice <= 2)
    concatenate(&made);
  else if (choice == 3)
    append(&made);
  else if (choice == 4)
    update(&made);
  Slot *target = &slots[random_below(SLOTS)];
  release(target->value.w[0]);
  *target = made;
}

void djinn_program(void) {
  static const Shape shapes[] = {
      {SHAPE_UNSIGNED, .words = 1, .size = 1, .is_flat = true},
      {SHAPE_CHAR, .words = 1, .size = sizeof(uint32_t), .is_flat = true},
      INT_SHAPE,
      {SHAPE_REAL, .counted = 2, .words = 2, .size = 2 * sizeof(Word), .is_flat = false},
  };
  values_start();
  size_t checks = 0;
  for (item = shapes; item < shapes + sizeof shapes / sizeof *shapes; item++) {
    for (int round = 0; round < ROUNDS; round++, checks++) {
      change_a_slot();
      for (size_t i = 0; i < SLOTS; i++)
        check(&slots[i]);
      check_comparison(&slots[0], &slots[1]);
    }
    for (size_t i = 0; i < SLOTS; i++) {
      release(slots[i].value.w[0]);
      slots[i] = (Slot){0};
    }
  }
  finish(checks);
}
