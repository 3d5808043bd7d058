#include "refute/shrink.h"

#include "refute/shape.h"

enum { MOST_VARIANTS = 200 };

// With the item at `index` replaced, or with NULL, left out.
static const Term *with_item(World *world, const Term *whole, size_t index, const Term *item) {
  Term *changed = world_copy(world, whole, sizeof *whole);
  changed->items = SCRATCH_ARRAY(world, const Term *, whole->count);
  changed->count = 0;
  for (size_t i = 0; i < whole->count; i++)
    if (i != index || item)
      changed->items[changed->count++] = i == index ? item : whole->items[i];
  return changed;
}

static void add_number(World *world, Terms *simpler, const Term *value, Integer number) {
  if (number == value->number || (simpler->count && LAST(*simpler)->number == number))
    return;
  terms_add(world, simpler,
            SCRATCH(world, Term, .kind = value->kind, .shape = value->shape, .number = number));
}

static void add_simpler_constructors(World *world, Terms *simpler, const Term *data) {
  EACH (Constructor, constructor, data->datatype->decl->constructors)
    if (data->count && !constructor->fields.count)
      terms_add(
          world, simpler,
          SCRATCH(world, Term, .kind = TERM_DATA, .constructor = constructor, .datatype = data->datatype));
}

static bool may_change_item(World *world, const Term *whole, size_t index) {
  if (whole->kind != TERM_DATA || !whole->constructor)
    return whole->kind == TERM_SEQ || whole->kind == TERM_DATA;
  Frame frame = {.decl = whole->datatype->decl, .origin = whole->datatype->origin};
  return !shape_is_narrow(shape_of_var(world, whole->constructor->fields.items[index], &frame));
}

Terms simpler_values(World *world, const Term *value) {
  Terms simpler = {0};
  if (value->kind == TERM_INT) {
    add_number(world, &simpler, value, 0);
    add_number(world, &simpler, value, value->number / 2);
    add_number(world, &simpler, value, value->number - (value->number > 0) + (value->number < 0));
  } else if (value->kind == TERM_CHAR) {
    add_number(world, &simpler, value, 'a');
  } else if (value->kind == TERM_DATA && value->constructor) {
    add_simpler_constructors(world, &simpler, value);
  }
  if (!has_items(value))
    return simpler;
  for (size_t i = 0; i < value->count && value->kind != TERM_DATA && simpler.count < MOST_VARIANTS; i++)
    terms_add(world, &simpler, with_item(world, value, i, NULL));
  for (size_t i = 0; i < value->count && simpler.count < MOST_VARIANTS; i++) {
    Terms items = may_change_item(world, value, i) ? simpler_values(world, value->items[i]) : (Terms){0};
    for (size_t k = 0; k < items.count; k++)
      terms_add(world, &simpler, with_item(world, value, i, items.items[k]));
  }
  return simpler;
}
