#include "support/text.h"

#include <stdio.h>
#include <string.h>

#include "support/pool.h"

void buffer_add_bytes(Buffer *buffer, const void *bytes, size_t length) {
  if (!buffer->data || buffer->length + length >= buffer->capacity) {
    buffer->capacity = (buffer->length + length) * 2 + 16;
    char *larger = pool_alloc(buffer->capacity);
    buffer->data = buffer->data ? memcpy(larger, buffer->data, buffer->length) : larger;
  }
  if (length)
    memcpy(buffer->data + buffer->length, bytes, length);
  buffer->length += length;
  buffer->data[buffer->length] = '\0';
}

void buffer_add(Buffer *buffer, const char *text) {
  buffer_add_bytes(buffer, text, strlen(text));
}

void buffer_printf(Buffer *buffer, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  buffer_add(buffer, text_vformat(format, arguments));
  va_end(arguments);
}

const char *buffer_text(const Buffer *buffer) {
  return buffer->data ? buffer->data : "";
}

char *text_slice(const char *start, size_t length) {
  char *copy = pool_alloc(length + 1);
  return length ? memcpy(copy, start, length) : copy;
}

char *text_vformat(const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  int length = vsnprintf(NULL, 0, format, again);
  va_end(again);
  size_t size = length > 0 ? (size_t)length + 1 : 1;
  char *text = pool_alloc(size);
  (void)vsnprintf(text, size, format, arguments);
  return text;
}

char *text_format(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *text = text_vformat(format, arguments);
  va_end(arguments);
  return text;
}

const char *text_join(Strings parts, const char *separator) {
  Buffer joined = {0};
  for (size_t i = 0; i < parts.count; i++) {
    buffer_add(&joined, i ? separator : "");
    buffer_add(&joined, parts.items[i]);
  }
  return buffer_text(&joined);
}

const char *text_replace(const char *text, const char *old, const char *replacement) {
  Buffer result = {0};
  for (const char *found; (found = strstr(text, old)); text = found + strlen(old)) {
    buffer_add_bytes(&result, text, (size_t)(found - text));
    buffer_add(&result, replacement);
  }
  buffer_add(&result, text);
  return result.data;
}

bool text_equal(const char *a, const char *b) {
  return strcmp(a, b) == 0;
}

bool text_starts_with(const char *text, const char *prefix) {
  return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool text_ends_with(const char *text, const char *suffix) {
  size_t length = strlen(text), suffix_length = strlen(suffix);
  return length >= suffix_length && text_equal(text + length - suffix_length, suffix);
}

bool word_is_among(const char *word, const char *words) {
  size_t length = strlen(word);
  for (const char *at = words; length && (at = strstr(at, word)); at++)
    if ((at == words || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
      return true;
  return false;
}

bool word_is_numbered(const char *word, const char *stem) {
  const char *digits = text_starts_with(word, stem) ? word + strlen(stem) : "";
  return *digits && !digits[strspn(digits, "0123456789")];
}
