// Finds which reading of each Contest is the right one, from the types that Dafny gives or refuses.
#ifndef DJINN_SPECIFICATION_CONTESTS_H
#define DJINN_SPECIFICATION_CONTESTS_H

#include "syntax/ast.h"

typedef LIST_OF(const Span) SpanList;

// `errors` are from checking the program's names and types. True if it must be read and checked again. If
// not, and there was no error, each contest's variable holds a function exactly if it was taken to.
bool contests_revise(const Program *program, SpanList errors);

#endif
