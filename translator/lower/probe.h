// The probe: the program in the plainest Dafny that has the same types. Resolving it checks the program's
// types, and answers the lowering's questions about those that the source leaves unwritten.
#ifndef DJINN_LOWER_PROBE_H
#define DJINN_LOWER_PROBE_H

#include "check/effects.h"
#include "lower/machine.h"

void emit_probe(Out *out, MachineList machines, EffectList effects);

#endif
