// Writes a function's body, and counts references by one rule: a counted register owns a reference for
// exactly as long as it is live. So an instruction that takes a word for the last time gets the reference
// itself, and can change in place an object that nothing else holds.
#include <assert.h>
#include <inttypes.h>
#include <string.h>

#include "backend/c/code.h"
#include "support/pool.h"

typedef uint64_t *Set; // of registers

typedef struct {
  const Code *code;
  size_t set_size;
  BlockList order; // the reachable blocks, each before those that it leads to, loops apart
  Set *live_in;    // by block; NULL if it is unreachable
  Set mentioned;
} Writer;

enum { SET_BITS = 64 };

static bool has(const uint64_t *set, const Register *word) {
  return word && !word->is_constant && set[word->index / SET_BITS] >> word->index % SET_BITS & 1;
}

static void include(Set set, const Register *word, bool is_in) {
  if (has(set, word) != is_in && word && !word->is_constant)
    set[word->index / SET_BITS] ^= (uint64_t)1 << word->index % SET_BITS;
}

static void include_all(Set set, Words words, bool is_in) {
  EACH (const Register, word, words)
    include(set, word, is_in);
}

// ---- Liveness

static size_t successor_count(const Block *block) {
  return block->ending == END_BRANCH ? 2 : block->ending == END_JUMP;
}

static void visit(Writer *writer, Block *block) {
  if (writer->live_in[block->index])
    return;
  writer->live_in[block->index] = NEW_ARRAY(uint64_t, writer->set_size);
  for (size_t i = successor_count(block); i-- > 0;)
    visit(writer, block->next[i]);
  PUSH(writer->order, block);
}

static void live_at_end(const Writer *writer, const Block *block, Set live) {
  memset(live, 0, writer->set_size * sizeof *live);
  for (size_t next = 0; next < successor_count(block); next++)
    for (size_t i = 0; i < writer->set_size; i++)
      live[i] |= writer->live_in[block->next[next]->index][i];
  include(live, block->ending == END_BRANCH ? block->tested : NULL, true);
  include_all(live, block->returned, true);
}

// A move or a load whose results are dead keeps nothing alive.
static bool is_needed(const Instruction *instruction, const uint64_t *live) {
  EACH (const Register, result, instruction->results)
    if (has(live, result))
      return true;
  return instruction->kind == DO_TEXT;
}

static void step_back(const Instruction *instruction, Set live) {
  include_all(live, instruction->results, false);
  include_all(live, instruction->read, true);
  include_all(live, instruction->taken, true);
}

static void find_liveness(Writer *writer, Set live) {
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    EACH (Block, block, writer->order) {
      live_at_end(writer, block, live);
      for (size_t i = block->instructions.count; i-- > 0;)
        if (is_needed(block->instructions.items[i], live))
          step_back(block->instructions.items[i], live);
      has_changed |= memcmp(writer->live_in[block->index], live, writer->set_size * sizeof *live) != 0;
      memcpy(writer->live_in[block->index], live, writer->set_size * sizeof *live);
    }
  }
}

// ---- Instructions. `live` is what is live after each.

static void write_count(Buffer *out, const char *function, const Register *word) {
  if (word->is_counted)
    buffer_printf(out, "%s(%s); ", function, word->text);
}

// Each word that is taken needs a reference, and the last can have the register's own if that dies.
static void retain_taken(Words taken, Words read, const uint64_t *live, Buffer *out) {
  for (size_t i = 0; i < taken.count; i++) {
    const Register *word = taken.items[i];
    if ((live && has(live, word)) || HAS(read, word) || INDEX_OF(taken, word) < i)
      write_count(out, "retain", word);
  }
}

static bool dies_at(Words read, size_t i, const uint64_t *live) {
  return read.items[i]->is_counted && !has(live, read.items[i]) && INDEX_OF(read, read.items[i]) == i;
}

static void release_read(Words read, const uint64_t *live, Buffer *out) {
  for (size_t i = 0; i < read.count; i++)
    if (dies_at(read, i, live))
      write_count(out, "release", read.items[i]);
}

static void write_text(const Instruction *instruction, const uint64_t *live, Buffer *out) {
  Words read = instruction->read;
  retain_taken(instruction->taken, read, live, out);
  if (strstr(instruction->text, DYING)) {
    int dying = 0;
    for (size_t i = 0; i < read.count; i++)
      dying |= dies_at(read, i, live) << i;
    buffer_printf(out, "%s ", text_replace(instruction->text, DYING, text_format("%d", dying)));
  } else {
    buffer_printf(out, "%s ", instruction->text);
    release_read(read, live, out);
  }
  EACH (const Register, result, instruction->results)
    if (!has(live, result))
      write_count(out, "release", result);
}

static void write_load(const Instruction *load, const uint64_t *live, Buffer *out) {
  Buffer retains = {0}, leftovers = {0};
  for (size_t i = 0; i < load->results.count; i++) {
    const Register *result = load->results.items[i];
    if (has(live, result)) {
      buffer_printf(out, "%s = %s[%zu]; ", result->text, load->text, i);
      write_count(&retains, "retain", result);
    } else if (i < load->box.counted) {
      buffer_printf(&leftovers, "release(%s[%zu]); ", load->text, i);
    }
  }
  if (load->box.words && dies_at(load->read, 0, live)) {
    const char *box = load->read.items[0]->text;
    buffer_printf(out, "\n  if (object_is_unique(%s)) { %sblock_free(object_at(%s), %zu); }", box,
                  buffer_text(&leftovers), box, 1 + load->box.words);
    buffer_printf(out, "\n  else { %s*object_at(%s) -= ONE_REFERENCE; } ", buffer_text(&retains), box);
  } else {
    buffer_add(out, buffer_text(&retains));
    release_read(load->read, live, out);
  }
}

// NULL if there is nothing to do.
static const char *instruction_text(const Instruction *instruction, const uint64_t *live) {
  Buffer out = {0};
  if (instruction->kind == DO_TEXT) {
    write_text(instruction, live, &out);
  } else if (instruction->kind == DO_LOAD) {
    write_load(instruction, live, &out);
  } else if (instruction->results.items[0] != instruction->taken.items[0]) {
    retain_taken(instruction->taken, instruction->read, live, &out);
    buffer_printf(&out, "%s = %s; ", words_text(instruction->results), words_text(instruction->taken));
  }
  return out.length ? text_slice(out.data, out.length - 1) : NULL;
}

// ---- Blocks

static const char *edge_text(const Writer *writer, const uint64_t *live, const Block *to,
                             const Block *following) {
  Buffer out = {0};
  for (size_t i = 0; i < writer->set_size; i++)
    for (uint64_t dead = live[i] & ~writer->live_in[to->index][i]; dead; dead &= dead - 1)
      write_count(&out, "release",
                  writer->code->registers.items[i * SET_BITS + (size_t)__builtin_ctzll(dead)]);
  if (to != following)
    buffer_printf(&out, "goto b%zu; ", to->index);
  return text_slice(buffer_text(&out), out.length - (out.length > 0));
}

static const char *ending_text(const Writer *writer, const Block *block, const uint64_t *live,
                               const Block *following, const char *result_type) {
  Buffer out = {0};
  if (block->ending == END_STOP)
    return "__builtin_unreachable();";
  if (block->ending == END_JUMP)
    return edge_text(writer, live, block->next[0], following);
  if (block->ending == END_BRANCH) {
    bool stays = block->next[0] == following;
    const char *other = edge_text(writer, live, block->next[!stays], following);
    return text_format("if (%s %s %" PRIu64 ") { %s }%s%s", block->tested->text,
                       stays ? "!=" : "==", block->expected,
                       edge_text(writer, live, block->next[stays], NULL), *other ? "\n  " : "", other);
  }
  retain_taken(block->returned, (Words){0}, NULL, &out);
  if (block->returned.count > 1)
    buffer_printf(&out, "return (%s){{%s}};", result_type, words_text(block->returned));
  else
    buffer_printf(&out, "return %s;", words_text(block->returned));
  return buffer_text(&out);
}

static void write_block(Writer *writer, size_t position, Set live, const char *result_type, Buffer *out) {
  const Block *block = writer->order.items[position];
  Strings lines = {0};
  live_at_end(writer, block, live);
  PUSH(lines,
       ending_text(writer, block, live, position ? writer->order.items[position - 1] : NULL, result_type));
  for (size_t i = block->instructions.count; i-- > 0;) {
    const Instruction *instruction = block->instructions.items[i];
    if (!is_needed(instruction, live))
      continue;
    PUSH(lines, instruction_text(instruction, live));
    EACH (const Register, result, instruction->results)
      if (instruction->kind == DO_TEXT || has(live, result))
        include(writer->mentioned, result, true);
    step_back(instruction, live);
  }
  buffer_printf(out, "b%zu:;\n", block->index);
  for (size_t i = lines.count; i-- > 0;)
    if (lines.items[i] && *lines.items[i])
      buffer_printf(out, "  %s\n", lines.items[i]);
}

static void declare_registers(const Writer *writer, Buffer *out) {
  enum { PER_LINE = 10 };
  Words words = {0};
  EACH (const Register, word, writer->code->registers)
    if (has(writer->mentioned, word))
      PUSH(words, word);
  for (size_t i = 0; i < words.count; i += PER_LINE)
    buffer_printf(out, "  Word %s;\n",
                  words_text(words_part(words, i, words.count - i < PER_LINE ? words.count - i : PER_LINE)));
}

void code_write(Code *code, const char *result_type, Buffer *out) {
  Writer writer = {code, code->registers.count / SET_BITS + 1, .live_in = NEW_ARRAY(Set, code->blocks.count)};
  Set live = NEW_ARRAY(uint64_t, writer.set_size);
  writer.mentioned = NEW_ARRAY(uint64_t, writer.set_size);
  Block *entry = code->blocks.items[0];
  visit(&writer, entry);
  find_liveness(&writer, live);

  Buffer body = {0};
  memset(live, 0, writer.set_size * sizeof *live);
  include_all(live, code->parameters, true);
  for (size_t i = 0; i < writer.set_size; i++)
    assert(!(writer.live_in[0][i] & ~live[i])); // nothing is read before it is set
  const char *unused = edge_text(&writer, live, entry, entry);
  if (*unused)
    buffer_printf(&body, "  %s\n", unused);
  for (size_t position = writer.order.count; position-- > 0;)
    write_block(&writer, position, live, result_type, &body);
  include_all(writer.mentioned, code->parameters, false);
  declare_registers(&writer, out);
  buffer_add(out, buffer_text(&body));
}
