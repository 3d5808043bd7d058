// Reports Dafny's failed proofs as claims of the source that may not hold.
#ifndef DJINN_EXPLAIN_CLAIMS_H
#define DJINN_EXPLAIN_CLAIMS_H

#include "explain/message.h"

// Reports a failed proof if it can name a cause in the source, and says whether it did.
bool explain_failure(DafnyFileList files, const DafnyMessage *message, Diagnostics *diagnostics);
// Reports it against the whole declaration, which is all that can be said when nothing else failed there.
void explain_vaguely(DafnyFileList files, const DafnyMessage *message, Diagnostics *diagnostics);

#endif
