// To avoid a matching loop, Dafny hoists an operand such as the `i + a` of `xs[i + a]` to the head of the
// quantifier. If `a` belongs to a `match` inside that quantifier, it then crashes.
#ifndef DJINN_LOWER_HOISTING_H
#define DJINN_LOWER_HOISTING_H

#include "syntax/ast.h"

// The attribute that stops it, after a space, for a quantifier over `vars` around `lines`. Mostly "".
const char *hoisting_attribute(VarList vars, StmtList lines);

#endif
