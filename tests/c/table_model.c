// Sets, multisets and maps against arrays that are indexed by key.
#include <string.h>

#include "runtime/values/table.h"
#include "runtime/values/trie.h"
#include "tests/c/model.h"

enum { SLOTS = 4, KEYS = 90, ROUNDS = 400, LARGEST_COUNT = 1 << 20 };

typedef struct {
  Pair value;
  Word numbers[KEYS]; // 0 for a key that is absent; else 1, its count or its value
} Slot;

static Slot slots[SLOTS];
static const Shape *shape;

#define WORDS(pair) (pair).w[0], (pair).w[1]

static Word number_in(const Word *entry) {
  return !entry ? 0 : shape->kind == SHAPE_SET ? 1 : number_of(entry[1]);
}

static void check(const Slot *slot) {
  Word root = slot->value.w[0], count = 0, total = 0, listed[KEYS] = {0};
  EACH_ENTRY(entry, root) {
    assert(!listed[number_of(entry[0])]);
    listed[number_of(entry[0])] = number_in(entry);
    count++;
  }
  assert(count == slot->value.w[1] && memcmp(listed, slot->numbers, sizeof listed) == 0);
  for (Word i = 0; i < KEYS; i++) {
    Word key = integer_for(i);
    assert(number_in(table_find(root, &key)) == slot->numbers[i]);
    assert(shape->kind != SHAPE_MULTISET || multiset_count(shape, root, &key) == 2 * slot->numbers[i]);
    total += slot->numbers[i];
    release(key);
  }
  assert(shape->kind != SHAPE_MULTISET || multiset_size(shape, root) == 2 * total);
}

static void check_comparison(const Slot *a, const Slot *b) {
  bool are_equal = true, is_within = true, are_disjoint = true;
  for (size_t i = 0; i < KEYS; i++) {
    Word x = a->numbers[i], y = b->numbers[i];
    are_equal &= x == y;
    is_within &= shape->kind == SHAPE_MAP ? !x || x == y : x <= y;
    are_disjoint &= !x || !y;
  }
  assert(value_equal(shape, a->value.w, b->value.w) == are_equal);
  assert(!are_equal || value_hash(shape, a->value.w) == value_hash(shape, b->value.w));
  assert(table_within(shape, WORDS(a->value), WORDS(b->value)) == is_within);
  assert(table_disjoint(WORDS(a->value), WORDS(b->value)) == are_disjoint);
}

// A slot's value, which is moved out of it or shared with it.
static Slot take(void) {
  Slot *slot = &slots[random_below(SLOTS)], taken = *slot;
  if (random_below(4))
    retain(taken.value.w[0]);
  else
    *slot = (Slot){0};
  return taken;
}

static void put(Slot *slot, Word key, Word number) {
  const Word entry[] = {integer_for(key), shape->kind == SHAPE_MAP ? integer_for(number) : 2 * number};
  slot->value = table_put(shape, WORDS(slot->value), entry);
  slot->numbers[key] = number;
}

static void put_some(Slot *slot) {
  for (size_t left = random_below(KEYS / 2); left > 0; left--)
    put(slot, random_below(KEYS),
        shape->kind == SHAPE_SET ? 1 : random_below(4) + (shape->kind == SHAPE_MAP));
}

static void remove_some(Slot *slot) {
  for (size_t left = random_below(KEYS); left > 0; left--) {
    Word i = random_below(KEYS), key = integer_for(i);
    slot->value = table_remove(WORDS(slot->value), &key);
    slot->numbers[i] = 0;
    release(key);
  }
}

static Word combined(char operation, Word x, Word y) {
  bool counts = shape->kind == SHAPE_MULTISET;
  if (operation == '+')
    return counts ? x + y : y ? y : x;
  if (operation == '-')
    return counts && x > y ? x - y : y ? 0 : x;
  return x < y ? x : y;
}

static void combine(Slot *slot, char operation, Slot other) {
  slot->value = (operation == '+'   ? table_add
                 : operation == '-' ? table_sub
                                    : table_mul)(shape, WORDS(slot->value), WORDS(other.value));
  for (size_t i = 0; i < KEYS; i++) {
    slot->numbers[i] = combined(operation, slot->numbers[i], other.numbers[i]);
    if (slot->numbers[i] > LARGEST_COUNT)
      put(slot, i, 1);
  }
}

// The same entries, put in another order.
static Slot rebuilt(const Slot *slot) {
  Slot copy = {0};
  for (size_t i = KEYS; i-- > 0;)
    if (slot->numbers[i])
      put(&copy, i, slot->numbers[i]);
  return copy;
}

static void change_a_slot(void) {
  Slot made = take();
  size_t choice = random_below(shape->kind == SHAPE_MAP ? 5 : 6);
  if (choice <= 1)
    put_some(&made);
  else if (choice == 2)
    remove_some(&made);
  else
    combine(&made, "+-*"[choice - 3], take());
  Slot copy = rebuilt(&made), *target = &slots[random_below(SLOTS)];
  check_comparison(&made, &copy);
  release(copy.value.w[0]);
  release(target->value.w[0]);
  *target = made;
}

static size_t try_many(void) {
  for (int round = 0; round < ROUNDS; round++) {
    change_a_slot();
    for (size_t i = 0; i < SLOTS; i++)
      check(&slots[i]);
    check_comparison(&slots[0], &slots[1]);
  }
  for (size_t i = 0; i < SLOTS; i++) {
    release(slots[i].value.w[0]);
    slots[i] = (Slot){0};
  }
  return ROUNDS;
}

void djinn_program(void) {
  static const Shape integer = INT_SHAPE;
  static const Shape shapes[] = {
      {SHAPE_SET, .counted = 1, .words = 2, .element = &integer},
      {SHAPE_MULTISET, .counted = 1, .words = 2, .element = &integer, .value = &integer},
      {SHAPE_MAP, .counted = 1, .words = 2, .element = &integer, .value = &integer},
  };
  // Keys collide never, always, past the first level, until the last, and now and then on the way down.
  static const Word masks[] = {UINT64_MAX, 0, 7, (Word)15 << 60, 0x1000010000100421};
  values_start();
  size_t checks = 0;
  for (size_t i = 0; i < sizeof masks / sizeof *masks; i++) {
    hash_mask = masks[i];
    for (shape = shapes; shape < shapes + sizeof shapes / sizeof *shapes; shape++)
      checks += try_many();
  }
  finish(checks);
}
