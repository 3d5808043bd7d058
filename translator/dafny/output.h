// Reads what Dafny and djinnc's plugin write. Each function returns false if the text makes no sense.
#ifndef DJINN_DAFNY_OUTPUT_H
#define DJINN_DAFNY_OUTPUT_H

#include "dafny/run.h"

// Standard output under --json-output.
bool dafny_read_messages(const char *text, DafnyRun *run);
// The log that --log-format json names.
bool dafny_read_results(const char *text, bool *are_all_correct);
// The plugin's types.tsv.
bool dafny_read_types(const char *text, DafnyRun *run);

#endif
