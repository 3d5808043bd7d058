// Reports Dafny's type errors at their place in the source, in plainer words where those are known.
#ifndef DJINN_PROVE_TYPE_ERRORS_H
#define DJINN_PROVE_TYPE_ERRORS_H

#include "prove/message.h"

Diagnostic *explain_type_error(DafnyFileList files, const DafnyMessage *message, Diagnostics *diagnostics);

#endif
