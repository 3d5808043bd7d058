// From files to a syntax tree. If an error is reported, the tree has gaps and must go no further.
#ifndef DJINN_SYNTAX_LOAD_H
#define DJINN_SYNTAX_LOAD_H

#include "syntax/parse.h"

// Reads the file and all that it includes, each file once. Never NULL.
Program *program_load(const char *path, const SyntaxAdviser *adviser, Diagnostics *diagnostics);
// A new tree of the same text, as the parser gave it. No file is read. The contests are kept.
Program *program_parse_again(const Program *program);

#endif
