#include "io/process.h"

#include <stdlib.h>
#include <string.h>

#include "io/bindings.h"
#include "runtime/core/answers.h"
#include "runtime/core/ending.h"
#include "runtime/core/memory.h"
#include "runtime/core/unicode.h"

static char *const *arguments; // without the program's name
static size_t argument_count;

void process_keep_arguments(int argc, char **argv) {
  if (argc > 0) {
    arguments = argv + 1;
    argument_count = (size_t)argc - 1;
  }
}

Outcome io_args(Answer *answer) {
  answer_texts(answer, arguments, argument_count);
  return READY;
}

Outcome io_getenv(Text name, Answer *answer) {
  size_t capacity = name.count * LONGEST_CHARACTER + 1;
  char *key = memory_resize(NULL, capacity, 1);
  // Asked for "A=b", the C library would find "c" in the entry "A=b=c".
  bool is_name = unicode_to_c_string(name, key, capacity) == READY && !strchr(key, '=');
  const char *value = is_name ? getenv(key) : NULL;
  free(key);
  return value ? answer_text(answer, (Bytes){(const uint8_t *)value, strlen(value)}) : ABSENT;
}

Outcome io_exit(Int status, Answer *answer) {
  (void)answer;
  if (status < 0 || status > 255) {
    djinn_internal_error("the exit status is outside 0..255");
  }
  ending_exit((int)status);
}
