// Sequences, arrays, sets, multisets and maps. runtime/values/sequence.h and table.h describe their words.
// Whatever uses an address inside a collection also holds its first word, which keeps it alive.
#include "backend/c/unit.h"

#define SEQ_EXTENT ((Extent){1, 3})
enum { OWNER, ITEMS, COUNT };
enum { MOST_COMPARED = 16 }; // items of a display that `in` tests one by one

static Layout *element_of(const Layout *layout) {
  return layout->arguments.items[0];
}

// The shape that the runtime's functions on this collection take.
static const char *own_shape(Unit *unit, Layout *layout) {
  return shape_of(unit, layout_is_table(layout) ? layout : element_of(layout));
}

// ---- Items

static const char *narrow_type(const Layout *item) {
  size_t size = layout_item_size(item);
  return size == sizeof(uint8_t) ? "uint8_t" : size == sizeof(uint32_t) ? "uint32_t" : NULL;
}

static Words address_at(Unit *unit, const Layout *layout, Words collection, Words position) {
  return code_compute(unit->code, PLAIN, "%r + (Word)%r * %z", words_at(collection, ITEMS), position,
                      layout_item_size(element_of(layout)));
}

static Words load_item(Unit *unit, const Layout *item, Words collection, Words address) {
  if (narrow_type(item) && item->extent.words)
    return code_compute(unit->code, PLAIN, "*(%s *)%r%h", narrow_type(item), address,
                        words_at(collection, OWNER));
  return code_load(unit->code, item->extent, address, words_at(collection, OWNER));
}

static void store_item(Unit *unit, const Layout *item, Words collection, Words address, Words value,
                       bool replaces) {
  Buffer text = {0};
  const char *at = words_text(address);
  for (size_t i = 0; replaces && i < item->extent.counted; i++)
    buffer_printf(&text, "release(((Word *)%s)[%zu]); ", at, i);
  if (narrow_type(item))
    buffer_printf(&text, "*(%s *)%s = %s;", narrow_type(item), at, value.count ? words_text(value) : "0");
  for (size_t i = 0; !narrow_type(item) && i < value.count; i++)
    buffer_printf(&text, "%s((Word *)%s)[%zu] = %s;", i ? " " : "", at, i, value.items[i]->text);
  code_do(unit->code, "%s%h%h%g", buffer_text(&text), address, words_at(collection, OWNER), value);
}

// For an `index` or an `update`, whose operands are the collection and then an index for each dimension.
static Words checked_address(Unit *unit, const Node *node, const Words *operands) {
  const Layout *layout = part_layout(unit, node, 0);
  Words position = words_number(0);
  for (size_t i = 0; COUNT + i < layout->extent.words; i++) {
    Words index = index_of_value(unit, part_layout(unit, node, 1 + i), operands[1 + i]);
    Words length = words_at(operands[0], COUNT + i);
    position =
        i ? code_compute(unit->code, PLAIN, "%r * %r + seq_index(%r, %r)", position, length, index, length)
          : code_compute(unit->code, PLAIN, "seq_index(%r, %r)", index, length);
  }
  return address_at(unit, layout, operands[0], position);
}

void item_store(Unit *unit, const Node *target, const Words *operands, Words value) {
  store_item(unit, layout_of(unit, target), operands[0], checked_address(unit, target, operands), value,
             true);
}

static Words load_value(Unit *unit, const Layout *layout, Words table, Words entry) {
  Words address =
      code_compute(unit->code, PLAIN, "%r + %z", entry, element_of(layout)->extent.words * sizeof(uint64_t));
  Extent extent = layout->kind == LAYOUT_MAP ? layout->arguments.items[1]->extent : COUNTED;
  return code_load(unit->code, extent, address, words_at(table, OWNER));
}

static Words put(Unit *unit, Layout *layout, Words table, Words entry) {
  return code_compute(unit->code, layout->extent, "table_put(%s, %t, %T)", shape_of(unit, layout), table,
                      entry);
}

static Words multiplicity(Unit *unit, Layout *layout, Words multiset, Words key) {
  return code_compute(unit->code, COUNTED, "multiset_count(%s, %r, %R)", shape_of(unit, layout),
                      words_at(multiset, OWNER), key);
}

// Adds an element to a set or a multiset.
static Words insert(Unit *unit, Layout *layout, Words table, Words element) {
  if (layout->kind == LAYOUT_MULTISET)
    element = words_join(element, code_compute(unit->code, COUNTED, "int_add(%r, 2, %m)",
                                               multiplicity(unit, layout, table, element)));
  return put(unit, layout, table, element);
}

// ---- Loops

void loop_unless(Unit *unit, Loop loop, Words goes_on) {
  Block *body = code_block(unit->code);
  code_branch(unit->code, goes_on, 0, loop.exit, body);
  code_enter(unit->code, body);
}

Loop loop_counting(Unit *unit, Words count) {
  Code *code = unit->code;
  Words next = code_copy(code, words_number(0), PLAIN, "position");
  Loop loop = {.head = code_block(code), .exit = code_block(code)};
  code_enter(code, loop.head);
  loop_unless(unit, loop, code_compute(code, PLAIN, "%r < %r", next, count));
  loop.item = code_copy(code, next, PLAIN, NULL);
  code_assign(code, next, code_compute(code, PLAIN, "%r + 1", next));
  return loop;
}

Loop loop_begin(Unit *unit, Layout *layout, Words collection) {
  Code *code = unit->code;
  if (!layout_is_table(layout)) {
    Loop loop = loop_counting(unit, words_at(collection, COUNT));
    loop.item =
        load_item(unit, element_of(layout), collection, address_at(unit, layout, collection, loop.item));
    return loop;
  }
  Words entry = code_copy(code, words_number(0), PLAIN, "entry"), root = words_at(collection, OWNER);
  Loop loop = {.head = code_block(code), .exit = code_block(code)};
  code_enter(code, loop.head);
  code_assign(code, entry, code_compute(code, PLAIN, "(Word)table_next(%r, (Word *)%r)", root, entry));
  loop_unless(unit, loop, entry);
  loop.item = code_load(code, element_of(layout)->extent, entry, root);
  loop.value = layout->kind == LAYOUT_SET ? NOTHING : load_value(unit, layout, collection, entry);
  return loop;
}

void loop_end(Unit *unit, Loop loop) {
  code_jump(unit->code, loop.head);
  code_enter(unit->code, loop.exit);
}

// ---- Making

// A sequence of constants is in the executable's data.
static Words constant_sequence(Unit *unit, const Layout *item, const Words *items, size_t count) {
  enum { PER_LINE = 20 };
  Buffer data = {0};
  for (size_t i = 0; i < count; i++) {
    EACH (const Register, word, items[i])
      if (!word->is_number)
        return NOTHING;
    buffer_printf(&data, "%s%s,", i % PER_LINE ? " " : "\n  ", items[i].count ? words_text(items[i]) : "0");
  }
  if (count == 0)
    return words_zero(SEQ_EXTENT.words);
  const char *name = text_format("%sd", c_name("items", ++unit->name_count));
  buffer_printf(&unit->declarations, "static const %s %s[] = {%s};\n",
                narrow_type(item) ? narrow_type(item) : "Word", name, buffer_text(&data));
  return words_join(words_join(words_zero(1), words_constant(text_format("(Word)%s", name))),
                    words_number(count));
}

// (display T ITEM...). A map's items are keys and values in turn.
static Words compile_display(Unit *unit, const Node *node) {
  Layout *layout = layout_of(unit, node);
  size_t count = node->parts.count;
  Words *items = compile_each(unit, node_parts_from(node, 0)), made;
  if (layout_is_table(layout)) {
    bool is_map = layout->kind == LAYOUT_MAP;
    made = words_zero(layout->extent.words);
    for (size_t i = 0; i < count; i += 1 + is_map)
      made = is_map ? put(unit, layout, made, words_join(items[i], items[i + 1]))
                    : insert(unit, layout, made, items[i]);
    return made;
  }
  made = layout->kind == LAYOUT_SEQ ? constant_sequence(unit, element_of(layout), items, count) : NOTHING;
  if (made.count)
    return made;
  made = code_compute(unit->code, SEQ_EXTENT, "seq_new(%s, %z)", own_shape(unit, layout), count);
  for (size_t i = 0; i < count; i++)
    store_item(unit, element_of(layout), made, address_at(unit, layout, made, words_number(i)), items[i],
               false);
  return made;
}

// (tabulate T FUNCTION LENGTH...) and (zeros T LENGTH...), for a sequence or an array
static Words compile_tabulate(Unit *unit, const Node *node) {
  Code *code = unit->code;
  Layout *layout = layout_of(unit, node), *item = element_of(layout);
  bool has_function = node_is(node, "tabulate");
  Words lengths = {0}, total = words_number(1);
  for (size_t i = has_function; i < node->parts.count; i++) {
    Words length = compile_index(unit, node_part(node, i));
    lengths = words_join(lengths, length);
    total = i == has_function ? length : code_compute(code, PLAIN, "array_size(%r, %r)", total, length);
  }
  Words made = code_compute(code, SEQ_EXTENT, "%s(%s, %r)",
                            has_function && !item->extent.counted ? "seq_new" : "seq_zeros",
                            own_shape(unit, layout), total);
  made = words_join(words_part(made, OWNER, COUNT), lengths);
  if (!has_function)
    return made;
  Callable function = callable_of(unit, node_part(node, 0));
  const Layout *arrow = part_layout(unit, node, 0), position = {.kind = LAYOUT_UNSIGNED, .bits = 56};
  Loop loop = loop_counting(unit, total);
  Words indices = {0}, rest = loop.item;
  for (size_t i = lengths.count; i-- > 0;) {
    Words index = i ? code_compute(code, PLAIN, "%r %% word_divisor(%r)", rest, words_at(lengths, i)) : rest;
    rest = i ? code_compute(code, PLAIN, "%r / word_divisor(%r)", rest, words_at(lengths, i)) : rest;
    indices = words_join(number_convert(unit, &position, arrow->arguments.items[i], index), indices);
  }
  Words value = callable_apply(unit, function, indices);
  store_item(unit, item, made, address_at(unit, layout, made, loop.item), value, false);
  loop_end(unit, loop);
  return made;
}

// (Keys T MAP), Values, Items, and (multiset T SEQUENCE-OR-SET)
static Words compile_gather(Unit *unit, const Node *node) {
  Layout *layout = layout_of(unit, node);
  Words source = compile_part(unit, node, 0);
  Words made = code_copy(unit->code, words_zero(layout->extent.words), layout->extent, NULL);
  Loop loop = loop_begin(unit, part_layout(unit, node, 0), source);
  Words element = node_is(node, "Values") ? loop.value : loop.item;
  if (node_is(node, "Items"))
    element = datatype_make(unit, element_of(layout), 0, words_join(loop.item, loop.value));
  code_assign(unit->code, made, insert(unit, layout, made, element));
  loop_end(unit, loop);
  return made;
}

// ---- Reading

// (size int COLLECTION [DIMENSION])
static Words compile_size(Unit *unit, const Node *node) {
  Layout *layout = part_layout(unit, node, 0);
  Words value = compile_part(unit, node, 0);
  if (layout->kind == LAYOUT_MULTISET)
    return code_compute(unit->code, COUNTED, "multiset_size(%s, %r)", shape_of(unit, layout),
                        words_at(value, OWNER));
  size_t place = layout->kind == LAYOUT_ARRAY ? COUNT + node_number(node, 1) : value.count - 1;
  return code_compute(unit->code, COUNTED, "2 * (Word)%r", words_at(value, place));
}

// (index T COLLECTION INDEX...)
static Words compile_select(Unit *unit, const Node *node) {
  Layout *layout = part_layout(unit, node, 0);
  Words *operands = compile_each(unit, node_parts_from(node, 0)), collection = operands[0];
  if (layout->kind == LAYOUT_MULTISET)
    return multiplicity(unit, layout, collection, operands[1]);
  if (layout->kind == LAYOUT_MAP)
    return load_value(
        unit, layout, collection,
        code_compute(unit->code, PLAIN, "(Word)table_get(%r, %R)", words_at(collection, OWNER), operands[1]));
  return load_item(unit, element_of(layout), collection, checked_address(unit, node, operands));
}

static void jump_if(Unit *unit, Block *target, Words condition) {
  Block *rest = code_block(unit->code);
  code_branch(unit->code, condition, 0, rest, target);
  code_enter(unit->code, rest);
}

// (In bool ITEM COLLECTION)
static Words compile_in(Unit *unit, const Node *node) {
  Code *code = unit->code;
  const Node *source = node_part(node, 1);
  Layout *layout = layout_of(unit, source), *element = element_of(layout);
  if (element != part_layout(unit, node, 0))
    return refuse(unit, node,
                  text_format("a search for `%s` in `%s`", node_part(node, 0)->type, layout->name));
  Words item = compile_part(unit, node, 0);
  bool is_listed =
      node_is(source, "display") && layout->kind != LAYOUT_MAP && source->parts.count <= MOST_COMPARED;
  if (!is_listed && layout_is_table(layout))
    return code_compute(code, PLAIN, "table_find(%r, %R) != 0", words_at(compile(unit, source), OWNER), item);
  Block *found = code_block(code), *after = code_block(code);
  if (is_listed) {
    EACH (const Node, candidate, source->parts)
      jump_if(unit, found, values_equal(unit, element, item, compile(unit, candidate)));
  } else {
    Loop loop = loop_begin(unit, layout, compile(unit, source));
    jump_if(unit, found, values_equal(unit, element, item, loop.item));
    loop_end(unit, loop);
  }
  Words result = code_copy(code, words_number(false), PLAIN, NULL);
  code_jump(code, after);
  code_enter(code, found);
  code_assign(code, result, words_number(true));
  code_enter(code, after);
  return result;
}

// ---- Changing

// (slice T SEQUENCE-OR-ARRAY FROM [TO])
static Words compile_slice(Unit *unit, const Node *node) {
  Layout *layout = part_layout(unit, node, 0);
  Words from = compile_index(unit, node_part(node, 1));
  Words to = node->parts.count > 2 ? compile_index(unit, node_part(node, 2)) : NOTHING;
  Words whole = compile_part(unit, node, 0);
  return code_compute(unit->code, SEQ_EXTENT, "%s_slice(%s, %t, %r, %r)",
                      layout->kind == LAYOUT_ARRAY ? "array" : "seq", own_shape(unit, layout), whole, from,
                      to.count ? to : words_at(whole, COUNT));
}

// (update T COLLECTION INDEX VALUE). The collection comes last, since the others may read it.
static Words compile_update(Unit *unit, const Node *node) {
  Layout *layout = layout_of(unit, node);
  Words *rest = compile_each(unit, node_parts_from(node, 1)), collection = compile_part(unit, node, 0);
  if (layout_is_table(layout))
    return put(unit, layout, collection, words_join(rest[0], rest[1]));
  Words owned = code_compute(unit->code, SEQ_EXTENT, "seq_own(%s, %t)", own_shape(unit, layout), collection);
  store_item(unit, element_of(layout), owned, checked_address(unit, node, (Words[]){owned, rest[0]}), rest[1],
             true);
  return owned;
}

static bool is_single(const Node *node) {
  return node_is(node, "display") && node->parts.count == 1;
}

// A chain such as `a + b + c` is joined at once, so that it grows only once.
static void add_joined_parts(const Node *node, NodeList *parts) {
  if (node_is(node, "Concat") && !is_single(node_part(node, 1))) {
    add_joined_parts(node_part(node, 0), parts);
    add_joined_parts(node_part(node, 1), parts);
  } else {
    PUSH(*parts, node);
  }
}

// (Concat T LEFT RIGHT)
static Words compile_concat(Unit *unit, const Node *node) {
  Layout *layout = layout_of(unit, node);
  const Node *right = node_part(node, 1);
  if (!is_single(right)) {
    NodeList parts = {0};
    add_joined_parts(node, &parts);
    return code_compute(unit->code, SEQ_EXTENT, "seq_concat(%s, %z, %T)", own_shape(unit, layout),
                        parts.count, compile_joined(unit, parts));
  }
  Words item = compile_part(unit, right, 0), left = compile_part(unit, node, 0);
  Words longer = code_compute(unit->code, SEQ_EXTENT, "seq_add_one(%s, %t)", own_shape(unit, layout), left);
  store_item(unit, element_of(layout), longer, address_at(unit, layout, longer, words_at(left, COUNT)), item,
             false);
  return longer;
}

// Prefixes and subsets.
static Words compare(Unit *unit, Layout *layout, bool is_strict, Words a, Words b) {
  if (layout->kind == LAYOUT_SEQ)
    return code_compute(unit->code, PLAIN, "%r %s %r && seq_items_equal(%s, %r, %r)%h%h", words_at(a, COUNT),
                        is_strict ? "<" : "<=", words_at(b, COUNT), own_shape(unit, layout),
                        words_at(b, ITEMS), words_part(a, ITEMS, 2), words_at(a, OWNER), words_at(b, OWNER));
  const char *shape = shape_of(unit, layout);
  return is_strict ? code_compute(unit->code, PLAIN, "table_within(%s, %r, %r) && !table_within(%s, %r, %r)",
                                  shape, a, b, shape, b, a)
                   : code_compute(unit->code, PLAIN, "table_within(%s, %r, %r)", shape, a, b);
}

// (FORM T LEFT RIGHT), also for Disjoint
Words collection_operate(Unit *unit, const Node *node) {
  Code *code = unit->code;
  Layout *layout = part_layout(unit, node, 0);
  const Node *right = node_part(node, 1);
  if (node_is(node, "Add") && layout->kind != LAYOUT_MAP && is_single(right)) {
    Words element = compile_part(unit, right, 0);
    return insert(unit, layout, compile_part(unit, node, 0), element);
  }
  if (node_is(node, "Sub") && layout->kind != LAYOUT_MULTISET && is_single(right)) {
    Words key = compile_part(unit, right, 0);
    return code_compute(code, layout->extent, "table_remove(%t, %R)", compile_part(unit, node, 0), key);
  }
  Words b = compile(unit, right), a = compile_part(unit, node, 0);
  if (node_is(node, "Lt") || node_is(node, "Le"))
    return compare(unit, layout, node_is(node, "Lt"), a, b);
  if (node_is(node, "Disjoint"))
    return code_compute(code, PLAIN, "table_disjoint(%r, %r)", a, b);
  const char *operation = node_is(node, "Add") ? "add" : node_is(node, "Sub") ? "sub" : "mul";
  return code_compute(code, layout->extent, "table_%s(%s, %t, %t)", operation, shape_of(unit, layout), a, b);
}

const Form collection_forms[] = {
    {"display", compile_display}, {"tabulate", compile_tabulate},   {"zeros", compile_tabulate},
    {"Keys", compile_gather},     {"Values", compile_gather},       {"Items", compile_gather},
    {"multiset", compile_gather}, {"size", compile_size},           {"index", compile_select},
    {"In", compile_in},           {"slice", compile_slice},         {"update", compile_update},
    {"Concat", compile_concat},   {"Disjoint", collection_operate}, {0},
};
