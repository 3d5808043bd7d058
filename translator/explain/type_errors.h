// Reports Dafny's type errors at their place in the source, in plainer words where those are known.
#ifndef DJINN_EXPLAIN_TYPE_ERRORS_H
#define DJINN_EXPLAIN_TYPE_ERRORS_H

#include "explain/message.h"

Diagnostic *explain_type_error(DafnyFileList files, const DafnyMessage *message, Diagnostics *diagnostics);

#endif
