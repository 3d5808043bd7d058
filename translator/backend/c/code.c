#include "backend/c/code.h"

#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "support/pool.h"

// ---- Words

const char *c_name(const char *name, size_t number) {
  enum { LONGEST = 40 };
  char *plain = text_slice(name, strnlen(name, LONGEST));
  for (char *at = plain; *at; at++)
    *at = isalnum((unsigned char)*at) ? *at : '_';
  // No name in C's headers or the runtime's has this form.
  return text_format("%s%s__%zu", isalpha((unsigned char)*plain) ? "" : "v", plain, number);
}

static const Register *register_new(Code *code, bool is_counted, const char *hint) {
  size_t index = code->registers.count;
  const char *text = hint ? c_name(hint, index) : text_format("v%zu", index);
  PUSH(code->registers, MAKE(Register, .text = text, .is_counted = is_counted, .index = index));
  return LAST(code->registers);
}

static Words one(const Register *word) {
  Words words = {0};
  PUSH(words, word);
  return words;
}

Words words_new(Code *code, Extent extent, const char *hint) {
  Words words = {0};
  for (size_t i = 0; i < extent.words; i++)
    PUSH(words, register_new(code, i < extent.counted, hint));
  return words;
}

Words words_number(uint64_t number) {
  const char *text = text_format(number <= INT32_MAX ? "%" PRIu64 : "0x%" PRIX64 "ul", number);
  return one(MAKE(Register, .text = text, .is_constant = true, .is_number = true, .number = number));
}

Words words_constant(const char *text) {
  return one(MAKE(Register, .text = text, .is_constant = true));
}

Words words_zero(size_t count) {
  static const Register zero = {.text = "0", .is_constant = true, .is_number = true};
  Words words = {0};
  while (words.count < count)
    PUSH(words, &zero);
  return words;
}

Words words_part(Words words, size_t first, size_t count) {
  assert(first + count <= words.count);
  return (Words){count ? words.items + first : NULL, count, count};
}

Words words_at(Words words, size_t i) {
  return words_part(words, i, 1);
}

Words words_join(Words a, Words b) {
  Words both = LIST_COPY(a);
  EACH (const Register, word, b)
    PUSH(both, word);
  return both;
}

const char *words_text(Words words) {
  Strings texts = {0};
  EACH (const Register, word, words)
    PUSH(texts, word->text);
  return text_join(texts, ", ");
}

// ---- Instructions

static Instruction *add(Code *code, InstructionKind kind) {
  PUSH(code->current->instructions, MAKE(Instruction, .kind = kind));
  return LAST(code->current->instructions);
}

static void add_operands(Instruction *instruction, char directive, Words words, Buffer *text) {
  Words *list = strchr("tTg", directive) ? &instruction->taken : &instruction->read;
  *list = words_join(*list, words);
  if (isupper(directive))
    buffer_printf(text, "(const Word[]){%s}", words.count ? words_text(words) : "0");
  else if (!strchr("hg", directive))
    buffer_add(text, words_text(words));
}

static Instruction *add_text(Code *code, const char *format, va_list arguments) {
  Instruction *instruction = add(code, DO_TEXT);
  Buffer text = {0};
  for (const char *at = format; *at; at++) {
    if (*at != '%' || *++at == '%')
      buffer_add_bytes(&text, at, 1);
    else if (*at == 'm')
      buffer_add(&text, DYING);
    else if (*at == 's')
      buffer_add(&text, va_arg(arguments, const char *));
    else if (*at == 'z')
      buffer_printf(&text, "%zu", va_arg(arguments, size_t));
    else
      add_operands(instruction, *at, va_arg(arguments, Words), &text);
  }
  instruction->text = buffer_text(&text);
  return instruction;
}

void code_do(Code *code, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  add_text(code, format, arguments);
  va_end(arguments);
}

static void add_results(Instruction *instruction, Words results) {
  instruction->results = results;
  Buffer text = {0};
  if (results.count > 1) {
    buffer_printf(&text, "{ __auto_type r = %s;", instruction->text);
    for (size_t i = 0; i < results.count; i++)
      buffer_printf(&text, " %s = r.w[%zu];", results.items[i]->text, i);
    buffer_add(&text, " }");
  } else {
    buffer_printf(&text, "%s%s%s;", words_text(results), results.count ? " = " : "", instruction->text);
  }
  instruction->text = buffer_text(&text);
}

void code_set(Code *code, Words results, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  add_results(add_text(code, format, arguments), results);
  va_end(arguments);
}

Words code_compute(Code *code, Extent extent, const char *format, ...) {
  Words results = words_new(code, extent, NULL);
  va_list arguments;
  va_start(arguments, format);
  add_results(add_text(code, format, arguments), results);
  va_end(arguments);
  return results;
}

Words code_load(Code *code, Extent extent, Words address, Words holder) {
  Instruction *load = add(code, DO_LOAD);
  load->text = text_format("((Word *)%s)", words_text(address));
  load->read = words_join(address, holder);
  return load->results = words_new(code, extent, NULL);
}

// A block reads all that it needs from a box at once. If that is the box's last use, the words are moved out.
const Register *code_load_boxed(Code *code, Extent contents, const Register *box, size_t place) {
  Instruction *load = NULL;
  for (size_t i = code->current->instructions.count; i-- > 0 && !load;) {
    Instruction *earlier = code->current->instructions.items[i];
    if (HAS(earlier->results, box))
      break;
    if (earlier->box.words == contents.words && earlier->box.counted == contents.counted &&
        earlier->read.items[0] == box)
      load = earlier;
  }
  if (!load) {
    load = add(code, DO_LOAD);
    load->text = text_format("box_words(%s)", box->text);
    load->read = one(box);
    load->box = contents;
    while (load->results.count < contents.words)
      PUSH(load->results, NULL);
  }
  if (!load->results.items[place])
    load->results.items[place] = register_new(code, place < contents.counted, NULL);
  return load->results.items[place];
}

static void move(Code *code, const Register *target, const Register *value) {
  assert(!target->is_constant && (value->is_constant || value->is_counted == target->is_counted));
  Instruction *instruction = add(code, DO_MOVE);
  instruction->results = one(target);
  instruction->taken = one(value);
}

void code_assign(Code *code, Words targets, Words values) {
  assert(targets.count == values.count);
  Words safe = {0};
  for (size_t i = 0; i < values.count; i++) {
    const Register *value = values.items[i];
    bool is_overwritten = !value->is_constant && INDEX_OF(targets, value) < i;
    PUSH(safe, is_overwritten ? register_new(code, value->is_counted, NULL) : value);
    if (is_overwritten)
      move(code, LAST(safe), value);
  }
  for (size_t i = 0; i < safe.count; i++)
    if (targets.items[i] != safe.items[i])
      move(code, targets.items[i], safe.items[i]);
}

Words code_copy(Code *code, Words values, Extent extent, const char *hint) {
  Words copy = words_new(code, extent, hint);
  code_assign(code, copy, values);
  return copy;
}

// ---- Control

Block *code_block(Code *code) {
  Block *block = MAKE(Block, .index = code->blocks.count);
  PUSH(code->blocks, block);
  return block;
}

static void end(Code *code, Ending ending) {
  code->current->ending = ending;
  code->current = NEW(Block);
}

void code_jump(Code *code, Block *target) {
  code->current->next[0] = target;
  end(code, END_JUMP);
}

void code_enter(Code *code, Block *block) {
  code_jump(code, block);
  code->current = block;
}

void code_branch(Code *code, Words tested, uint64_t expected, Block *yes, Block *no) {
  assert(tested.count == 1);
  code->current->tested = tested.items[0];
  code->current->expected = expected;
  code->current->next[0] = yes;
  code->current->next[1] = no;
  end(code, END_BRANCH);
}

void code_return(Code *code, Words returned) {
  code->current->returned = returned;
  end(code, END_RETURN);
}

void code_stop(Code *code) {
  end(code, END_STOP);
}
