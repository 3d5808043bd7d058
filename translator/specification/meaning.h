// The trusted Dafny of a lowered specification: what it means, what is owed, and the code that calls on that.
#ifndef DJINN_SPECIFICATION_MEANING_H
#define DJINN_SPECIFICATION_MEANING_H

#include "specification/specification.h"

// spec.dfy and drivers.dfy. The formula of a func calls `f_call_sites` if that obligation is among `filled`.
DafnyFileList meaning_files(const Specification *spec, Strings filled);
// The part of those two that is not about procs.
void meaning_emit_funcs(const Specification *spec, Out *meaning, Out *drivers);
// Adds the copies of included files, and the library for all of `files`.
void meaning_add_library(const Specification *spec, DafnyFileList *files);
// The header of each obligation, marked. `f_call_sites` is one only if it is among `filled`.
Out *meaning_headers(const Specification *spec, Strings filled);

#endif
