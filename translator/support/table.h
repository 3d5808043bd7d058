// A hash table from strings to pointers, in the pool. A zeroed table is empty.
#ifndef DJINN_SUPPORT_TABLE_H
#define DJINN_SUPPORT_TABLE_H

#include <stddef.h>

typedef struct {
  struct TableEntry *entries;
  size_t count, capacity; // the capacity is 0 or a power of two
} Table;

void *table_get(const Table *table, const char *key);       // NULL if absent
void table_set(Table *table, const char *key, void *value); // keeps `key` without copying it

#endif
