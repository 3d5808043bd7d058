// From the text of one .djinn file to its declarations.
#ifndef DJINN_SYNTAX_PARSE_H
#define DJINN_SYNTAX_PARSE_H

#include "syntax/adviser.h"

typedef struct {
  const char *path; // as written
  Span span;
  size_t position; // how many of the file's declarations come before it
} Include;

typedef struct {
  DeclList decls;
  LIST_OF(Include) includes;
} Parsed;

// `adviser` may be NULL.
Parsed parse_source(const Source *source, const SyntaxAdviser *adviser, Diagnostics *diagnostics);

#endif
