// Calls of the runtime. `Effects.NAME_poll` is the effect djinn_NAME of runtime/program/effects.h, and any
// other `Effects.NAME` is djinn_NAME of runtime/program/program.h. A value's type decides its form in C, and
// the C compiler checks that against the prototype.
#include <string.h>

#include "backend/c/unit.h"
#include "check/effects.h"
#include "runtime/core/types.h"

#define MODULE "Effects."
#define POLL "_poll"

static bool is_sequence_of(const Layout *layout, LayoutKind kind) {
  return layout->kind == LAYOUT_SEQ && layout->arguments.items[0]->kind == kind;
}

static bool is_bytes(const Layout *layout) {
  return is_sequence_of(layout, LAYOUT_UNSIGNED) && layout->arguments.items[0]->bits == 8;
}

// An `int`, or a handle that holds one.
static bool is_number(const Layout *layout) {
  if (layout->variants.count != 1 || layout->is_boxed || layout->variants.items[0]->members.count != 1)
    return layout->kind == LAYOUT_INT;
  return is_number(layout->variants.items[0]->members.items[0]->layout);
}

// Or a datatype whose constructors have no fields: its word is the constructor's number.
static bool is_one_word(const Layout *layout) {
  return layout_is_word(layout) || (layout->has_tag && layout->contents.words == 1 && !layout->is_boxed);
}

// NULL if it has no form in C.
static const char *parameter_type(const Layout *layout) {
  if (is_sequence_of(layout, LAYOUT_CHAR) || is_bytes(layout))
    return is_bytes(layout) ? "Bytes" : "Text";
  return layout->kind == LAYOUT_CHAR ? "Char" : is_number(layout) || is_one_word(layout) ? "Int" : NULL;
}

static const char *argument_text(const Layout *layout, Words value) {
  if (layout->kind == LAYOUT_SEQ)
    return text_format("(%s){(void *)%s}", parameter_type(layout), words_text(words_part(value, 1, 2)));
  return is_number(layout) ? text_format("int_saturated(%s)", words_text(value)) : words_text(value);
}

// ---- Answers

static Layout *field_layout(const Layout *layout, size_t variant) {
  return layout->variants.items[variant]->members.items[0]->layout;
}

// Starts the code for when the test holds, and gives the block for when it does not.
static Block *when(Unit *unit, Words test) {
  Block *yes = code_block(unit->code), *no = code_block(unit->code);
  code_branch(unit->code, test, 0, no, yes);
  code_enter(unit->code, yes);
  return no;
}

// Ends what `when` started with `first` as the result, and starts the code for the other case.
typedef struct {
  Words result;
  Block *after;
} Choice;

static Choice otherwise(Unit *unit, const Layout *layout, Words first, Block *no) {
  Choice choice = {code_copy(unit->code, first, layout->extent, NULL), code_block(unit->code)};
  code_jump(unit->code, choice.after);
  code_enter(unit->code, no);
  return choice;
}

static Words chosen(Unit *unit, Choice choice, Words second) {
  code_assign(unit->code, choice.result, second);
  code_enter(unit->code, choice.after);
  return choice.result;
}

static Words error_value(Unit *unit, const Layout *layout, Words outcome) {
  Code *code = unit->code;
  size_t other = layout_variant_named(layout, "Other");
  if (is_first_use(unit, "error_constructor")) {
    Buffer *out = &unit->declarations;
    buffer_add(out, "static Word error_constructor(Outcome error) {\n  switch (error) {\n");
#define IO_ERROR(error, name)                                                                                \
  buffer_printf(out, "  case %d: return %zu;\n", error, layout_variant_named(layout, #name));
#include "io/declarations/errors.def"
    buffer_printf(out, "  default: return %zu;\n  }\n}\n", other);
  }
  Words tag = code_compute(code, PLAIN, "error_constructor(%r)", outcome);
  Block *no = when(unit, code_compute(code, PLAIN, "%r != %z", tag, other));
  Choice choice = otherwise(unit, layout, words_join(words_zero(layout->extent.words - 1), tag), no);
  Layout *text = layout->variants.items[other]->members.items[1]->layout;
  Words number = code_compute(code, COUNTED, "2 * %r", outcome);
  Words message = code_compute(code, text->extent, "answer_message(%s, %r)",
                               shape_of(unit, text->arguments.items[0]), outcome);
  return chosen(unit, choice, datatype_make(unit, layout, other, words_join(number, message)));
}

static Words answer_value(Unit *unit, Layout *layout, Words outcome) {
  Code *code = unit->code;
  if (layout->extent.words == 0)
    return NOTHING;
  if (is_number(layout))
    return code_compute(code, COUNTED, "int_from_signed(answer.number)");
  if (is_one_word(layout))
    return code_compute(code, PLAIN, "answer.number");
  if (is_sequence_of(layout, LAYOUT_CHAR) || is_bytes(layout))
    return code_compute(code, layout->extent, "seq_copy(%s, (Word)answer.items, answer.count)",
                        shape_of(unit, layout->arguments.items[0]));
  if (layout->kind == LAYOUT_SEQ && is_sequence_of(layout->arguments.items[0], LAYOUT_CHAR))
    return code_compute(code, layout->extent, "answer_copy_texts(%s, answer.items, answer.count)",
                        shape_of(unit, layout->arguments.items[0]));

  bool is_io = text_starts_with(layout->name, "Prelude.Io<");
  if (!is_io && !text_starts_with(layout->name, "Prelude.Option<")) {
    unit->refusal = text_format("an effect that answers with `%s`", layout->name);
    return words_zero(layout->extent.words);
  }
  size_t good = layout_variant_named(layout, is_io ? "Ok" : "Some"),
         bad = layout_variant_named(layout, is_io ? "Err" : "None");
  Block *no = when(unit, code_compute(code, PLAIN, "LIKELY(%r == READY)", outcome));
  Words value = datatype_make(unit, layout, good, answer_value(unit, field_layout(layout, good), outcome));
  Choice choice = otherwise(unit, layout, value, no);
  Words why = is_io ? error_value(unit, field_layout(layout, bad), outcome) : NOTHING;
  return chosen(unit, choice, datatype_make(unit, layout, bad, why));
}

static Words poll_value(Unit *unit, const Layout *layout, Words outcome) {
  size_t ready = layout_variant_named(layout, "Ready");
  Block *no = when(unit, code_compute(unit->code, PLAIN, "LIKELY((Outcome)%r != PENDING)", outcome));
  Words value = datatype_make(unit, layout, ready, answer_value(unit, field_layout(layout, ready), outcome));
  Choice choice = otherwise(unit, layout, value, no);
  return chosen(unit, choice, datatype_make(unit, layout, layout_variant_named(layout, "Pending"), NOTHING));
}

static Words refuse_extern(Unit *unit, const Node *declaration) {
  size_t words = 0;
  EACH (const Node, out, node_part(declaration, 2)->parts)
    words += extent_of(unit, out).words;
  refuse(unit, declaration, text_format("the `{:extern}` method `%s`", node_word(declaration, 0)));
  return words_zero(words);
}

Words extern_call(Unit *unit, const Node *declaration, Words arguments) {
  const char *name = node_word(declaration, 0);
  const Node *outs = node_part(declaration, 2);
  const Layout *result = outs->parts.count ? part_layout(unit, outs, 0) : NULL;
  bool is_poll = result && text_ends_with(name, POLL) && text_starts_with(result->name, MODULE "Poll<");
  if (!text_starts_with(name, MODULE) || outs->parts.count > 1 || (result && !is_poll && !is_number(result)))
    return refuse_extern(unit, declaration);
  name = text_slice(name + strlen(MODULE), strlen(name) - strlen(MODULE) - (is_poll ? strlen(POLL) : 0));

  Strings types = {0}, texts = {0};
  size_t at = 0;
  EACH (const Node, parameter, node_part(declaration, 1)->parts) {
    const Layout *layout = layout_of(unit, parameter);
    if (!parameter_type(layout))
      return refuse_extern(unit, declaration);
    PUSH(types, parameter_type(layout));
    PUSH(texts, argument_text(layout, words_part(arguments, at, layout->extent.words)));
    at += layout->extent.words;
  }
  if (is_poll) {
    PUSH(types, "Answer *");
    PUSH(texts, "&answer");
  }
  // An effect that is the program's own is in no header.
  if (is_poll && !effect_find(name) && is_first_use(unit, node_word(declaration, 0)))
    buffer_printf(&unit->declarations, "Outcome djinn_%s(%s);\n", name, text_join(types, ", "));

  const char *call = text_format("djinn_%s(%s)", name, text_join(texts, ", "));
  if (is_poll)
    return poll_value(unit, result, code_compute(unit->code, PLAIN, "%s%h", call, arguments));
  return result ? code_compute(unit->code, COUNTED, "int_from_signed(%s)%h", call, arguments)
                : code_compute(unit->code, (Extent){0}, "%s%h", call, arguments);
}
