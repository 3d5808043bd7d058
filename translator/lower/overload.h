// Dafny has no overloading. A prelude function such as `words` has variants such as `words_bytes`, and the
// type of its first argument picks among them.
#ifndef DJINN_LOWER_OVERLOAD_H
#define DJINN_LOWER_OVERLOAD_H

#include "syntax/ast.h"

bool is_overloaded(const Expr *name);
// The name of the variant, or NULL if none fits. `type` is that of the first argument, or of the function
// itself where it is a value.
const char *overload_for(const Expr *name, const Inferred *type);

#endif
