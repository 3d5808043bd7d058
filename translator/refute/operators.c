#include "refute/operators.h"

#include <stdlib.h>
#include <string.h>

#include "refute/shape.h"
#include "support/text.h"
#include "support/utf8.h"

enum { MOST_COPIES = 1000 };

const Term *fault_at(Site site, FaultKind kind, const Term *values) {
  return term_fault(site.world, (Fault){.kind = kind, .expr = site.expr, .env = site.env, .values = values});
}

static const Term *negated(const Term *truth) {
  return truth->kind == TERM_BOOL ? term_bool(!truth->number) : truth;
}

// ---- Numbers

static const Term *as_character(Site site, Integer number) {
  if (0 <= number && number <= UINT32_MAX && unicode_is_scalar((uint32_t)number))
    return term_number(site.world, TERM_CHAR, number);
  const Term *values = TUPLE(site.world, term_int(site.world, number));
  return term_fault(site.world,
                    (Fault){FAULT_TYPE, site.expr, site.env, values, NULL, NULL, STRING_SHAPE.arguments[0]});
}

// Division is Euclidean: the remainder is never negative. False on overflow.
static bool calculate(Operator op, Integer a, Integer b, Integer *result) {
  if (op == OP_ADD)
    return !__builtin_add_overflow(a, b, result);
  if (op == OP_SUBTRACT)
    return !__builtin_sub_overflow(a, b, result);
  if (op == OP_MULTIPLY)
    return !__builtin_mul_overflow(a, b, result);
  if ((op != OP_DIVIDE && op != OP_MODULO) || (b == -1 && __builtin_mul_overflow(a, b, result)))
    return false;
  Integer quotient = a / b, remainder = a % b;
  if (remainder < 0) {
    quotient += b < 0 ? 1 : -1;
    remainder = b < 0 ? remainder - b : remainder + b;
  }
  *result = op == OP_DIVIDE ? quotient : remainder;
  return true;
}

static const Term *on_numbers(Site site, Operator op, const Term *left, const Term *right) {
  Integer a = left->number, b = right->number, result = 0;
  if (op >= OP_LESS && op <= OP_AT_LEAST)
    return term_bool(op == OP_LESS ? a < b : op == OP_AT_MOST ? a <= b : op == OP_GREATER ? a > b : a >= b);
  if ((op == OP_DIVIDE || op == OP_MODULO) && !b)
    return fault_at(site, FAULT_DIVISION, term_list(site.world, TERM_DATA, 0));
  if (!calculate(op, a, b, &result))
    return &UNKNOWN;
  if (left->kind == TERM_CHAR)
    return as_character(site, result);
  const Shape *newtype = left->shape ? left->shape : right->shape;
  const Term *value = term_int(site.world, result);
  return newtype ? shape_admit(site.world, newtype, value, site.expr, site.env) : value;
}

const Term *operate_as(Site site, const Term *value, const Shape *shape) {
  const Shape *base = shape;
  while (base->kind == SHAPE_SUBSET)
    base = shape_base(site.world, base);
  value = term_needed(site.world, value);
  if (value->kind == TERM_INT || value->kind == TERM_CHAR)
    value = base->kind == SHAPE_CHAR  ? as_character(site, value->number)
            : base->kind == SHAPE_INT ? term_int(site.world, value->number)
                                      : &UNKNOWN;
  return shape_admit(site.world, shape, value, site.expr, site.env);
}

// ---- Collections

static const Term *joined(World *world, const Term *left, const Term *right) {
  if (world->steps < (long)left->count + right->count)
    return &UNKNOWN;
  Term *both = term_list(world, TERM_SEQ, (size_t)left->count + right->count);
  memcpy(both->items, left->items, left->count * sizeof left);
  memcpy(both->items + left->count, right->items, right->count * sizeof right);
  both->shape = left->kind != TERM_SEQ ? NULL : left->shape ? left->shape : right->shape;
  return left->kind == TERM_SEQ ? both : term_collect(world, left->kind, both);
}

static const Term *contains(World *world, const Term *collection, const Term *item) {
  const Term *obstacle = NULL;
  world->steps -= collection->count / 4;
  for (size_t i = 0; i < collection->count; i++) {
    const Term *same = term_equal(world, item, term_member(collection, i));
    if (is_true(same))
      return same;
    obstacle = term_obstacle(obstacle, same);
  }
  return obstacle ? obstacle : term_bool(false);
}

// The items of `left` that pair off with one of `right`, or else those that do not.
static const Term *sifted(World *world, const Term *left, const Term *right, bool keeps_paired) {
  Term *kept = term_list(world, left->kind, left->count);
  bool *is_paired = SCRATCH_ARRAY(world, bool, right->count);
  kept->count = 0;
  for (size_t i = 0; i < left->count; i++) {
    const Term *same = term_bool(false);
    for (size_t k = 0; k < right->count && is_false(same); k++) {
      if (!is_paired[k])
        same = term_equal(world, term_member(left, i), right->items[k]);
      is_paired[k] |= is_true(same);
    }
    if (!is_value(same) || (world->steps -= right->count / 4) <= 0)
      return &UNKNOWN;
    if (is_true(same) == keeps_paired)
      kept->items[kept->count++] = left->items[i];
  }
  return kept;
}

static const Term *is_empty(const Term *collection) {
  return is_value(collection) ? term_bool(!collection->count) : collection;
}

static const Term *on_collections(World *world, Operator op, const Term *left, const Term *right) {
  if (op == OP_GREATER || op == OP_AT_LEAST)
    return on_collections(world, op == OP_GREATER ? OP_LESS : OP_AT_MOST, right, left);
  if (op == OP_ADD)
    return joined(world, left, right);
  bool compares = op == OP_LESS || op == OP_AT_MOST;
  if (compares && (size_t)left->count + (op == OP_LESS) > right->count)
    return term_bool(false);
  if (left->kind == TERM_SEQ)
    return compares ? term_equal(world, left, term_slice(world, right, 0, left->count)) : &UNKNOWN;
  if (compares || op == OP_DISJOINT)
    return is_empty(sifted(world, left, right, !compares));
  return op == OP_SUBTRACT || op == OP_MULTIPLY ? sifted(world, left, right, op == OP_MULTIPLY) : &UNKNOWN;
}

static bool is_collection(const Term *term) {
  return has_items(term) && term->kind != TERM_DATA;
}

// The obstacle if there is one. Otherwise the operands do not suit.
static const Term *unsuited(const Term *a, const Term *b) {
  const Term *obstacle = term_obstacle(a, b);
  return obstacle ? obstacle : &UNKNOWN;
}

const Term *operate(Site site, Operator op, const Term *left, const Term *right) {
  World *world = site.world;
  if (op == OP_NOT_EQUAL || op == OP_NOT_IN)
    return negated(operate(site, op == OP_NOT_IN ? OP_IN : OP_EQUAL, left, right));
  if (op == OP_EQUAL || op == OP_IFF)
    return term_equal(world, left, right);
  right = term_needed(world, right);
  if (op == OP_IN)
    return is_collection(right) ? contains(world, right, left) : unsuited(NULL, right);
  left = term_needed(world, left);
  if (left->kind == right->kind && (left->kind == TERM_INT || left->kind == TERM_CHAR))
    return on_numbers(site, op, left, right);
  bool removes_keys = op == OP_SUBTRACT && left->kind == TERM_MAP && right->kind == TERM_SET;
  if (removes_keys || (left->kind == right->kind && is_collection(left)))
    return on_collections(world, op, left, right);
  return unsuited(left, right);
}

static const Term *count_in(World *world, const Term *multiset, const Term *item) {
  Integer count = 0;
  world->steps -= multiset->count / 4;
  for (size_t i = 0; i < multiset->count; i++) {
    const Term *same = term_equal(world, item, multiset->items[i]);
    if (!is_value(same))
      return same;
    count += same->number;
  }
  return term_int(world, count);
}

static const Term *look_up(Site site, const Term *map, const Term *key) {
  site.world->steps -= map->count / 4;
  for (size_t i = 0; i < map->count; i++) {
    const Term *same = term_equal(site.world, key, term_member(map, i));
    if (!is_false(same))
      return is_true(same) ? map->items[i]->items[1] : same;
  }
  return fault_at(site, FAULT_KEY, TUPLE(site.world, map, key));
}

const Term *operate_index(Site site, const Term *collection, const Term *index) {
  collection = term_needed(site.world, collection);
  if (collection->kind == TERM_MAP)
    return look_up(site, collection, index);
  if (collection->kind == TERM_MULTISET)
    return count_in(site.world, collection, index);
  index = term_needed(site.world, index);
  if (collection->kind != TERM_SEQ || index->kind != TERM_INT)
    return unsuited(collection, index);
  if (index->number < 0 || index->number >= collection->count)
    return fault_at(site, FAULT_INDEX, TUPLE(site.world, collection, index));
  return collection->items[index->number];
}

const Term *operate_slice(Site site, const Term *sequence, const Term *low, const Term *high) {
  World *world = site.world;
  sequence = term_needed(world, sequence);
  if (sequence->kind != TERM_SEQ)
    return unsuited(NULL, sequence);
  low = low ? term_needed(world, low) : term_int(world, 0);
  high = high ? term_needed(world, high) : term_int(world, sequence->count);
  if (low->kind != TERM_INT || high->kind != TERM_INT)
    return unsuited(low, high);
  if (low->number < 0 || low->number > high->number || high->number > sequence->count)
    return fault_at(site, FAULT_SLICE, TUPLE(world, sequence, low, high));
  return term_slice(world, sequence, (size_t)low->number, (size_t)high->number);
}

static const Term *copies_of(World *world, const Term *item, size_t count) {
  Term *copies = term_list(world, TERM_SEQ, count);
  for (size_t i = 0; i < count; i++)
    copies->items[i] = item;
  return copies;
}

static const Term *with_count(World *world, const Term *multiset, const Term *item, const Term *count) {
  item = term_complete(world, item);
  count = term_needed(world, count);
  if (!is_value(item) || count->kind != TERM_INT || count->number < 0 || count->number > MOST_COPIES)
    return unsuited(item, count);
  const Term *others = sifted(world, multiset, copies_of(world, item, multiset->count), false);
  return is_value(others) ? joined(world, others, copies_of(world, item, (size_t)count->number)) : others;
}

const Term *operate_update(Site site, const Term *collection, const Term *key, const Term *item) {
  World *world = site.world;
  collection = term_needed(world, collection);
  if (collection->kind == TERM_MAP)
    return joined(world, collection, TUPLE(world, TUPLE(world, key, item)));
  if (collection->kind == TERM_MULTISET)
    return with_count(world, collection, key, item);
  const Term *old = operate_index(site, collection, key);
  if (!is_value(old))
    return old;
  Term *updated = world_copy(world, collection, sizeof *collection);
  updated->items = world_copy(world, collection->items, collection->count * sizeof item);
  updated->items[term_resolved(key)->number] = item;
  return updated;
}

const Term *operate_size(Site site, const Term *collection) {
  if (collection->kind == TERM_HOLE && collection->hole->length)
    return collection->hole->length;
  collection = term_needed(site.world, collection);
  return is_collection(collection) ? term_int(site.world, collection->count) : unsuited(NULL, collection);
}

// ---- Fields

size_t field_position(VarList fields, const char *name) {
  size_t i = 0;
  while (i < fields.count && !(fields.items[i]->name && text_equal(fields.items[i]->name, name)))
    i++;
  return i;
}

static const Term *part_of_map(World *world, const Term *map, const char *name) {
  bool wants_keys = text_equal(name, "Keys"), wants_pairs = text_equal(name, "Items");
  if (!wants_keys && !wants_pairs && !text_equal(name, "Values"))
    return &UNKNOWN;
  Term *parts = term_list(world, TERM_SEQ, map->count);
  for (size_t i = 0; i < map->count; i++)
    parts->items[i] = wants_pairs ? map->items[i] : map->items[i]->items[!wants_keys];
  return term_collect(world, TERM_SET, parts);
}

const Term *operate_field(Site site, const Term *object, const char *name) {
  object = term_needed(site.world, object);
  if (object->kind == TERM_MAP)
    return part_of_map(site.world, object, name);
  if (object->kind != TERM_DATA)
    return unsuited(NULL, object);
  const Constructor *constructor = object->constructor;
  if (!constructor) {
    char *end = NULL;
    size_t index = strtoul(name, &end, 10);
    return !*end && index < object->count ? object->items[index] : &UNKNOWN;
  }
  if (text_ends_with(name, "?"))
    return term_bool(strlen(name) == strlen(constructor->name) + 1 &&
                     text_starts_with(name, constructor->name));
  size_t index = field_position(constructor->fields, name);
  if (index < object->count)
    return object->items[index];
  EACH (Constructor, other, object->datatype->decl->constructors)
    if (field_position(other->fields, name) < other->fields.count)
      return fault_at(site, FAULT_FIELD, TUPLE(site.world, object));
  return &UNKNOWN;
}
