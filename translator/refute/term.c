#include "refute/term.h"

#include <string.h>

#include "support/text.h"

const Term UNKNOWN = {.kind = TERM_UNKNOWN}, EXCLUDED = {.kind = TERM_EXCLUDED};

const Term *term_bool(bool value) {
  static const Term bools[] = {{.kind = TERM_BOOL, .number = 0}, {.kind = TERM_BOOL, .number = 1}};
  return &bools[value];
}

const Term *term_number(World *world, TermKind kind, Integer number) {
  return SCRATCH(world, Term, .kind = kind, .number = number);
}

const Term *term_int(World *world, Integer number) {
  return term_number(world, TERM_INT, number);
}

Term *term_list(World *world, TermKind kind, size_t count) {
  return SCRATCH(world, Term, .kind = kind, .count = (uint32_t)count,
                 .items = SCRATCH_ARRAY(world, const Term *, count));
}

const Term *term_tuple(World *world, size_t count, const Term *const *items) {
  return SCRATCH(world, Term, .kind = TERM_DATA, .count = (uint32_t)count,
                 .items = world_copy(world, items, count * sizeof *items));
}

const Term *term_slice(World *world, const Term *sequence, size_t low, size_t high) {
  return SCRATCH(world, Term, .kind = TERM_SEQ, .shape = sequence->shape, .count = (uint32_t)(high - low),
                 .items = sequence->items + low);
}

const Term *term_fault(World *world, Fault fault) {
  return SCRATCH(world, Term, .kind = TERM_FAULT, .fault = world_copy(world, &fault, sizeof fault));
}

void terms_add(World *world, Terms *terms, const Term *term) {
  if (terms->count == terms->capacity) {
    terms->capacity = terms->capacity * 2 + 2;
    const Term **larger = SCRATCH_ARRAY(world, const Term *, terms->capacity);
    terms->items = terms->count ? memcpy(larger, terms->items, terms->count * sizeof *larger) : larger;
  }
  terms->items[terms->count++] = term;
}

// ---- Holes

const Term *term_resolved(const Term *term) {
  while (term->kind == TERM_HOLE && term->hole->value)
    term = term->hole->value;
  return term;
}

const Term *term_needed(World *world, const Term *term) {
  term = term_resolved(term);
  return term->kind == TERM_HOLE ? SCRATCH(world, Term, .kind = TERM_BLOCKED, .hole = term->hole) : term;
}

// Values share parts, so one may be far larger than the work that made it. Each walk pays as it goes, and
// cuts short once the budget is spent: from then on, no result is believed.
static bool may_walk(World *world, const Term *term) {
  return has_items(term) && (world->steps -= 1 + term->count / 4) > 0;
}

Hole *term_first_hole(World *world, const Term *term) {
  term = term_resolved(term);
  Hole *hole = term->kind == TERM_HOLE ? term->hole : NULL;
  if (may_walk(world, term))
    for (size_t i = 0; !hole && i < term->count; i++)
      hole = term_first_hole(world, term->items[i]);
  return hole;
}

const Term *term_frozen(World *world, const Term *term) {
  term = term_resolved(term);
  if (!may_walk(world, term))
    return term;
  Term *copy = NULL;
  for (size_t i = 0; i < term->count; i++) {
    const Term *item = term_frozen(world, term->items[i]);
    if (item != term->items[i] && !copy) {
      copy = world_copy(world, term, sizeof *term);
      copy->items = world_copy(world, term->items, term->count * sizeof(Term *));
    }
    if (copy)
      copy->items[i] = item;
  }
  return copy ? copy : term;
}

const Term *term_complete(World *world, const Term *term) {
  const Hole *hole = term_first_hole(world, term);
  term = hole ? term_needed(world, hole->self) : term_frozen(world, term);
  return world->steps > 0 ? term : &UNKNOWN;
}

const Term *term_obstacle(const Term *a, const Term *b) {
  const Term *worse = !a || b->kind > a->kind ? b : a;
  return is_value(worse) ? NULL : worse;
}

// ---- Comparing

static int compare_constructors(const Term *a, const Term *b) {
  return a->constructor && b->constructor ? strcmp(a->constructor->name, b->constructor->name) : 0;
}

const Term *term_equal(World *world, const Term *a, const Term *b) {
  a = term_resolved(a);
  b = term_resolved(b);
  if (a->kind == TERM_HOLE || b->kind == TERM_HOLE)
    return a == b ? term_bool(true) : term_needed(world, a->kind == TERM_HOLE ? a : b);
  if (a->kind != b->kind || a->kind >= TERM_FUNCTION)
    return &UNKNOWN;
  if (!has_items(a))
    return term_bool(a->number == b->number);
  if (a->count != b->count || compare_constructors(a, b))
    return term_bool(false);
  if (!may_walk(world, a))
    return &UNKNOWN;
  const Term *obstacle = NULL;
  for (size_t i = 0; i < a->count; i++) {
    const Term *same = term_equal(world, a->items[i], b->items[i]);
    if (is_false(same))
      return same;
    obstacle = term_obstacle(obstacle, same);
  }
  return obstacle ? obstacle : term_bool(true);
}

// An order on complete values. Functions have none.
static int compare(World *world, const Term *a, const Term *b, bool *is_ordered) {
  if (a->kind != b->kind || a->kind >= TERM_FUNCTION || --world->steps <= 0) {
    *is_ordered = false;
    return 0;
  }
  if (!has_items(a))
    return (a->number > b->number) - (a->number < b->number);
  int order = compare_constructors(a, b);
  for (size_t i = 0; !order && i < a->count && i < b->count; i++)
    order = compare(world, a->items[i], b->items[i], is_ordered);
  return order ? order : (a->count > b->count) - (a->count < b->count);
}

const Term *term_member(const Term *collection, size_t index) {
  return collection->kind == TERM_MAP ? collection->items[index]->items[0] : collection->items[index];
}

const Term *term_collect(World *world, TermKind kind, const Term *list) {
  list = term_complete(world, list);
  if (!is_value(list))
    return list;
  Term *sorted = term_list(world, kind, list->count);
  sorted->count = 0;
  bool is_ordered = true;
  for (size_t i = 0; i < list->count && is_ordered; i++) {
    const Term *item = list->items[i], *key = kind == TERM_MAP ? item->items[0] : item;
    size_t at = sorted->count;
    int order = 1;
    while (at && (order = compare(world, term_member(sorted, at - 1), key, &is_ordered)) > 0)
      at--;
    if (!order && kind != TERM_MULTISET) {
      sorted->items[at - 1] = item;
      continue;
    }
    memmove(sorted->items + at + 1, sorted->items + at, (sorted->count++ - at) * sizeof item);
    sorted->items[at] = item;
  }
  return is_ordered ? sorted : &UNKNOWN;
}
