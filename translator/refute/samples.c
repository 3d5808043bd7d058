#include "refute/samples.h"

#include <stdio.h>
#include <string.h>

#include "lower/walk.h"
#include "refute/evaluate.h"
#include "refute/shape.h"
#include "support/utf8.h"

enum { MOST_SEEDS = 24, MOST_DECLARATIONS = 20, MOST_DIGITS = 30 };

// ---- Seeds

static void add_seed(World *world, Terms *seeds, const Term *value) {
  for (size_t i = 0; i < seeds->count; i++)
    if (is_true(term_equal(world, seeds->items[i], value)))
      return;
  if (seeds->count < MOST_SEEDS)
    terms_add(world, seeds, value);
}

static void add_numerals(World *world, Seeds *seeds, const Term *text) {
  Integer number = 0;
  size_t digits = 0;
  for (size_t i = 0; i <= text->count; i++) {
    Integer digit = i < text->count ? text->items[i]->number - '0' : -1;
    if (0 <= digit && digit <= 9 && digits < MOST_DIGITS) {
      number = 10 * number + digit;
      digits++;
    } else if (digits) {
      bool is_negative = i > digits && text->items[i - digits - 1]->number == '-';
      add_seed(world, &seeds->numbers, term_int(world, is_negative ? -number : number));
      number = 0;
      digits = 0;
    }
  }
}

static void add_parts(World *world, Seeds *seeds, const Term *value) {
  if (value->kind == TERM_INT || value->kind == TERM_CHAR)
    add_seed(world, value->kind == TERM_INT ? &seeds->numbers : &seeds->characters, value);
  if (!has_items(value) || world->steps <= 0)
    return;
  if (value->count && value->kind == TERM_SEQ && value->items[0]->kind == TERM_CHAR)
    add_numerals(world, seeds, value);
  for (size_t i = 0; i < value->count; i++)
    add_parts(world, seeds, value->items[i]);
  if (value->kind != TERM_DATA)
    add_seed(world, &seeds->numbers, term_int(world, value->count));
}

Seeds *seeds_of_value(World *world, const Term *value) {
  Seeds *seeds = SCRATCH(world, Seeds, .numbers = {0});
  add_parts(world, seeds, value);
  return seeds;
}

typedef struct {
  World *world;
  Seeds *seeds;
  LIST_OF(const Decl) named;
} Gathering;

static void note_literal(Expr *expr, void *context) {
  Gathering *gathering = context;
  World *world = gathering->world;
  if (expr->symbol && expr->symbol->decl && gathering->named.count < MOST_DECLARATIONS)
    PUSH_NEW(gathering->named, expr->symbol->decl);
  const Term *value = expr->kind <= EXPR_BYTES ? evaluate_literal(world, expr) : &UNKNOWN;
  if (value->kind == TERM_SEQ)
    add_seed(world, &gathering->seeds->texts, value);
  else
    add_parts(world, gathering->seeds, value);
}

static void note_patterns(PatternList patterns, void *context) {
  EACH (Pattern, pattern, patterns) {
    walk_expr(pattern->literal, (Visitor){.expr = note_literal, .context = context});
    note_patterns(pattern->arguments, context);
  }
}

static void note_expr(Expr *expr, void *context) {
  note_literal(expr, context);
  note_patterns(expr->patterns, context);
}

static void note_stmt(Stmt *stmt, void *context) {
  note_patterns(stmt->patterns, context);
}

Seeds *seeds_of_source(World *world, const Decl *decl) {
  Gathering gathering = {.world = world, .seeds = SCRATCH(world, Seeds, .numbers = {0})};
  PUSH(gathering.named, decl);
  for (size_t i = 0; i < gathering.named.count; i++)
    walk_decl(gathering.named.items[i], (Visitor){note_expr, note_stmt, &gathering});
  for (size_t i = 0; i < gathering.seeds->texts.count; i++)
    add_parts(world, gathering.seeds, gathering.seeds->texts.items[i]);
  return gathering.seeds;
}

// ---- Samples

typedef struct {
  World *world;
  TermKind kind;
  Limit low, high;
  size_t most;
  Terms taken;
} Sampling;

static void offer(Sampling *sampling, Integer number) {
  bool is_character = 0 <= number && number <= UINT32_MAX && unicode_is_scalar((uint32_t)number);
  if (sampling->taken.count >= sampling->most || (sampling->low.is_set && number < sampling->low.number) ||
      (sampling->high.is_set && number > sampling->high.number) ||
      (sampling->kind == TERM_CHAR && !is_character))
    return;
  sampling->world->steps -= (long)sampling->taken.count / 16;
  for (size_t i = 0; i < sampling->taken.count; i++)
    if (sampling->taken.items[i]->number == number)
      return;
  terms_add(sampling->world, &sampling->taken, term_number(sampling->world, sampling->kind, number));
}

static void offer_seeds(Sampling *sampling, const Seeds *seeds, int sign, int offset) {
  Terms terms = !seeds ? (Terms){0} : sampling->kind == TERM_CHAR ? seeds->characters : seeds->numbers;
  Integer number;
  for (size_t i = 0; i < terms.count; i++)
    if (!__builtin_mul_overflow(terms.items[i]->number, sign, &number) &&
        !__builtin_add_overflow(number, offset, &number))
      offer(sampling, number);
}

static void offer_ends(Sampling *sampling, int distance, bool wants_far_ones) {
  Limit low = sampling->low, high = sampling->high;
  if (low.is_set && (wants_far_ones || low.number > 0))
    offer(sampling, low.number + distance);
  if (high.is_set && (wants_far_ones || high.number < 0))
    offer(sampling, high.number - distance);
}

Terms sample_numbers(World *world, TermKind kind, Limit low, Limit high, size_t most) {
  // Four that are tried first, and then some at which digits, bytes and words overflow.
  static const long numbers[] = {0,  1,  -1,  2,  3,   4,   5,    -2,  6,   7,    8,       9,       10,
                                 11, 12, -10, 99, 100, 101, -100, 255, 256, 1000, 0x10000, 1L << 32};
  static const long characters[] = {'a', 'b', '0', ' ', '1', 'A', '-', '9', 'z', '\n', 0xE9, 0};
  const long *common = kind == TERM_CHAR ? characters : numbers;
  size_t count = kind == TERM_CHAR ? sizeof characters / sizeof(long) : sizeof numbers / sizeof(long);
  Sampling sampling = {world, kind, low, high, most, {0}};
  for (int i = 0; i < 4; i++) {
    offer(&sampling, common[i]);
    offer_ends(&sampling, i, false);
    if (i == 1)
      offer_seeds(&sampling, world->nearby, 1, 0);
  }
  offer_seeds(&sampling, world->literals, 1, 0);
  offer_ends(&sampling, 0, true);
  for (int offset = 1; offset >= -1; offset -= 2) {
    offer_seeds(&sampling, world->nearby, 1, offset);
    offer_seeds(&sampling, world->literals, 1, offset);
  }
  offer_seeds(&sampling, world->nearby, -1, 0);
  for (size_t i = 0; i < count; i++)
    offer(&sampling, common[i]);
  offer_seeds(&sampling, world->literals, -1, 0);
  offer_ends(&sampling, 1, true);
  for (size_t i = 0; kind == TERM_INT && i < most && sampling.taken.count < most; i++)
    offer(&sampling, (low.is_set && low.number > 0 ? low.number : 0) + i);
  return sampling.taken;
}

static const Term *text_of(World *world, const Shape *item, const char *text) {
  Term *units = term_list(world, TERM_SEQ, strlen(text));
  for (size_t i = 0; i < units->count; i++)
    units->items[i] = term_number(world, item->kind == SHAPE_CHAR ? TERM_CHAR : TERM_INT, text[i]);
  return units;
}

Terms sample_texts(World *world, const Shape *item, size_t most) {
  Terms taken = {0};
  if (item->kind != SHAPE_CHAR && !shape_is_byte(item))
    return taken;
  const Seeds *seeds = world->literals;
  terms_add(world, &taken, text_of(world, item, "0"));
  for (size_t i = 0; i < seeds->texts.count; i++) {
    const Term *text = seeds->texts.items[i];
    if (text->count && (text->items[0]->kind == TERM_CHAR) == (item->kind == SHAPE_CHAR))
      terms_add(world, &taken, text);
  }
  Terms numbers = sample_numbers(world, TERM_INT, (Limit){0}, (Limit){0}, most);
  for (size_t i = 1; i < numbers.count; i++) {
    char numeral[32];
    (void)snprintf(numeral, sizeof numeral, "%lld", (long long)numbers.items[i]->number);
    terms_add(world, &taken, text_of(world, item, numeral));
  }
  terms_add(world, &taken, text_of(world, item, "a b"));
  taken.count = taken.count < most ? taken.count : most;
  return taken;
}
