// Allocation that never gives NULL: running out ends the program with a message.
#ifndef DJINN_RUNTIME_CORE_MEMORY_H
#define DJINN_RUNTIME_CORE_MEMORY_H

#include <stddef.h>
#include <stdint.h>

// As realloc, for `count` items of `size` bytes. The block is intact if the program has to end.
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

// Takes over a block that an answer points into, and frees the one from the answer before.
void *memory_keep_for_answer(void *block);

// The most address space that the process may take (`ulimit -v`), in bytes, or INT64_MAX.
int64_t djinn_address_space(void);

#endif
