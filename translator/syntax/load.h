// From files to a syntax tree. If an error is reported, the tree has gaps and must go no further.
#ifndef DJINN_SYNTAX_LOAD_H
#define DJINN_SYNTAX_LOAD_H

#include "support/diag.h"
#include "syntax/ast.h"

// Reads the file and all that it includes, each file once. Never NULL.
Program *program_load(const char *path, Diagnostics *diagnostics);
// The same for a file's contents, in any encoding. No file is read, so an `include` is an error.
Program *program_parse(const char *path, const char *bytes, size_t length, Diagnostics *diagnostics);
// A new tree of the same text, as the parser gave it. No file is read. The contests are kept.
Program *program_parse_again(const Program *program);

#endif
