// What the property tests of runtime/values/ share. Each does random operations on a few values and on naive
// models of them, and aborts if the two differ. A value that is changed in place while another shares it
// shows when that other is next compared.
#ifndef DJINN_TESTS_C_MODEL_H
#define DJINN_TESTS_C_MODEL_H

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "runtime/core/ending.h"
#include "runtime/program/program.h"
#include "runtime/values/compare.h"
#include "runtime/values/hash.h"
#include "runtime/values/integer.h"
#include "runtime/values/start.h"

#define INT_SHAPE                                                                                            \
  { SHAPE_INT, .counted = 1, .words = 1, .size = sizeof(Word), .is_flat = true }

// SplitMix64, so that every run does the same.
static inline Word random_word(void) {
  static Word state;
  Word n = state += 0x9E3779B97F4A7C15;
  n = (n ^ n >> 30) * 0xBF58476D1CE4E5B9;
  n = (n ^ n >> 27) * 0x94D049BB133111EB;
  return n ^ n >> 31;
}

static inline size_t random_below(size_t limit) {
  return random_word() % limit;
}

// An integer that stands for a model's number. An odd one is an object, so that miscounting shows.
static inline Word integer_for(Word number) {
  return int_from_unsigned(number | (number & 1) << 63);
}

static inline Word number_of(Word integer) {
  return int_to_unsigned(integer, 0) & INT64_MAX;
}

static inline _Noreturn void finish(size_t checks) {
  printf("%zu checks\n", checks);
  (void)fflush(stdout);
  ending_exit(0);
}

#endif
