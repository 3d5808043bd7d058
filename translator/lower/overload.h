// Dafny has no overloading. A prelude function such as `words` has variants such as `words_bytes`, and the
// type of a call's first argument picks among them.
#ifndef DJINN_LOWER_OVERLOAD_H
#define DJINN_LOWER_OVERLOAD_H

#include "syntax/ast.h"

bool is_overloaded_call(const Expr *expr);
// The variant's name. In the probe, before types are known, it is a generic stand-in for all of them.
const char *overload_for(const Expr *call, bool is_probe);

#endif
