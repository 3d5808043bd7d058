#include "runtime/values/integer.h"

#include <gmp.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/core/ending.h"
#include "runtime/core/memory.h"

_Static_assert(_Generic((mp_limb_t)0, Word : true, default : false), "a limb is a word");

// GMP aborts on a number of 2^31 limbs.
enum { MOST_LIMBS = 1 << 29 };
#define SMALL_LIMIT ((Word)1 << 62)

typedef struct {
  Word header;
  int64_t length; // negative if the integer is
  Word limbs[];
} Large;

// A GMP integer that only reads the one that it was made from.
typedef struct {
  mpz_t number;
  Word limb;
} View;

static mpz_t result;

static void *gmp_allocate(size_t size) {
  return heap_resize(NULL, 0, size);
}

void integers_start(void) {
  mp_set_memory_functions(gmp_allocate, heap_resize, heap_free);
  mpz_init(result);
}

void integer_free(Word *object) {
  block_free(object, 2 + (size_t)labs(((Large *)object)->length));
}

const Word *integer_digits(Word integer, size_t *count) {
  *count = 1 + (size_t)labs(((Large *)object_at(integer))->length);
  return object_at(integer) + 1;
}

static mpz_srcptr view_of(Word integer, View *view) {
  if (is_object(integer)) {
    const Large *large = (Large *)object_at(integer);
    return mpz_roinit_n(view->number, large->limbs, large->length);
  }
  int64_t small = (int64_t)integer >> 1;
  view->limb = (Word)labs(small);
  return mpz_roinit_n(view->number, &view->limb, small < 0 ? -1 : 1);
}

static Word from_limbs(const Word *limbs, size_t count, bool is_negative) {
  if (count == 0)
    return 0;
  if (count == 1 && limbs[0] < SMALL_LIMIT + is_negative)
    return 2 * (is_negative ? -limbs[0] : limbs[0]);
  if (count > MOST_LIMBS)
    djinn_out_of_memory();
  Large *large = (Large *)block_new(2 + count);
  large->length = is_negative ? -(int64_t)count : (int64_t)count;
  memcpy(large->limbs, limbs, count * sizeof *limbs);
  return object_start(large, OBJECT_INTEGER, 0);
}

static Word from_gmp(mpz_srcptr number) {
  return from_limbs(mpz_limbs_read(number), mpz_size(number), mpz_sgn(number) < 0);
}

static void release_dying(Word a, Word b, int dying) {
  release(dying & 1 ? a : 0);
  release(dying & 2 ? b : 0);
}

Word int_operate(NumberOperation operation, Word a, Word b, int dying) {
  View views[2];
  mpz_srcptr x = view_of(a, &views[0]), y = view_of(b, &views[1]);
  if (b == 0 && (operation == NUMBER_DIV || operation == NUMBER_MOD))
    values_impossible("division by zero");
  static void (*const operations[])(mpz_ptr, mpz_srcptr, mpz_srcptr) = {
      [NUMBER_ADD] = mpz_add, [NUMBER_SUB] = mpz_sub, [NUMBER_MUL] = mpz_mul, [NUMBER_DIV] = mpz_fdiv_q,
      [NUMBER_MOD] = mpz_mod, [NUMBER_AND] = mpz_and, [NUMBER_OR] = mpz_ior,  [NUMBER_XOR] = mpz_xor,
  };
  if (operation == NUMBER_SHIFT_LEFT)
    mpz_mul_2exp(result, x, mpz_get_ui(y));
  else if (operation == NUMBER_SHIFT_RIGHT)
    mpz_fdiv_q_2exp(result, x, mpz_get_ui(y));
  else if (operation == NUMBER_LOW_BITS)
    mpz_fdiv_r_2exp(result, x, mpz_get_ui(y));
  else if (operation == NUMBER_DIV && mpz_sgn(y) < 0)
    mpz_cdiv_q(result, x, y);
  else
    operations[operation](result, x, y);
  release_dying(a, b, dying);
  return from_gmp(result);
}

int int_compare(Word a, Word b, int dying) {
  View views[2];
  int order = mpz_cmp(view_of(a, &views[0]), view_of(b, &views[1]));
  release_dying(a, b, dying);
  return order;
}

Word int_parse(const char *decimal) {
  mpz_set_str(result, decimal, 10);
  return from_gmp(result);
}

char *integer_text(Word integer) {
  View view;
  mpz_srcptr number = view_of(integer, &view);
  return mpz_get_str(memory_resize(NULL, mpz_sizeinbase(number, 10) + 2, 1), 10, number);
}

Word int_from_large(Word magnitude, bool is_negative) {
  return from_limbs(&magnitude, 1, is_negative);
}

Word int_large_to_unsigned(Word a, int dying) {
  const Large *large = (Large *)object_at(a);
  Word n = large->length == 1 ? large->limbs[0] : UINT64_MAX;
  release_dying(a, 0, dying);
  return n;
}

int64_t int_large_saturated(Word a) {
  View view;
  mpz_srcptr number = view_of(a, &view);
  return mpz_fits_slong_p(number) ? mpz_get_si(number) : mpz_sgn(number) < 0 ? INT64_MIN : INT64_MAX;
}

// ---- Reals

typedef struct {
  mpq_t number;
  View above, below;
} RealView;

static mpq_srcptr real_view_of(Word above, Word below, RealView *view) {
  *mpq_numref(view->number) = *view_of(above, &view->above);
  *mpq_denref(view->number) = *view_of(below, &view->below);
  return view->number;
}

Pair real_operate(NumberOperation operation, Word a, Word a_below, Word b, Word b_below) {
  static void (*const operations[])(mpq_ptr, mpq_srcptr, mpq_srcptr) = {
      [NUMBER_ADD] = mpq_add, [NUMBER_SUB] = mpq_sub, [NUMBER_MUL] = mpq_mul, [NUMBER_DIV] = mpq_div};
  if (b == 0 && operation == NUMBER_DIV)
    values_impossible("division by zero");
  RealView views[2];
  mpq_t real;
  mpq_init(real);
  operations[operation](real, real_view_of(a, a_below, &views[0]), real_view_of(b, b_below, &views[1]));
  Pair pair = {{from_gmp(mpq_numref(real)), from_gmp(mpq_denref(real))}};
  mpq_clear(real);
  return pair;
}

int real_compare(Word a, Word a_below, Word b, Word b_below) {
  RealView views[2];
  return mpq_cmp(real_view_of(a, a_below, &views[0]), real_view_of(b, b_below, &views[1]));
}
