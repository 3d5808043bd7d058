// Making datatype values and taking them apart.
#include <assert.h>

#include "backend/c/unit.h"

Words box_make(Unit *unit, Extent contents, Words words) {
  Words box = code_compute(unit->code, COUNTED, "box_new(%z, %z)", contents.counted, contents.words);
  Buffer stores = {0};
  for (size_t i = 0; i < words.count; i++)
    buffer_printf(&stores, "%sbox_words(%s)[%zu] = %s;", i ? " " : "", words_text(box), i,
                  words.items[i]->text);
  code_do(unit->code, "%s%h%g", buffer_text(&stores), box, words);
  return box;
}

// `fields` are the words of each field in turn.
Words datatype_make(Unit *unit, const Layout *layout, size_t variant, Words fields) {
  assert(variant < layout->variants.count);
  const Variant *made = layout->variants.items[variant];
  if (layout->is_boxed && !made->members.count)
    return words_number(2 * variant);
  Words words = words_zero(layout->contents.words);
  size_t at = 0;
  EACH (Member, member, made->members)
    for (size_t i = 0; i < member->layout->extent.words; i++)
      words.items[member->places[i]] = words_at(fields, at++).items[0];
  assert(at == fields.count);
  if (layout->has_tag)
    LAST(words) = words_number(variant).items[0];
  return layout->is_boxed ? box_make(unit, layout->contents, words) : words;
}

Words datatype_field(Unit *unit, const Layout *layout, Words value, const Member *member) {
  Words field = {0};
  for (size_t i = 0; i < member->layout->extent.words; i++) {
    size_t place = member->places[i];
    PUSH(field, layout->is_boxed ? code_load_boxed(unit->code, layout->contents, value.items[0], place)
                                 : value.items[place]);
  }
  return field;
}

void datatype_branch(Unit *unit, const Layout *layout, Words value, size_t variant, Block *yes, Block *no) {
  Code *code = unit->code;
  if (layout->variants.count == 1)
    code_jump(code, yes);
  else if (!layout->is_boxed)
    code_branch(code, words_at(value, value.count - 1), variant, yes, no);
  else if (!layout->variants.items[variant]->members.count)
    code_branch(code, value, 2 * variant, yes, no);
  else if (!layout->has_tag)
    code_branch(code, code_compute(code, PLAIN, "is_object(%r)", value), 0, no, yes);
  else
    code_branch(code,
                code_compute(code, PLAIN, "is_object(%r) && box_words(%r)[%z] == %z", value, value,
                             layout->contents.words - 1, variant),
                0, no, yes);
}

// (construct T CONSTRUCTOR FIELD...)
static Words compile_construct(Unit *unit, const Node *node) {
  return datatype_make(unit, layout_of(unit, node), node_number(node, 0),
                       compile_joined(unit, node_parts_from(node, 1)));
}

// (field T VALUE CONSTRUCTOR FIELD). The value's constructor is any that has a field of that name.
static Words compile_field(Unit *unit, const Node *node) {
  const Layout *layout = part_layout(unit, node, 0);
  const Member *member = layout->variants.items[node_number(node, 1)]->members.items[node_number(node, 2)];
  return datatype_field(unit, layout, compile_part(unit, node, 0), member);
}

const Form datatype_forms[] = {{"construct", compile_construct}, {"field", compile_field}, {0}};
