// The C source that describes a program's externs to the runtime, with an entry point for each.
#ifndef DJINN_BACKEND_LINK_FOREIGN_TABLE_H
#define DJINN_BACKEND_LINK_FOREIGN_TABLE_H

#include "syntax/ast.h"

const char *foreign_symbol(const Decl *decl);
// What `from` names, as dlopen is to be given it: a path counts from the file that declares it. NULL if none.
const char *foreign_library(const Decl *decl);
const char *foreign_table(DeclList externs);
// Stands in for the runtime, to try the table. It prints "NUMBER library|symbol REASON" for what is missing.
const char *foreign_trial(void);

#endif
