// The drivers: the only code that performs effects. Dafny checks them against the obligations, so a missing
// or weakened obligation fails here.
#ifndef DJINN_DRIVERS_DRIVERS_H
#define DJINN_DRIVERS_DRIVERS_H

#include "lower/machine.h"

// The text of `module Support`, from support.dfy. Embedded by the build.
extern const char djinn_drivers_support_text[];

void emit_driver(Out *out, const Machine *machine);
// What every driver has, an extern's too: `NAME'can_resume`, and the header of `NAME'drive`.
void emit_can_resume(Out *out);
void emit_drive_contract(Out *out, const Decl *proc);
// The statement that tells the runtime where the next effect is in the source.
void emit_place(Out *out, Span span);

#endif
