// The verified code around each call of C: an extern proc's driver, or an extern func's link. Both test
// `ensures` when C returns.
#ifndef DJINN_DRIVERS_EXTERNS_H
#define DJINN_DRIVERS_EXTERNS_H

#include "lower/out.h"

void emit_extern_link(Out *out, const Decl *decl);

#endif
