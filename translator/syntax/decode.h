// From a file's bytes to source text.
#ifndef DJINN_SYNTAX_DECODE_H
#define DJINN_SYNTAX_DECODE_H

#include "support/diag.h"

// Takes UTF-8 or UTF-16, with or without a byte-order mark, and LF, CRLF or CR line ends. NULL after an
// error.
const Source *decode_source(const char *path, const char *bytes, size_t length, Diagnostics *diagnostics);

#endif
