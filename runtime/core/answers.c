#include "runtime/core/answers.h"

#include <string.h>

#include "runtime/core/memory.h"
#include "runtime/core/unicode.h"

Outcome answer_bytes(Answer *answer, Bytes bytes) {
  *answer = (Answer){.items = bytes.items, .count = bytes.count};
  return READY;
}

Outcome answer_text(Answer *answer, Bytes bytes) {
  Text text = unicode_decode(bytes, memory_keep_for_answer(memory_resize(NULL, bytes.count, sizeof(Char))));
  *answer = (Answer){.items = text.items, .count = text.count};
  return READY;
}

Text *answer_texts(Answer *answer, char *const *strings, size_t count) {
  size_t size = count * sizeof(Text);
  for (size_t i = 0; i < count; i++) {
    size += strlen(strings[i]) * sizeof(Char);
  }
  // One block holds the texts and then their characters.
  Text *texts = memory_keep_for_answer(memory_resize(NULL, size, 1));
  Char *characters = (Char *)(texts + count);
  for (size_t i = 0; i < count; i++) {
    texts[i] = unicode_decode((Bytes){(const uint8_t *)strings[i], strlen(strings[i])}, characters);
    characters += texts[i].count;
  }
  *answer = (Answer){.items = texts, .count = count};
  return texts;
}
