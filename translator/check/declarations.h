// Checks one declaration: its header, its clauses and its body.
#ifndef DJINN_CHECK_DECLARATIONS_H
#define DJINN_CHECK_DECLARATIONS_H

#include "check/check.h"
#include "check/names.h"
#include "support/diag.h"

// Also records the entry's `references`, and in `modifies` the globals that a proc itself assigns.
// `names_searched` starts at zero and is shared by all declarations.
void check_declaration(Program *program, Entry *entry, const Names *names, const NameAdviser *adviser,
                       size_t *names_searched, Diagnostics *diagnostics);

#endif
