#include "backend/c/layout.h"

#include <assert.h>
#include <stdint.h>
#include <string.h>

#include "support/pool.h"

enum { WORD_BITS = 64, MOST_UNBOXED_WORDS = 250 };

static const struct {
  const char *name, *shape;
  Extent extent;
} kinds[] = {
    [LAYOUT_BOOL] = {"bool", "BOOL", {0, 1}},
    [LAYOUT_CHAR] = {"char", "CHAR", {0, 1}},
    [LAYOUT_UNSIGNED] = {"unsigned", "UNSIGNED", {0, 1}},
    [LAYOUT_INT] = {"int", "INT", {1, 1}},
    [LAYOUT_REAL] = {"real", "REAL", {2, 2}},
    [LAYOUT_SEQ] = {"seq", "SEQ", {1, 3}},
    [LAYOUT_SET] = {"set", "SET", {1, 2}},
    [LAYOUT_MULTISET] = {"multiset", "MULTISET", {1, 2}},
    [LAYOUT_MAP] = {"map", "MAP", {1, 2}},
    [LAYOUT_DATATYPE] = {"datatype", "DATATYPE", {1, 1}},
    [LAYOUT_ARRAY] = {"array", "ARRAY", {1, 2}},
    [LAYOUT_ARROW] = {"arrow", "FUNCTION", {1, 2}},
};

bool layout_is_word(const Layout *layout) {
  return layout->kind == LAYOUT_BOOL || layout->kind == LAYOUT_CHAR || layout->kind == LAYOUT_UNSIGNED;
}

bool layout_is_table(const Layout *layout) {
  return layout->kind == LAYOUT_SET || layout->kind == LAYOUT_MULTISET || layout->kind == LAYOUT_MAP;
}

size_t layout_item_size(const Layout *layout) {
  if (layout->extent.words == 0 || (layout_is_word(layout) && layout->bits <= 8))
    return 1;
  return layout_is_word(layout) && layout->bits <= 32 ? sizeof(uint32_t)
                                                      : layout->extent.words * sizeof(uint64_t);
}

size_t layout_variant_named(const Layout *layout, const char *name) {
  size_t i = 0;
  while (i < layout->variants.count &&
         !text_ends_with(layout->variants.items[i]->name, text_format(".%s", name)))
    i++;
  return i;
}

// ---- Reading

static Layout *known(const Table *layouts, const char *name) {
  Layout *layout = table_get(layouts, name);
  assert(layout);
  return layout;
}

static void read_variants(Layout *layout, const Node *node, const Table *layouts) {
  Table members = {0};
  NodeList constructors = node_parts_from(node, 2);
  EACH (const Node, constructor, constructors) {
    Variant *variant = MAKE(Variant, .name = node_word(constructor, 0));
    NodeList fields = node_parts_from(constructor, 1);
    EACH (const Node, field, fields) {
      const char *name = node_word(field, 0);
      Member *member = table_get(&members, name);
      if (!member || member->layout != known(layouts, field->type))
        table_set(&members, name, member = MAKE(Member, name, known(layouts, field->type), NULL));
      PUSH(variant->members, member);
    }
    PUSH(layout->variants, variant);
  }
}

static void read_layout(Layout *layout, const Node *node, const Table *layouts) {
  size_t size = node_number(node, 2), kind = 0;
  layout->wraps = text_equal(node_word(node, 1), "bv");
  const char *name = !layout->wraps ? node_word(node, 1) : size <= WORD_BITS ? "unsigned" : "int";
  while (!text_equal(kinds[kind].name, name)) {
    kind++;
    assert(kind < sizeof kinds / sizeof *kinds);
  }
  layout->kind = (LayoutKind)kind;
  layout->extent = kinds[kind].extent;
  if (kind == LAYOUT_DATATYPE) {
    read_variants(layout, node, layouts);
    return;
  }
  layout->bits = kind == LAYOUT_CHAR ? 32 : size;
  layout->rank = kind == LAYOUT_ARRAY ? size : 0;
  layout->extent.words += layout->rank;
  for (size_t i = 3; i < node->parts.count; i++)
    PUSH(layout->arguments, known(layouts, node_word(node, i)));
}

// ---- Laying out datatypes

typedef struct {
  const Layout *goal;
  bool follows_pointers; // and a function may lead anywhere
  size_t visit;
} Search;

static bool leads_to(Layout *layout, const Search *search);

static bool holds(const Layout *layout, const Search *search) {
  EACH (Variant, variant, layout->variants)
    EACH (Member, member, variant->members)
      if (leads_to(member->layout, search))
        return true;
  EACH (Layout, argument, layout->arguments)
    if (leads_to(argument, search))
      return true;
  return layout->kind == LAYOUT_ARROW;
}

static bool leads_to(Layout *layout, const Search *search) {
  if (layout == search->goal)
    return true;
  if (layout->visit == search->visit)
    return false;
  layout->visit = search->visit;
  return (search->follows_pointers || (layout->kind == LAYOUT_DATATYPE && !layout->is_boxed)) &&
         holds(layout, search);
}

static bool holds_itself(const Layout *layout, bool follows_pointers) {
  static size_t visits;
  return holds(layout, &(Search){layout, follows_pointers, ++visits});
}

// The first place of its class that no member which shares a constructor with this one has taken.
static void place_member(Layout *layout, Member *member) {
  Extent extent = member->layout->extent;
  size_t room = layout->contents.words + extent.words;
  bool *is_taken[] = {NEW_ARRAY(bool, room), NEW_ARRAY(bool, room)};
  EACH (Variant, variant, layout->variants) {
    if (!HAS(variant->members, member))
      continue;
    EACH (Member, other, variant->members)
      for (size_t i = 0; other->places && i < other->layout->extent.words; i++)
        is_taken[i < other->layout->extent.counted][other->places[i]] = true;
  }
  member->places = NEW_ARRAY(size_t, extent.words);
  size_t next[] = {0, 0};
  size_t used[] = {layout->contents.words - layout->contents.counted, layout->contents.counted};
  for (size_t i = 0; i < extent.words; i++) {
    bool is_counted = i < extent.counted;
    while (is_taken[is_counted][next[is_counted]])
      next[is_counted]++;
    member->places[i] = next[is_counted]++;
    used[is_counted] = used[is_counted] < next[is_counted] ? next[is_counted] : used[is_counted];
  }
  layout->contents = (Extent){used[true], used[true] + used[false]};
}

static void lay_out(Layout *layout) {
  if (layout->kind != LAYOUT_DATATYPE || layout->is_laid_out)
    return;
  layout->is_laid_out = true;
  LIST_OF(Member) placed = {0};
  size_t with_members = 0;
  EACH (Variant, variant, layout->variants) {
    with_members += variant->members.count > 0;
    EACH (Member, member, variant->members) {
      if (member->places)
        continue;
      if (!member->layout->is_boxed)
        lay_out(member->layout);
      place_member(layout, member);
      PUSH(placed, member);
    }
  }
  // Each class was numbered from 0, and the counted words go first.
  EACH (Member, member, placed)
    for (size_t i = member->layout->extent.counted; i < member->layout->extent.words; i++)
      member->places[i] += layout->contents.counted;
  layout->is_boxed = layout->is_boxed || layout->contents.words > MOST_UNBOXED_WORDS;
  layout->has_tag = (layout->is_boxed ? with_members : layout->variants.count) > 1;
  layout->contents.words += layout->has_tag;
  if (!layout->is_boxed)
    layout->extent = layout->contents;
}

void layouts_read(NodeList nodes, Table *layouts) {
  LIST_OF(Layout) all = {0};
  EACH (const Node, node, nodes)
    if (node_is(node, "type"))
      table_set(layouts, node_word(node, 0), MAKE(Layout, .name = node_word(node, 0)));
  EACH (const Node, node, nodes) {
    if (node_is(node, "type")) {
      PUSH(all, known(layouts, node_word(node, 0)));
      read_layout(LAST(all), node, layouts);
    }
  }
  // A driver's suspended callee is seldom there, and would make every call as wide as the deepest.
  EACH (Layout, layout, all)
    layout->is_boxed = layout->kind == LAYOUT_DATATYPE && text_ends_with(layout->name, "'Inner");
  EACH (Layout, layout, all)
    if (layout->kind == LAYOUT_DATATYPE && holds_itself(layout, false))
      layout->is_boxed = true;
  EACH (Layout, layout, all)
    lay_out(layout);
}

// ---- Shapes

static const char *variant_shape(const Variant *variant, const Table *layouts, Buffer *definitions) {
  Buffer fields = {0};
  EACH (Member, member, variant->members) {
    buffer_printf(&fields, "{%s, (const uint16_t[]){", layout_shape(member->layout, layouts, definitions));
    for (size_t i = 0; i < member->layout->extent.words; i++)
      buffer_printf(&fields, "%zu, ", member->places[i]);
    buffer_add(&fields, "0}}, ");
  }
  // Dafny's names have no character that a string must escape, unless it makes a trigraph.
  const char *name = text_equal(variant->name, "-") ? "" : text_replace(variant->name, "?", "\\?");
  return text_format("\n  {\"%s\", %zu, (const FieldShape[]){%s{0}}},", name, variant->members.count,
                     buffer_text(&fields));
}

const char *layout_shape(Layout *layout, const Table *layouts, Buffer *definitions) {
  static size_t count;
  if (layout->shape)
    return layout->shape;
  layout->shape = text_format("&shape_%zu", ++count);
  buffer_printf(definitions, "static const Shape %s; // %s.\n", layout->shape + 1, layout->name);
  Buffer rest = {0};
  if (layout->kind == LAYOUT_SEQ || layout_is_table(layout))
    buffer_printf(&rest, ", .element = %s", layout_shape(layout->arguments.items[0], layouts, definitions));
  if (layout->kind == LAYOUT_MAP || layout->kind == LAYOUT_MULTISET) {
    Layout *value = layout->kind == LAYOUT_MAP ? layout->arguments.items[1] : known(layouts, "int");
    buffer_printf(&rest, ", .value = %s", layout_shape(value, layouts, definitions));
  }
  if (layout->kind == LAYOUT_DATATYPE) {
    size_t sole = 0;
    for (size_t i = 0; i < layout->variants.count; i++)
      sole = layout->variants.items[i]->members.count ? i : sole;
    buffer_printf(
        &rest,
        ", .is_boxed = %d, .tag_place = %ld, .sole_tag = %zu, .constructors = (const ConstructorShape[]){",
        layout->is_boxed, layout->has_tag ? (long)layout->contents.words - 1 : -1, sole);
    EACH (Variant, variant, layout->variants)
      buffer_add(&rest, variant_shape(variant, layouts, definitions));
    buffer_add(&rest, "}");
  }
  buffer_printf(definitions, "static const Shape %s = {SHAPE_%s, %zu, %zu, %zu, .is_flat = %d%s};\n",
                layout->shape + 1, kinds[layout->kind].shape, layout->extent.counted, layout->extent.words,
                layout_item_size(layout), !holds_itself(layout, true), buffer_text(&rest));
  return layout->shape;
}
