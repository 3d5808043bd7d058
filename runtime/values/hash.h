// Hashing, for a value of any shape. The secret differs from run to run, so that no input can be made of keys
// that collide.
#ifndef DJINN_RUNTIME_VALUES_HASH_H
#define DJINN_RUNTIME_VALUES_HASH_H

#include "runtime/values/object.h"

void hashes_start(void);
Word value_hash(const Shape *shape, const Word *value);

// A test narrows the mask to make keys collide.
extern Word hash_mask;

#endif
