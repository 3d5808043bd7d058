#include "support/list.h"

#include <string.h>

#include "support/pool.h"

void *list_grow(void *items, size_t count, size_t *capacity) {
  if (items && count < *capacity)
    return items;
  *capacity = count ? count * 2 : 4;
  void *larger = pool_alloc(*capacity * sizeof(void *));
  return items ? memcpy(larger, items, count * sizeof(void *)) : larger;
}

size_t list_find(const void *items, size_t count, const void *item) {
  for (size_t i = 0; i < count; i++)
    if (memcmp((const char *)items + i * sizeof item, &item, sizeof item) == 0)
      return i;
  return count;
}

bool strings_contain(Strings strings, const char *text) {
  EACH (const char, string, strings)
    if (strcmp(string, text) == 0)
      return true;
  return false;
}
