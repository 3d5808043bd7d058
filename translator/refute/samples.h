// The values that are worth trying where there are too many to try them all, simplest first.
#ifndef DJINN_REFUTE_SAMPLES_H
#define DJINN_REFUTE_SAMPLES_H

#include "refute/term.h"

struct Seeds {
  Terms numbers, characters, texts;
};

// The literals of a declaration, and of those that it names.
Seeds *seeds_of_source(World *world, const Decl *decl);
// The numbers, characters and lengths in a value, and what its strings say as numerals.
Seeds *seeds_of_value(World *world, const Term *value);

// At most `most` integers or characters within the limits.
Terms sample_numbers(World *world, TermKind kind, Limit low, Limit high, size_t most);
// Whole strings, or `bytes` if `item` is a byte.
Terms sample_texts(World *world, const Shape *item, size_t most);

#endif
