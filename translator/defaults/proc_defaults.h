// The translator's own bodies for a proc's obligations. Each is split into parts, so that no one proof grows
// with the proc.
#ifndef DJINN_DEFAULTS_PROC_DEFAULTS_H
#define DJINN_DEFAULTS_PROC_DEFAULTS_H

#include "defaults/facts.h"

void emit_proc_defaults(Out *out, const Facts *facts);

#endif
