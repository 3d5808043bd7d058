// UTF-8, one character at a time.
#ifndef DJINN_SUPPORT_UTF8_H
#define DJINN_SUPPORT_UTF8_H

#include <stdint.h>

#include "support/text.h"

// Whether `value` is a character: at most U+10FFFF, and not a surrogate.
bool unicode_is_scalar(uint32_t value);
// The size of the character that starts `text`, or 0 if the `length` bytes there start with no valid one.
size_t utf8_read(const char *text, size_t length, uint32_t *value);
void utf8_append(Buffer *buffer, uint32_t value);

static inline bool utf8_is_continuation(char byte) {
  return ((unsigned char)byte & 0xC0) == 0x80;
}

#endif
