// Arithmetic, conversions and comparisons. The verifier has shown that each result fits its type.
#include <stdlib.h>

#include "backend/c/unit.h"

enum { SMALL_BITS = 62, WORD_BITS = 64 };
#define SMALL_LIMIT ((int64_t)1 << SMALL_BITS)

// (literal T DECIMAL), and `null` as 0
static Words compile_literal(Unit *unit, const Node *node) {
  const Layout *layout = layout_of(unit, node);
  const char *digits = node_word(node, 0);
  if (layout_is_word(layout))
    return words_number(strtoull(digits, NULL, 10));
  if (layout->kind == LAYOUT_ARRAY)
    return words_zero(layout->extent.words);
  int64_t number = strtoll(digits, NULL, 10);
  Words integer = words_number(2 * (uint64_t)number);
  if (number < -SMALL_LIMIT || number >= SMALL_LIMIT) {
    const char *name = c_name("large", ++unit->name_count);
    buffer_printf(&unit->declarations, "static Word %sn;\n", name);
    buffer_printf(&unit->start, "  %sn = int_parse(\"%s\");\n", name, digits);
    integer = code_load(unit->code, COUNTED, words_constant(text_format("&%sn", name)), NOTHING);
  }
  return number_convert(unit, layout_named(unit, "int"), layout, integer);
}

Words number_convert(Unit *unit, const Layout *from, const Layout *to, Words value) {
  Code *code = unit->code;
  if (from->kind == to->kind || (layout_is_word(from) && layout_is_word(to)))
    return value;
  const Register *first = value.items[0];
  if (from->kind == LAYOUT_REAL)
    value = code_compute(code, COUNTED, "int_div(%r, %m)", value);
  else if (layout_is_word(from) && first->is_number && first->number < (uint64_t)SMALL_LIMIT)
    value = words_number(2 * first->number);
  else if (layout_is_word(from))
    value = code_compute(code, COUNTED, from->bits <= SMALL_BITS ? "2 * (Word)%r" : "int_from_unsigned(%r)",
                         value);

  if (to->kind == LAYOUT_REAL)
    return words_join(value, words_number(2));
  if (!layout_is_word(to))
    return value;
  return value.items[0]->is_number ? words_number((uint64_t)((int64_t)value.items[0]->number / 2))
                                   : code_compute(code, PLAIN, "int_to_unsigned(%r, %m)", value);
}

// (convert T VALUE). A real is rounded down.
static Words compile_convert(Unit *unit, const Node *node) {
  const Layout *from = part_layout(unit, node, 0), *to = layout_of(unit, node);
  if (from != to && (from->kind > LAYOUT_REAL || to->kind > LAYOUT_REAL))
    return refuse(unit, node, text_format("a conversion from `%s` to `%s`", from->name, to->name));
  return number_convert(unit, from, to, compile_part(unit, node, 0));
}

Words index_of_value(Unit *unit, const Layout *layout, Words value) {
  return number_convert(unit, layout, &(Layout){.kind = LAYOUT_UNSIGNED, .bits = WORD_BITS}, value);
}

Words compile_index(Unit *unit, const Node *node) {
  return index_of_value(unit, layout_of(unit, node), compile(unit, node));
}

// ---- Operators: (FORM T LEFT RIGHT)

static const struct Operator {
  const char *form;
  const char *on_words, *on_integers, *on_reals;
} operators[] = {
    {"Add", "(Word)%r + %r", "int_add(%r, %r, %m)", "real_operate(NUMBER_ADD, %r, %r)"},
    {"Sub", "(Word)%r - %r", "int_sub(%r, %r, %m)", "real_operate(NUMBER_SUB, %r, %r)"},
    {"Mul", "(Word)%r * %r", "int_mul(%r, %r, %m)", "real_operate(NUMBER_MUL, %r, %r)"},
    {"Div", "%r / word_divisor(%r)", "int_div(%r, %r, %m)", "real_operate(NUMBER_DIV, %r, %r)"},
    {"Mod", "%r %% word_divisor(%r)", "int_mod(%r, %r, %m)", NULL},
    {"Lt", "%r < %r", "int_less(%r, %r, %m)", "real_compare(%r, %r) < 0"},
    {"Le", "%r <= %r", "int_at_most(%r, %r, %m)", "real_compare(%r, %r) <= 0"},
    {"BitwiseAnd", "%r & %r", "int_operate(NUMBER_AND, %r, %r, %m)", NULL},
    {"BitwiseOr", "%r | %r", "int_operate(NUMBER_OR, %r, %r, %m)", NULL},
    {"BitwiseXor", "%r ^ %r", "int_operate(NUMBER_XOR, %r, %r, %m)", NULL},
    {"LeftShift", "word_left(%r, %r)", "int_operate(NUMBER_SHIFT_LEFT, %r, %r, %m)", NULL},
    {"RightShift", "word_right(%r, %r)", "int_operate(NUMBER_SHIFT_RIGHT, %r, %r, %m)", NULL},
};

static Words operate(Unit *unit, const char *form, const Layout *layout, Words a, Words b) {
  const struct Operator *found = operators;
  while (!text_equal(found->form, form))
    found++;
  Code *code = unit->code;
  const char *format = layout_is_word(layout)       ? found->on_words
                       : layout->kind == LAYOUT_INT ? found->on_integers
                                                    : found->on_reals;
  if (text_equal(form, "Lt") || text_equal(form, "Le"))
    return code_compute(code, PLAIN, format, a, b);
  Words result = code_compute(code, layout->extent, format, a, b);
  if (!layout->wraps)
    return result;
  if (layout->kind == LAYOUT_INT)
    return code_compute(code, COUNTED, "int_operate(NUMBER_LOW_BITS, %r, %z, %m)", result, 2 * layout->bits);
  uint64_t mask = layout->bits ? UINT64_MAX >> (WORD_BITS - layout->bits) : 0;
  return code_compute(code, PLAIN, "%r & %r", result, words_number(mask));
}

// The right operand of a shift has a type of its own.
static Words compile_operator(Unit *unit, const Node *node) {
  const Layout *layout = part_layout(unit, node, 0);
  if (layout->kind > LAYOUT_REAL)
    return collection_operate(unit, node);
  Words a = compile_part(unit, node, 0);
  Words b = number_convert(unit, part_layout(unit, node, 1), layout, compile_part(unit, node, 1));
  return operate(unit, node->form, layout, a, b);
}

// (BitwiseNot T VALUE)
static Words compile_not(Unit *unit, const Node *node) {
  const Layout *layout = layout_of(unit, node);
  return operate(unit, "Sub", layout, words_number(layout_is_word(layout) ? UINT64_MAX : UINT64_MAX - 1),
                 compile_part(unit, node, 0));
}

// (RotateLeft T VALUE PLACES), and RotateRight
static Words compile_rotate(Unit *unit, const Node *node) {
  const Layout *layout = layout_of(unit, node), *integer = layout_named(unit, "int");
  Words value = compile_part(unit, node, 0), places = compile_part(unit, node, 1);
  Words rest = operate(unit, "Sub", integer, words_number(2 * layout->bits), places);
  bool is_left = node_is(node, "RotateLeft");
  Words high = operate(unit, "LeftShift", layout, value,
                       number_convert(unit, integer, layout, is_left ? places : rest));
  Words low = operate(unit, "RightShift", layout, value,
                      number_convert(unit, integer, layout, is_left ? rest : places));
  return operate(unit, "BitwiseOr", layout, high, low);
}

// ---- Equality

Words values_equal(Unit *unit, Layout *layout, Words a, Words b) {
  Code *code = unit->code;
  if (layout->kind == LAYOUT_INT)
    return code_compute(code, PLAIN, "int_equal(%r, %r, %m)", a, b);
  if (layout->kind == LAYOUT_SEQ)
    return code_compute(code, PLAIN, "%r == %r && seq_items_equal(%s, %r, %r)%h%h", words_at(a, 2),
                        words_at(b, 2), shape_of(unit, layout->arguments.items[0]), words_at(a, 1),
                        words_part(b, 1, 2), words_at(a, 0), words_at(b, 0));
  if (layout->extent.counted)
    return code_compute(code, PLAIN, "value_equal(%s, %R, %R)", shape_of(unit, layout), a, b);
  Buffer test = {0};
  for (size_t i = 0; i < a.count; i++)
    buffer_printf(&test, "%s%s == %s", i ? " && " : "", a.items[i]->text, b.items[i]->text);
  return a.count ? code_compute(code, PLAIN, "%s%h%h", buffer_text(&test), a, b) : words_number(true);
}

// (Eq bool LEFT RIGHT)
static Words compile_equal(Unit *unit, const Node *node) {
  Layout *layout = part_layout(unit, node, 0);
  if (layout != part_layout(unit, node, 1))
    return refuse(unit, node,
                  text_format("a comparison of `%s` with `%s`", layout->name, node_part(node, 1)->type));
  Words a = compile_part(unit, node, 0);
  return values_equal(unit, layout, a, compile_part(unit, node, 1));
}

const Form number_forms[] = {
    {"literal", compile_literal},
    {"convert", compile_convert},
    {"Eq", compile_equal},
    {"Add", compile_operator},
    {"Sub", compile_operator},
    {"Mul", compile_operator},
    {"Div", compile_operator},
    {"Mod", compile_operator},
    {"Lt", compile_operator},
    {"Le", compile_operator},
    {"BitwiseAnd", compile_operator},
    {"BitwiseOr", compile_operator},
    {"BitwiseXor", compile_operator},
    {"LeftShift", compile_operator},
    {"RightShift", compile_operator},
    {"BitwiseNot", compile_not},
    {"RotateLeft", compile_rotate},
    {"RotateRight", compile_rotate},
    {0},
};
