// SHA-256 of a series of parts. Each part's length is hashed too, so no two series run together.
#ifndef DJINN_SUPPORT_DIGEST_H
#define DJINN_SUPPORT_DIGEST_H

#include <nettle/sha2.h>

enum { DIGEST_LENGTH = 2 * SHA256_DIGEST_SIZE };

typedef struct sha256_ctx Digest;

Digest digest_start(void);
void digest_add(Digest *digest, const void *data, size_t length);
void digest_add_text(Digest *digest, const char *text);
const char *digest_finish(Digest *digest); // DIGEST_LENGTH hexadecimal digits

#endif
