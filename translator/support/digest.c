#include "support/digest.h"

#include <nettle/base16.h>
#include <string.h>

#include "support/pool.h"

Digest digest_start(void) {
  Digest digest;
  sha256_init(&digest);
  return digest;
}

void digest_add(Digest *digest, const void *data, size_t length) {
  uint64_t prefix = length;
  sha256_update(digest, sizeof prefix, (const uint8_t *)&prefix);
  sha256_update(digest, length, data);
}

void digest_add_text(Digest *digest, const char *text) {
  digest_add(digest, text, strlen(text));
}

const char *digest_finish(Digest *digest) {
  uint8_t bytes[SHA256_DIGEST_SIZE];
  sha256_digest(digest, sizeof bytes, bytes);
  char *text = pool_alloc(DIGEST_LENGTH + 1);
  base16_encode_update(text, sizeof bytes, bytes);
  return text;
}
