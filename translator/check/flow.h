// Which ways lead out of a proc, judged by its shape alone.
#ifndef DJINN_CHECK_FLOW_H
#define DJINN_CHECK_FLOW_H

#include "support/diag.h"
#include "syntax/ast.h"

// Whether some way through the proc gets back to its caller, given its callees' `never_returns`. Warns of
// lines that can never run.
bool flow_may_return(const Decl *proc, Diagnostics *diagnostics);

#endif
