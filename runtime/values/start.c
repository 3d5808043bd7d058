#include "runtime/values/start.h"

#include "runtime/values/hash.h"
#include "runtime/values/integer.h"
#include "runtime/values/object.h"
#include "runtime/values/sequence.h"
#include "runtime/values/trie.h"

void values_start(void) {
  objects_start((ObjectFreers){.integer = integer_free, .buffer = buffer_free, .node = node_free});
  integers_start();
  hashes_start();
}
