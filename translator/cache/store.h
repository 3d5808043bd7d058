// The per-user store of proofs and executables. Only successes go in, and damaged entries never come out.
#ifndef DJINN_CACHE_STORE_H
#define DJINN_CACHE_STORE_H

#include "dafny/tools.h"
#include "syntax/ast.h"

typedef struct {
  const char *folder;
  long long limit; // the most bytes to keep
  const char *key; // covers the program's text, its solution and every tool
} Cache;

typedef struct {
  const char *path; // an executable entry can be run where it lies
  const char *data; // NULL if there is no such entry
  size_t length;
} CacheEntry;

// Needs `folder` and `limit`. `solution` may be NULL. On failure it says why on standard error.
bool cache_open(Cache *cache, const Toolchain *toolchain, const Program *program, const Source *solution);
// `name` tells a program's entries apart, and starts the entry's file name.
CacheEntry cache_find(const Cache *cache, const char *name);
// On failure `data` is NULL in the result, and errno has the reason.
CacheEntry cache_store(const Cache *cache, const char *name, const char *data, size_t length);

#endif
