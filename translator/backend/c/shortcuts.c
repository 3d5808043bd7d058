// Where a block has just chosen a constructor, and what follows only moves words about and tests for that
// constructor, the block makes those moves itself and goes straight to the outcome. So the step of a proc
// leads directly to the next, and the datatypes in between vanish.
#include "backend/c/code.h"
#include "support/pool.h"

// What a register is known to hold, within the block that is being extended.
typedef struct {
  const Register *source;
  size_t set_at; // by the clock
} Fact;

typedef struct {
  Fact *facts;
  size_t clock, block_start, run_start; // a run is of moves alone
} Knowledge;

// The constant that a register holds, or the register that the current run copied it from, or itself.
static const Register *source_of(const Knowledge *knowledge, const Register *word) {
  if (word->is_constant)
    return word;
  Fact fact = knowledge->facts[word->index];
  if (!fact.source || fact.set_at <= knowledge->block_start)
    return word;
  bool holds = fact.source->is_constant || (fact.set_at > knowledge->run_start &&
                                            knowledge->facts[fact.source->index].set_at < fact.set_at);
  return holds ? fact.source : word;
}

// Gives the instruction to use in its place.
static Instruction *learn(Knowledge *knowledge, Instruction *instruction) {
  const Register *source = NULL;
  if (instruction->kind == DO_MOVE) {
    source = source_of(knowledge, instruction->taken.items[0]);
    instruction = MAKE(Instruction, .kind = DO_MOVE, .results = instruction->results);
    PUSH(instruction->taken, source);
  }
  knowledge->clock++;
  EACH (const Register, result, instruction->results)
    if (result)
      knowledge->facts[result->index] = (Fact){source, knowledge->clock};
  if (!source)
    knowledge->run_start = knowledge->clock;
  return instruction;
}

// NULL if it is not known.
static Block *successor(const Knowledge *knowledge, const Block *block) {
  if (block->ending != END_BRANCH)
    return block->ending == END_JUMP ? block->next[0] : NULL;
  const Register *tested = source_of(knowledge, block->tested);
  return tested->is_number ? block->next[tested->number != block->expected] : NULL;
}

static bool only_moves(const Block *block) {
  EACH (Instruction, instruction, block->instructions)
    if (instruction->kind != DO_MOVE)
      return false;
  return true;
}

static void extend(Knowledge *knowledge, Block *block, const Block **visitor) {
  knowledge->block_start = knowledge->run_start = knowledge->clock;
  for (size_t i = 0; i < block->instructions.count; i++)
    block->instructions.items[i] = learn(knowledge, block->instructions.items[i]);
  Block *next = successor(knowledge, block);
  if (!next)
    return;
  block->ending = END_JUMP;
  block->next[0] = next;
  // Moves are kept only as far as the last branch that they settle.
  size_t kept = block->instructions.count;
  visitor[block->index] = block;
  while (next && visitor[next->index] != block && only_moves(next)) {
    const Block *passed = next;
    visitor[passed->index] = block;
    EACH (Instruction, instruction, passed->instructions)
      PUSH(block->instructions, learn(knowledge, instruction));
    next = successor(knowledge, passed);
    if (next && (passed->ending == END_BRANCH || block->instructions.count == kept)) {
      block->next[0] = next;
      kept = block->instructions.count;
    }
  }
  block->instructions.count = kept;
}

void code_take_shortcuts(Code *code) {
  Knowledge knowledge = {.facts = NEW_ARRAY(Fact, code->registers.count)};
  const Block **visitor = NEW_ARRAY(const Block *, code->blocks.count);
  EACH (Block, block, code->blocks)
    extend(&knowledge, block, visitor);
}
