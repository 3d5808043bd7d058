// Says why a run of Dafny did not accept the program, with a concrete case where the specification is wrong.
#ifndef DJINN_EXPLAIN_FAILURES_H
#define DJINN_EXPLAIN_FAILURES_H

#include "explain/message.h"
#include "explain/proof.h"

// The obligations must be settled. It may find nothing to report.
void report_failures(Proof *proof, DafnyFileList files, const DafnyRun *run);

#endif
