#include "runtime/core/unicode.h"

#include <string.h>

enum { REPLACEMENT_CHARACTER = 0xFFFD };

static size_t encode_one(Char character, uint8_t *bytes) {
  if (character < 0x80) {
    bytes[0] = (uint8_t)character;
    return 1;
  }
  size_t length = character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
  for (size_t i = length - 1; i > 0; i--) {
    bytes[i] = (uint8_t)(0x80 | (character & 0x3F));
    character >>= 6;
  }
  bytes[0] = (uint8_t)((0xFF00U >> length) | character);
  return length;
}

size_t unicode_encode(Text text, uint8_t *bytes) {
  size_t length = 0;
  for (size_t i = 0; i < text.count; i++) {
    length += encode_one(text.items[i], bytes + length);
  }
  return length;
}

size_t unicode_decode_one(Bytes bytes, bool more_may_follow, Char *character) {
  if (bytes.count == 0) {
    return 0;
  }
  uint8_t first = bytes.items[0];
  *character = first < 0x80 ? first : REPLACEMENT_CHARACTER;
  if (first < 0xC2 || first > 0xF4) {
    return 1;
  }
  size_t length = first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
  // The second byte's range rules out overlong forms, surrogates and values past U+10FFFF.
  uint8_t low = first == 0xE0 ? 0xA0 : first == 0xF0 ? 0x90 : 0x80;
  uint8_t high = first == 0xED ? 0x9F : first == 0xF4 ? 0x8F : 0xBF;
  Char value = first & (0x7FU >> length);
  for (size_t i = 1; i < length; i++) {
    if (i == bytes.count) {
      return more_may_follow ? 0 : i;
    }
    if (bytes.items[i] < low || bytes.items[i] > high) {
      return i;
    }
    value = value << 6 | (bytes.items[i] & 0x3FU);
    low = 0x80;
    high = 0xBF;
  }
  *character = value;
  return length;
}

Text unicode_decode(Bytes bytes, Char *characters) {
  size_t count = 0;
  for (size_t at = 0; at < bytes.count; count++) {
    at += unicode_decode_one((Bytes){bytes.items + at, bytes.count - at}, false, &characters[count]);
  }
  return (Text){characters, count};
}

Outcome unicode_to_c_string(Text text, char *string, size_t capacity) {
  size_t length = 0;
  for (size_t i = 0; i < text.count; i++) {
    if (text.items[i] == 0) {
      return EINVAL;
    }
    uint8_t bytes[LONGEST_CHARACTER];
    size_t size = encode_one(text.items[i], bytes);
    if (length + size >= capacity) {
      return ENAMETOOLONG;
    }
    memcpy(string + length, bytes, size);
    length += size;
  }
  string[length] = '\0';
  return READY;
}
