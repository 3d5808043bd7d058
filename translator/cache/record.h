// A yes, as the cache keeps it: the very files that Dafny accepted, for a backend to compile. A record is
// read only by the djinnc that made it, for the same program.
#ifndef DJINN_CACHE_RECORD_H
#define DJINN_CACHE_RECORD_H

#include "verdict/verdict.h"

typedef struct {
  Strings roots;      // absolute paths of the files to give to Dafny; they include the rest
  EffectList effects; // those that the program uses
  const char *tree;   // the program as the plugin exported it, or NULL
} Verified;

// NULL unless the verdict is yes. `remarks` is kept for the caller.
const char *record_make(const Specification *spec, const Verdict *verdict, const char *remarks);
const char *record_remarks(const char *record);
// Writes the files to `directory`. On failure, errno has the reason.
bool record_restore(const char *record, const Program *program, const char *directory, Verified *verified);

#endif
