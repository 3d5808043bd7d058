// What a solution's proof of `f_call_sites` gives the specification: that each call meets its callee's
// `requires`, under the lines before it. It is only a help, as Dafny checks each call in any case.
#ifndef DJINN_DEFAULTS_CALL_SITES_H
#define DJINN_DEFAULTS_CALL_SITES_H

#include "lower/out.h"

// Writes nothing if no call owes anything.
void emit_call_sites(Out *out, const Decl *decl);

#endif
