// Integers and reals against the C compiler's integers of 128 bits.
#include "tests/c/model.h"

typedef __int128 Wide;

enum { ROUNDS = 60000 };
#define SMALL_LIMIT ((Wide)1 << 62)

static const Shape integer_shape = INT_SHAPE;

// Near a power of two, or anywhere below it.
static Wide random_wide(void) {
  static const int widths[] = {0, 3, 31, 32, 61, 62, 63, 64, 65};
  Wide power = (Wide)1 << widths[random_below(sizeof widths / sizeof *widths)];
  Wide size = random_below(3) ? power + (Wide)random_below(5) - 2 : (Wide)random_word() % power;
  return random_below(2) ? size : -size;
}

static Word integer_of(Wide n) {
  char text[48] = "", *at = text + sizeof text - 1;
  for (Wide rest = n < 0 ? -n : n; rest > 0 || !*at; rest /= 10)
    *--at = (char)('0' + rest % 10);
  if (n < 0)
    *--at = '-';
  return int_parse(at);
}

// Reads the words, so that it depends on nothing that is being tested. Each number has only one form.
static void expect(Word integer, Wide wanted) {
  assert(is_object(integer) == (wanted < -SMALL_LIMIT || wanted >= SMALL_LIMIT));
  Wide found = (int64_t)integer >> 1;
  if (is_object(integer)) {
    size_t count;
    const Word *digits = integer_digits(integer, &count);
    assert(count <= 3 && digits[count - 1] != 0);
    found = ((count == 3 ? (Wide)digits[2] << 64 : 0) + digits[1]) * ((int64_t)digits[0] < 0 ? -1 : 1);
  }
  assert(found == wanted);
  release(integer);
}

static Wide remainder_of(Wide a, Wide b) {
  return a % b + (a % b >= 0 ? 0 : b < 0 ? -b : b);
}

// Gives an operation the references that it is to release.
static int lend(Word a, Word b) {
  int dying = (int)random_below(4);
  retain(dying & 1 ? a : 0);
  retain(dying & 2 ? b : 0);
  return dying;
}

static void check_integers(Wide x, Wide y) {
  Word a = integer_of(x), b = integer_of(y);
  expect(int_add(a, b, lend(a, b)), x + y);
  expect(int_sub(a, b, lend(a, b)), x - y);
  Wide product;
  if (!__builtin_mul_overflow(x, y, &product) && !__builtin_mul_overflow(product, 2, &(Wide){0}))
    expect(int_mul(a, b, lend(a, b)), product);
  if (y != 0) {
    expect(int_mod(a, b, lend(a, b)), remainder_of(x, y));
    expect(int_div(a, b, lend(a, b)), (x - remainder_of(x, y)) / y);
  }
  assert(int_equal(a, b, lend(a, b)) == (x == y));
  assert(int_less(a, b, lend(a, b)) == (x < y));
  assert(int_at_most(a, b, lend(a, b)) == (x <= y));
  assert((value_hash(&integer_shape, &a) == value_hash(&integer_shape, &b)) == (x == y));
  assert(int_saturated(a) == (x < INT64_MIN ? INT64_MIN : x > INT64_MAX ? INT64_MAX : x));
  assert(x < 0 || int_to_unsigned(a, 0) == (x > UINT64_MAX ? UINT64_MAX : x));
  expect(int_from_unsigned((Word)x), (Word)x);
  expect(int_from_signed((int64_t)x), (int64_t)x);
  release(a);
  release(b);
}

static void expect_real(Pair real, Wide above, Wide below) {
  Wide divisor = above, rest = below;
  while (rest != 0) {
    Wide next = divisor % rest;
    divisor = rest;
    rest = next;
  }
  divisor = (divisor < 0) == (below < 0) ? divisor : -divisor;
  expect(real.w[0], above / divisor);
  expect(real.w[1], below / divisor);
}

static Pair real_of(Wide above, Wide below) {
  return real_operate(NUMBER_DIV, 2 * (Word)above, 2, 2 * (Word)below, 2);
}

// The fractions p/q and r/s.
static void check_reals(Wide p, Wide q, Wide r, Wide s) {
  Pair a = real_of(p, q), b = real_of(r, s);
  expect_real(real_operate(NUMBER_ADD, a.w[0], a.w[1], b.w[0], b.w[1]), p * s + r * q, q * s);
  expect_real(real_operate(NUMBER_SUB, a.w[0], a.w[1], b.w[0], b.w[1]), p * s - r * q, q * s);
  expect_real(real_operate(NUMBER_MUL, a.w[0], a.w[1], b.w[0], b.w[1]), p * r, q * s);
  if (r != 0)
    expect_real(real_operate(NUMBER_DIV, a.w[0], a.w[1], b.w[0], b.w[1]), p * s, q * r);
  int order = real_compare(a.w[0], a.w[1], b.w[0], b.w[1]);
  assert((order < 0) == (p * s < r * q) && (order == 0) == (p * s == r * q));
}

static Wide random_small(void) {
  return random_wide() % SMALL_LIMIT;
}

static Wide random_denominator(void) {
  return remainder_of(random_wide(), SMALL_LIMIT - 1) + 1;
}

void djinn_program(void) {
  values_start();
  for (int round = 0; round < ROUNDS; round++) {
    check_integers(random_wide(), random_wide());
    check_reals(random_small(), random_denominator(), random_small(), random_denominator());
  }
  finish(ROUNDS);
}
