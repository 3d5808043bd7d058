// Growable lists of pointers, in the pool. A zeroed list is empty. Assigning a list shares its storage, so
// use LIST_COPY when both copies will grow.
#ifndef DJINN_SUPPORT_LIST_H
#define DJINN_SUPPORT_LIST_H

#include <stdbool.h>
#include <stddef.h>

#define LIST_OF(Type)                                                                                        \
  struct {                                                                                                   \
    Type **items;                                                                                            \
    size_t count, capacity;                                                                                  \
  }

typedef LIST_OF(const char) Strings;

void *list_grow(void *items, size_t count, size_t *capacity) __attribute__((returns_nonnull));
// The position of `item`, or `count` if it is absent.
size_t list_find(const void *items, size_t count, const void *item);
bool strings_contain(Strings strings, const char *text);

// `item` must not itself push to the same list.
#define PUSH(list, item)                                                                                     \
  ((list).items = list_grow((void *)(list).items, (list).count, &(list).capacity),                           \
   (list).items[(list).count] = (item), (void)(list).count++)
#define INDEX_OF(list, item) list_find((list).items, (list).count, (item))
#define HAS(list, item) (INDEX_OF(list, item) < (list).count)
#define PUSH_NEW(list, item) (HAS(list, item) ? (void)0 : PUSH(list, item))
#define LAST(list) ((list).items[(list).count - 1])
// With no spare capacity, the copy moves to storage of its own when it first grows.
#define LIST_COPY(list)                                                                                      \
  { (list).items, (list).count, (list).count }

// Visits the items in order. The list must not grow meanwhile.
#define EACH(Type, name, list)                                                                               \
  for (Type *const *name##_at = (Type *const *)(list).items, *name = NULL;                                   \
       name##_at && name##_at < (Type *const *)(list).items + (list).count &&                                \
       ((name = *name##_at), (void)name, true);                                                              \
       name##_at++)

#endif
