// Integers and reals. An integer from -2^62 to 2^62 - 1 is twice itself, and any other is an object. A real
// is a numerator and a positive denominator in lowest terms.
//
// Operands are borrowed, except those that `dying` names: 1 for the first, 2 for the second. So the usual
// case tests for objects only once.
#ifndef DJINN_RUNTIME_VALUES_INTEGER_H
#define DJINN_RUNTIME_VALUES_INTEGER_H

#include "runtime/values/object.h"

typedef enum {
  NUMBER_ADD,
  NUMBER_SUB,
  NUMBER_MUL,
  NUMBER_DIV, // Euclidean, for integers
  NUMBER_MOD,
  NUMBER_AND,
  NUMBER_OR,
  NUMBER_XOR,
  NUMBER_SHIFT_LEFT,
  NUMBER_SHIFT_RIGHT,
  NUMBER_LOW_BITS, // the second operand says how many
} NumberOperation;

Word int_operate(NumberOperation operation, Word a, Word b, int dying) __attribute__((cold));
int int_compare(Word a, Word b, int dying) __attribute__((cold));
Word int_parse(const char *decimal);
Word int_from_large(Word magnitude, bool is_negative);
Word int_large_to_unsigned(Word a, int dying) __attribute__((cold));
int64_t int_large_saturated(Word a) __attribute__((cold));

Pair real_operate(NumberOperation operation, Word a, Word a_below, Word b, Word b_below);
int real_compare(Word a, Word a_below, Word b, Word b_below);

// For the rest of the runtime.
void integers_start(void);
void integer_free(Word *object);                         // for object_free
const Word *integer_digits(Word integer, size_t *count); // of an object: its signed length, then its limbs
char *integer_text(Word integer);                        // for `free`

INLINE bool are_small(Word a, Word b) {
  return LIKELY(!is_object(a)) && LIKELY(!is_object(b));
}

INLINE Word int_add(Word a, Word b, int dying) {
  int64_t sum;
  if (are_small(a, b) && LIKELY(!__builtin_add_overflow((int64_t)a, (int64_t)b, &sum)))
    return (Word)sum;
  return int_operate(NUMBER_ADD, a, b, dying);
}

INLINE Word int_sub(Word a, Word b, int dying) {
  int64_t difference;
  if (are_small(a, b) && LIKELY(!__builtin_sub_overflow((int64_t)a, (int64_t)b, &difference)))
    return (Word)difference;
  return int_operate(NUMBER_SUB, a, b, dying);
}

INLINE Word int_mul(Word a, Word b, int dying) {
  int64_t product;
  if (are_small(a, b) && LIKELY(!__builtin_mul_overflow((int64_t)a, (int64_t)b >> 1, &product)))
    return (Word)product;
  return int_operate(NUMBER_MUL, a, b, dying);
}

// With a positive divisor, Euclidean division rounds down.
INLINE Word int_div(Word a, Word b, int dying) {
  if (!are_small(a, b) || UNLIKELY((int64_t)b <= 0))
    return int_operate(NUMBER_DIV, a, b, dying);
  return LIKELY((int64_t)a >= 0) ? a / b * 2 : ~(~a / b) * 2;
}

INLINE Word int_mod(Word a, Word b, int dying) {
  if (!are_small(b, 0) || UNLIKELY((int64_t)b <= 0))
    return int_operate(NUMBER_MOD, a, b, dying);
  Word rest = !are_small(a, 0)          ? int_operate(NUMBER_MOD, a, b, dying)
              : LIKELY((int64_t)a >= 0) ? a % b
                                        : b - 1 - ~a % b;
  return rest & ~(Word)1; // tells the C compiler that it is small
}

// Gives two machine integers in the same order, so that one comparison serves both cases.
INLINE Pair int_comparable(Word a, Word b, int dying) {
  return are_small(a, b) ? (Pair){{a, b}} : (Pair){{(Word)int_compare(a, b, dying), 0}};
}

INLINE bool int_equal(Word a, Word b, int dying) {
  Pair both = int_comparable(a, b, dying);
  return both.w[0] == both.w[1];
}

INLINE bool int_less(Word a, Word b, int dying) {
  Pair both = int_comparable(a, b, dying);
  return (int64_t)both.w[0] < (int64_t)both.w[1];
}

INLINE bool int_at_most(Word a, Word b, int dying) {
  Pair both = int_comparable(a, b, dying);
  return (int64_t)both.w[0] <= (int64_t)both.w[1];
}

INLINE Word int_from_unsigned(Word n) {
  return LIKELY(n >> 62 == 0) ? 2 * n : int_from_large(n, false);
}

INLINE Word int_from_signed(int64_t n) {
  int64_t twice;
  return __builtin_add_overflow(n, n, &twice) ? int_from_large(n < 0 ? -(Word)n : (Word)n, n < 0)
                                              : (Word)twice;
}

// An integer of 2^64 or more gives 2^64 - 1.
INLINE Word int_to_unsigned(Word a, int dying) {
  return are_small(a, 0) ? (Word)((int64_t)a >> 1) : int_large_to_unsigned(a, dying);
}

INLINE int64_t int_saturated(Word a) {
  return are_small(a, 0) ? (int64_t)a >> 1 : int_large_saturated(a);
}

// ---- Unsigned words. A count of places is at most the width.

INLINE Word word_divisor(Word n) {
  if (UNLIKELY(n == 0))
    values_impossible("division by zero");
  return n;
}

INLINE Word word_left(Word n, Word places) {
  return places < 64 ? n << places : 0;
}

INLINE Word word_right(Word n, Word places) {
  return places < 64 ? n >> places : 0;
}

#endif
