// Resolves a program's names and enforces the rules that need no types, flow analysis or proof.
#ifndef DJINN_CHECK_CHECK_H
#define DJINN_CHECK_CHECK_H

#include "support/diag.h"
#include "syntax/ast.h"

typedef struct NameAdviser NameAdviser; // see context.h; it may be NULL

// Fills in the fields that ast.h marks "checked". After an error it returns false, and they are incomplete.
bool check_program(Program *program, const NameAdviser *adviser, Diagnostics *diagnostics);

#endif
