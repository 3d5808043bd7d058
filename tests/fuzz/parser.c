// libFuzzer's entry to the Djinnlang parser. Any bytes give a tree or errors, and each error has a place.
// Advice has no say in which it is.
#include <assert.h>
#include <stdint.h>

#include "explain/syntax_advice.h"
#include "host/printing.h"
#include "support/pool.h"
#include "syntax/decode.h"
#include "syntax/parse.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static FILE *nowhere;
  nowhere = nowhere ? nowhere : fopen("/dev/null", "we");
  Diagnostics diagnostics = {0}, unadvised = {0};
  const Source *source = decode_source("fuzz.djinn", (const char *)data, size, &diagnostics);
  assert(source || diagnostics.error_count);
  if (source) {
    const SyntaxAdviser *adviser = syntax_adviser_new();
    (void)parse_source(source, adviser, &diagnostics);
    (void)parse_source(source, NULL, &unadvised);
    assert(!diagnostics.error_count == !unadvised.error_count);
    adviser->on_program(adviser, NEW(Program), &diagnostics);
  }
  EACH (Diagnostic, diagnostic, diagnostics.list)
    assert(diagnostic->span.source && diagnostic->span.start <= diagnostic->span.source->length);
  diag_flush(&diagnostics, nowhere);
  pool_release();
  return 0;
}
