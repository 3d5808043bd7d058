#include "runtime/values/datatype.h"

const ConstructorShape *datatype_open(const Shape *shape, const Word *value, const Word **words) {
  *words = value;
  if (shape->is_boxed && !is_object(value[0]))
    return &shape->constructors[value[0] / 2];
  if (shape->is_boxed)
    *words = box_words(value[0]);
  return &shape->constructors[shape->tag_place < 0 ? (Word)shape->sole_tag : (*words)[shape->tag_place]];
}

void field_gather(const FieldShape *field, const Word *words, Word *value) {
  for (size_t i = 0; i < field->shape->words; i++)
    value[i] = words[field->places[i]];
}
