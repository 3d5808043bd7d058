// The prelude: the Dafny declarations of io/prelude/, which every program may name.
#ifndef DJINN_CHECK_PRELUDE_H
#define DJINN_CHECK_PRELUDE_H

#include "syntax/ast.h"

// Embedded by the build.
extern const char djinn_prelude_text[];

// A public declaration or constructor, or NULL. A name with a prime in it is private.
const Symbol *prelude_find(const char *name);

// The declarations that these names of declarations or constructors need, transitively, in the prelude's
// order. Other names are ignored.
const char *prelude_text_for(Strings names);

#endif
