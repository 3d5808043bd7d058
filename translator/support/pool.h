// The translator's memory: allocated piecemeal, released all at once.
#ifndef DJINN_SUPPORT_POOL_H
#define DJINN_SUPPORT_POOL_H

#include <stddef.h>

// Zeroed memory that lives until pool_release. Never NULL: exhaustion ends the process with a message.
void *pool_alloc(size_t size) __attribute__((returns_nonnull));
void *pool_copy(const void *data, size_t size) __attribute__((returns_nonnull));
void pool_release(void);

#define NEW(Type) ((Type *)pool_alloc(sizeof(Type)))
#define NEW_ARRAY(Type, count) ((Type *)pool_alloc(sizeof(Type) * (count)))
// A pooled copy of a structure written with designated initialisers.
#define MAKE(Type, ...) ((Type *)pool_copy(&(Type){__VA_ARGS__}, sizeof(Type)))

#endif
