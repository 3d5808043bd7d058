// Says why a run of Dafny did not accept the program.
#ifndef DJINN_PROVE_FAILURES_H
#define DJINN_PROVE_FAILURES_H

#include "prove/message.h"
#include "prove/prove.h"

// Always reports at least one error.
void report_failures(Proof *proof, DafnyFileList files, const DafnyRun *run);

#endif
