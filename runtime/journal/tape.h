// A recording's file: a version, and then one stream of bytes in checked blocks. A process has at most one,
// which it either writes or reads.
#ifndef DJINN_RUNTIME_JOURNAL_TAPE_H
#define DJINN_RUNTIME_JOURNAL_TAPE_H

#include <stdbool.h>

#include "runtime/core/types.h"

uint64_t tape_hash(Bytes bytes, uint64_t seed);

// These two give what is wrong, or NULL. The first replaces no file but another recording. The second
// checks every block.
const char *tape_create(const char *path);
const char *tape_open(const char *path);

// Both are safe in a signal handler, and must not be interrupted by one. After a failure they do nothing.
void tape_write(const void *bytes, size_t count);
int tape_flush(void); // gives the errno of the first failure, or 0

// False at the end.
bool tape_read(uint8_t *into, size_t count);
int tape_peek(void);      // the next byte, or -1 at the end
uint64_t tape_left(void); // bytes

#endif
