// Boxed values against their text: `datatype Tree = Leaf | Stump | Fork(left: Tree, key: int, right: Tree)`.
#include <string.h>

#include "tests/c/model.h"

enum { SLOTS = 6, LONGEST = 200, ROUNDS = 100000, FIELDS = 3 };

typedef struct {
  Word value;
  char text[LONGEST];
} Slot;

static Slot slots[SLOTS];

static const Shape integer = INT_SHAPE;
static const Shape tree;
static const FieldShape fields[] = {
    {&tree, (const uint16_t[]){0}}, {&integer, (const uint16_t[]){1}}, {&tree, (const uint16_t[]){2}}};
static const ConstructorShape constructors[] = {
    {"Leaf", 0, NULL}, {"Stump", 0, NULL}, {"Fork", FIELDS, fields}};
static const Shape tree = {SHAPE_DATATYPE,
                           .counted = 1,
                           .words = 1,
                           .is_boxed = true,
                           .tag_place = -1,
                           .sole_tag = 2,
                           .constructors = constructors};

static Slot bare(size_t constructor) {
  return (Slot){2 * constructor, {constructors[constructor].name[0]}};
}

static Slot random_tree(void) {
  const Slot *left = &slots[random_below(SLOTS)], *right = &slots[random_below(SLOTS)];
  Word key = random_below(2);
  Slot made;
  if (random_below(2) ||
      snprintf(made.text, LONGEST, "(%s%d%s)", left->text, (int)key, right->text) >= LONGEST)
    return bare(random_below(8) == 0);
  const Word words[FIELDS] = {left->value, integer_for(key), right->value};
  retain(left->value);
  retain(right->value);
  made.value = box_new(FIELDS, FIELDS);
  memcpy(box_words(made.value), words, sizeof words);
  return made;
}

void djinn_program(void) {
  values_start();
  for (size_t i = 0; i < SLOTS; i++)
    slots[i] = bare(0);
  for (int round = 0; round < ROUNDS; round++) {
    Slot made = random_tree(), *other = &slots[random_below(SLOTS)];
    bool are_equal = strcmp(made.text, other->text) == 0;
    assert(value_equal(&tree, &made.value, &other->value) == are_equal);
    assert((value_hash(&tree, &made.value) == value_hash(&tree, &other->value)) == are_equal);
    release(other->value);
    *other = made;
  }
  for (size_t i = 0; i < SLOTS; i++)
    release(slots[i].value);
  finish(ROUNDS);
}
