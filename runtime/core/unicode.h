// UTF-8. Each maximal run of bytes that begins a character without completing it, and each byte that begins
// none, is decoded as U+FFFD, as by the prelude's `text`.
#ifndef DJINN_RUNTIME_CORE_UNICODE_H
#define DJINN_RUNTIME_CORE_UNICODE_H

#include <stdbool.h>

#include "runtime/core/types.h"

enum { LONGEST_CHARACTER = 4 };

// Needs room for LONGEST_CHARACTER bytes a character, and gives the number used.
size_t unicode_encode(Text text, uint8_t *bytes);
// Gives the number of bytes in the first character, or 0 if `more_may_follow` and it is not yet settled.
size_t unicode_decode_one(Bytes bytes, bool more_may_follow, Char *character);
// Needs room for a character a byte.
Text unicode_decode(Bytes bytes, Char *characters);
// Fills in a C string, such as a path. Fails if the text holds a NUL or does not fit.
Outcome unicode_to_c_string(Text text, char *string, size_t capacity);

#endif
