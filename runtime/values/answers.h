// Copies of what the runtime gives. The shape is that of an item of the result.
#ifndef DJINN_RUNTIME_VALUES_ANSWERS_H
#define DJINN_RUNTIME_VALUES_ANSWERS_H

#include "runtime/core/types.h"
#include "runtime/values/object.h"

Triple answer_copy_texts(const Shape *shape, const Text *texts, size_t count);
Triple answer_message(const Shape *shape, int error);

#endif
