// The second half of `translate`: delivers the Dafny files, and brings the solution file up to date.
#ifndef DJINN_CLI_TRANSLATE_H
#define DJINN_CLI_TRANSLATE_H

#include "cli/job.h"

// The proof must have been translated, but not assembled.
Status translate_and_write_stubs(Job *job);

#endif
