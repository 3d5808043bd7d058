// Lowers a proc's statements to a machine. Needs no types.
#ifndef DJINN_LOWER_FLOW_H
#define DJINN_LOWER_FLOW_H

#include "lower/machine.h"
#include "support/diag.h"

// Reports variables that are read without a value, and constraints that cannot be checked.
Machine *lower_flow(const Program *program, Decl *proc, Diagnostics *diagnostics);

#endif
