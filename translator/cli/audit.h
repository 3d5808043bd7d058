// `audit`: lists, on standard output, what a proof of this program takes on trust.
#ifndef DJINN_CLI_AUDIT_H
#define DJINN_CLI_AUDIT_H

#include "explain/proof.h"

// The program's types must have been checked.
void report_audit(const char *path, const Proof *proof);

#endif
