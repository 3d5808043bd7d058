#include "support/utf8.h"

// The first value that needs each number of bytes.
static const uint32_t SMALLEST[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};

bool unicode_is_scalar(uint32_t value) {
  return value < 0xD800 || (0xE000 <= value && value <= 0x10FFFF);
}

size_t utf8_read(const char *text, size_t length, uint32_t *value) {
  *value = length ? (unsigned char)text[0] : 0;
  if (*value < 0x80)
    return length ? 1 : 0;
  size_t size = *value >= 0xF0 ? 4 : *value >= 0xE0 ? 3 : 2;
  if (*value < 0xC0 || *value >= 0xF8 || size > length)
    return 0;
  *value &= 0x7FU >> size;
  for (size_t i = 1; i < size; i++) {
    if (!utf8_is_continuation(text[i]))
      return 0;
    *value = *value << 6 | ((unsigned char)text[i] & 0x3FU);
  }
  return *value >= SMALLEST[size] && unicode_is_scalar(*value) ? size : 0;
}

void utf8_append(Buffer *buffer, uint32_t value) {
  static const unsigned char LEAD[] = {[2] = 0xC0, [3] = 0xE0, [4] = 0xF0};
  unsigned char bytes[4];
  size_t size = 1;
  while (size < sizeof bytes && value >= SMALLEST[size + 1])
    size++;
  for (size_t i = size - 1; i > 0; i--, value >>= 6)
    bytes[i] = (unsigned char)(0x80 | (value & 0x3F));
  bytes[0] = (unsigned char)(LEAD[size] | value);
  buffer_add_bytes(buffer, bytes, size);
}
