// Gathers the C side of a program's externs, for any backend to link, and finds out what is missing from it.
#ifndef DJINN_BACKEND_LINK_FOREIGN_H
#define DJINN_BACKEND_LINK_FOREIGN_H

#include "backend/link/foreign_code.h"
#include "dafny/tools.h"
#include "support/diag.h"
#include "support/report.h"
#include "syntax/ast.h"

// Whether a value of --link has a known form and exists. A fault is reported.
bool foreign_link_is_valid(const char *link);
// Whether the executable depends on more than the program's text, so that the cache needs `digest`.
bool foreign_needs_digest(const Program *program, Strings links);
// Works in `directory`, which is absolute and private. Does nothing for a program without externs.
Status foreign_build(const Program *program, const Toolchain *toolchain, Strings links, const char *directory,
                     ForeignCode *code, Diagnostics *diagnostics);

#endif
