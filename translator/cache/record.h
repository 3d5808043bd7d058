// A finished proof as text for the cache: its obligations and warnings, and the very files that Dafny
// accepted, so that a later build compiles those and no others.
#ifndef DJINN_CACHE_RECORD_H
#define DJINN_CACHE_RECORD_H

#include "search/prove.h"

// Keeps the warnings from number `first_warning` of the diagnostics on. NULL if a file cannot be read.
const char *record_make(const Proof *proof, size_t first_warning);
// Fills `obligations` and repeats the warnings.
void record_restore_verdict(const char *record, Proof *proof);
// Writes the files in `directory`, and fills `roots` and `effects`. On failure the reason is in errno.
bool record_restore_files(const char *record, Proof *proof);

#endif
