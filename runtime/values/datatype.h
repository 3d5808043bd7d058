// Looking into a value of any datatype, by way of its shape.
#ifndef DJINN_RUNTIME_VALUES_DATATYPE_H
#define DJINN_RUNTIME_VALUES_DATATYPE_H

#include "runtime/values/object.h"

// Gives the value's constructor, and the words among which its fields lie.
const ConstructorShape *datatype_open(const Shape *shape, const Word *value, const Word **words);
void field_gather(const FieldShape *field, const Word *words, Word *value);

#endif
