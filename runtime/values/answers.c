#include "runtime/values/answers.h"

#include <string.h>

#include "runtime/core/errors.h"
#include "runtime/values/sequence.h"

Triple answer_copy_texts(const Shape *shape, const Text *texts, size_t count) {
  Triple all = seq_new(shape, count);
  for (size_t i = 0; i < count; i++)
    ((Triple *)as_pointer(all.w[1]))[i] = seq_copy(shape->element, (Word)texts[i].items, texts[i].count);
  return all;
}

Triple answer_message(const Shape *shape, int error) {
  const char *message = djinn_error_message(error);
  Triple text = seq_new(shape, strlen(message));
  for (size_t i = 0; message[i]; i++)
    ((Char *)as_pointer(text.w[1]))[i] = (unsigned char)message[i];
  return text;
}
