// Strings in the pool, and a buffer that builds them.
#ifndef DJINN_SUPPORT_TEXT_H
#define DJINN_SUPPORT_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#include "support/list.h"

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

// A zeroed buffer is empty. `data` is NUL-terminated once anything has been added.
typedef struct {
  char *data;
  size_t length, capacity;
} Buffer;

void buffer_add_bytes(Buffer *buffer, const void *bytes, size_t length);
void buffer_add(Buffer *buffer, const char *text);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
const char *buffer_text(const Buffer *buffer);

char *text_slice(const char *start, size_t length);
char *text_format(const char *format, ...) PRINTF_LIKE(1, 2);
char *text_vformat(const char *format, va_list arguments) PRINTF_LIKE(1, 0);
const char *text_join(Strings parts, const char *separator);
const char *text_replace(const char *text, const char *old, const char *replacement);
bool text_equal(const char *a, const char *b);
bool text_starts_with(const char *text, const char *prefix);
bool text_ends_with(const char *text, const char *suffix);
// `words` are separated by spaces.
bool word_is_among(const char *word, const char *words);
// Whether it is `stem` and then digits, as `bv8` is.
bool word_is_numbered(const char *word, const char *stem);

#endif
