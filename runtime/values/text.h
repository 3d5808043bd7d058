// A value of any shape as text, in the form that Dafny's `print` gives it.
#ifndef DJINN_RUNTIME_VALUES_TEXT_H
#define DJINN_RUNTIME_VALUES_TEXT_H

#include "runtime/values/object.h"

// The text is UTF-8 and ends with a NUL, which `size` leaves out. It is for `free`.
char *value_text(const Shape *shape, const Word *value, size_t *size);

#endif
