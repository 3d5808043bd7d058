// libFuzzer's entry to the Djinnlang parser. Any bytes give a tree or errors, and each error has a place.
#include <assert.h>
#include <stdint.h>

#include "support/pool.h"
#include "syntax/load.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static FILE *nowhere;
  nowhere = nowhere ? nowhere : fopen("/dev/null", "we");
  Diagnostics diagnostics = {0};
  Program *program = program_parse("fuzz.djinn", (const char *)data, size, &diagnostics);
  assert(program->sources.count == 1 || diagnostics.error_count);
  EACH (Diagnostic, diagnostic, diagnostics.list)
    assert(diagnostic->span.source && diagnostic->span.start <= diagnostic->span.source->length);
  diag_flush(&diagnostics, nowhere);
  pool_release();
  return 0;
}
