// Equality, for a value of any shape. Without counted words, equal values have equal words.
#ifndef DJINN_RUNTIME_VALUES_COMPARE_H
#define DJINN_RUNTIME_VALUES_COMPARE_H

#include "runtime/values/object.h"

bool value_equal(const Shape *shape, const Word *a, const Word *b);
// The shape is that of an item.
bool seq_items_equal(const Shape *shape, Word a_items, Word b_items, Word count);
// Whether all that the first table holds is in the second. The shape is that of the tables.
bool table_within(const Shape *shape, Word a, Word a_count, Word b, Word b_count);

#endif
