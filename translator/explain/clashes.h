// An included Dafny file shares its module with the generated text, so it cannot declare what that does.
#ifndef DJINN_EXPLAIN_CLASHES_H
#define DJINN_EXPLAIN_CLASHES_H

#include "specification/files.h"

void report_clashes(const Program *program, DafnyFileList files, Diagnostics *diagnostics);

#endif
