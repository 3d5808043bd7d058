// The prelude: the Dafny declarations of io/declarations/prelude/, which every program may name.
#ifndef DJINN_CHECK_PRELUDE_H
#define DJINN_CHECK_PRELUDE_H

#include "check/names.h"

const Source *prelude_source(void);

// Indexes the prelude afresh, in the pool, and gives its public names. The functions below use the newest
// index, or make the first, so call this again after pool_release. check_program does.
const Names *prelude_load(void);

// A public declaration or constructor, or NULL. A name with a prime in it is private.
const Symbol *prelude_find(const char *name);

// The declarations that these names of declarations or constructors need, transitively, in the prelude's
// order. Private names count; unknown ones are ignored.
const char *prelude_text_for(Strings names);

#endif
