#include "support/table.h"

#include <stdint.h>

#include "support/pool.h"
#include "support/text.h"

typedef struct TableEntry {
  const char *key;
  void *value;
} TableEntry;

static TableEntry *slot(const Table *table, const char *key) {
  uint64_t hash = 0xcbf29ce484222325U; // FNV-1a
  for (const char *c = key; *c; c++)
    hash = (hash ^ (unsigned char)*c) * 0x100000001b3U;
  size_t i = hash & (table->capacity - 1);
  while (table->entries[i].key && !text_equal(table->entries[i].key, key))
    i = (i + 1) & (table->capacity - 1);
  return &table->entries[i];
}

void *table_get(const Table *table, const char *key) {
  return table->capacity ? slot(table, key)->value : NULL;
}

void table_set(Table *table, const char *key, void *value) {
  if (table->count * 2 >= table->capacity) {
    Table larger = {.count = table->count, .capacity = table->capacity ? table->capacity * 2 : 32};
    larger.entries = NEW_ARRAY(TableEntry, larger.capacity);
    for (size_t i = 0; i < table->capacity; i++)
      if (table->entries[i].key)
        *slot(&larger, table->entries[i].key) = table->entries[i];
    *table = larger;
  }
  TableEntry *entry = slot(table, key);
  table->count += !entry->key;
  *entry = (TableEntry){key, value};
}
