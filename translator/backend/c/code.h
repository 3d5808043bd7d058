// A C function in the making: blocks of instructions on registers, each of which holds one word of a value.
// Taking a field of an unboxed value, or making one, only chooses registers. Nothing here counts references:
// an instruction says which words it reads and which it takes over, and ownership.c does the rest.
#ifndef DJINN_BACKEND_C_CODE_H
#define DJINN_BACKEND_C_CODE_H

#include <stdint.h>

#include "backend/c/layout.h"

typedef struct Register {
  const char *text; // in C
  bool is_counted;
  bool is_constant, is_number; // a constant is never an object
  uint64_t number;
  size_t index; // among the function's registers
} Register;
typedef LIST_OF(const Register) Words;

typedef enum {
  DO_MOVE, // the one result takes the one operand. Only a move sets a register that is set elsewhere too
  DO_TEXT, // a statement in C
  DO_LOAD, // result N, unless NULL, is a copy of word N at the address that `text` gives
} InstructionKind;

// Stands in a text for the operands that the statement must release itself: see runtime/values/integer.h.
#define DYING "\1"

typedef struct {
  InstructionKind kind;
  const char *text;
  Words results, read, taken;
  Extent box; // if a load is from the box that it reads; else zero
} Instruction;

typedef enum { END_STOP, END_JUMP, END_BRANCH, END_RETURN } Ending;

typedef struct Block {
  size_t index;
  LIST_OF(Instruction) instructions;
  Ending ending;
  const Register *tested; // a branch goes to next[0] if this is `expected`, and else to next[1]
  uint64_t expected;
  struct Block *next[2];
  Words returned;
} Block;
typedef LIST_OF(Block) BlockList;

typedef struct {
  Words parameters; // it owns them
  Words registers;
  BlockList blocks; // the first is the entry
  Block *current;
} Code;

// ---- Words

Words words_new(Code *code, Extent extent, const char *hint);
Words words_number(uint64_t number);
Words words_constant(const char *text);
Words words_zero(size_t count);
Words words_part(Words words, size_t first, size_t count);
Words words_at(Words words, size_t i);
Words words_join(Words a, Words b);
const char *words_text(Words words);                 // with commas
const char *c_name(const char *name, size_t number); // readable, and unlike any other with another number

// ---- Instructions

// In a format, each of these has Words as its argument, and gives them with commas:
//   %r reads them;  %t takes them over;  %R and %T do so as an array;  %h and %g do so with no text.
// %s and %z give a string and a size_t, %m gives DYING, and %% is itself.
void code_do(Code *code, const char *format, ...);
// The format is an expression: a Word, or a struct with an array `w` of them.
Words code_compute(Code *code, Extent extent, const char *format, ...);
void code_set(Code *code, Words results, const char *format, ...); // the same, with new registers given
// Copies the words at an address, which is good while `holder` lives.
Words code_load(Code *code, Extent extent, Words address, Words holder);
const Register *code_load_boxed(Code *code, Extent contents, const Register *box, size_t place);

void code_assign(Code *code, Words targets, Words values); // all at once; a constant may take only itself
// Registers of their own, which later assignments leave alone and which may be assigned.
Words code_copy(Code *code, Words values, Extent extent, const char *hint);

// ---- Control. What follows an ending is unreachable until a block is entered.

Block *code_block(Code *code);
void code_enter(Code *code, Block *block); // the current block goes on there, if it has not ended
void code_jump(Code *code, Block *target);
void code_branch(Code *code, Words tested, uint64_t expected, Block *yes, Block *no);
void code_return(Code *code, Words returned);
void code_stop(Code *code); // after a statement that does not return

// ---- Passes

void code_take_shortcuts(Code *code);
// The function's body. `result_type` is that of a struct, if it returns several words.
void code_write(Code *code, const char *result_type, Buffer *out);

#endif
