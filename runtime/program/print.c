#include "runtime/program/print.h"

#include <stdlib.h>

#include "runtime/core/ending.h"
#include "runtime/program/effects.h"
#include "runtime/program/schedule.h"
#include "runtime/values/text.h"

void value_print(const Shape *shape, const Word *value) {
  enum { STANDARD_OUTPUT = 1 };
  size_t size = 0;
  char *text = value_text(shape, value, &size);
  Answer answer;
  while (djinn_write(STANDARD_OUTPUT, (Bytes){(uint8_t *)text, size}, &answer) == PENDING)
    djinn_next_task();
  free(text);
}

void value_halt(const Shape *shape, const Word *message) {
  size_t size = 0;
  djinn_internal_error(value_text(shape, message, &size));
}
