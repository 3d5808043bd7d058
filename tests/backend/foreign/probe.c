// C functions for tests/backend/test_foreign.py to call.
#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Each gives its argument back three ways. The test also passes that argument as text, to be compared here.
#define MIRROR(name, Type, Wide, format)                                                                     \
  Type mirror_##name(Type value, const char *text, Type *out, Type *inout) {                                 \
    char seen[32];                                                                                           \
    (void)snprintf(seen, sizeof seen, format, (Wide)value);                                                  \
    if (strcmp(seen, text) != 0 || *inout != value || *out != 0) {                                           \
      abort();                                                                                               \
    }                                                                                                        \
    *out = value;                                                                                            \
    *inout = (Type)~value;                                                                                   \
    return value;                                                                                            \
  }
// NOLINTBEGIN(bugprone-macro-parentheses)
MIRROR(i8, int8_t, long long, "%lld")
MIRROR(i16, int16_t, long long, "%lld")
MIRROR(i32, int32_t, long long, "%lld")
MIRROR(i64, int64_t, long long, "%lld")
MIRROR(u8, uint8_t, unsigned long long, "%llu")
MIRROR(u16, uint16_t, unsigned long long, "%llu")
MIRROR(u32, uint32_t, unsigned long long, "%llu")
MIRROR(u64, uint64_t, unsigned long long, "%llu")
// NOLINTEND(bugprone-macro-parentheses)

bool negate(bool value, bool *same) {
  *same = value;
  return !value;
}

float scale(float x, double by, double *product) {
  *product = x * by;
  return x / 2;
}

void shout(uint8_t *data, size_t size) {
  for (size_t i = 0; i < size; i++) {
    data[i] &= (uint8_t)~0x20;
  }
}

// The last parameters go on the stack.
int64_t weigh(int8_t a, uint8_t b, int16_t c, uint16_t d, int32_t e, uint32_t f, int8_t g, uint16_t h) {
  return a + 2 * b + 3 * c + 4 * d + 5 * (int64_t)e + 6 * (int64_t)f + 7 * (int64_t)g + 8 * (int64_t)h;
}

// These are called without libffi. The second leaves bits above its result, as the ABI allows.
int64_t weigh_four(int8_t a, uint16_t b, int32_t c, uint32_t d) {
  return a + 2 * b + 3 * (int64_t)c + 4 * (int64_t)d;
}

int64_t whole(int64_t n) {
  return n;
}

const char *name_of(int32_t number, const char **other) {
  *other = number ? NULL : "caf\xC3\xA9 \xFF";
  return number ? "one" : NULL;
}

int32_t liar(int32_t n) {
  return -n;
}

int32_t crash(int32_t how) {
  if (how) {
    abort();
  }
  return *(volatile int32_t *)(intptr_t)(how + 8); // NOLINT(performance-no-int-to-ptr)
}

// The runtime has a function of this name too.
int32_t loop_start(void) {
  return 77;
}
