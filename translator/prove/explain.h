// Turns Dafny's messages about generated text into messages about the source.
#ifndef DJINN_PROVE_EXPLAIN_H
#define DJINN_PROVE_EXPLAIN_H

#include "prove/lowering.h"
#include "toolchain/dafny.h"

// The marks around a message, innermost first.
typedef struct {
  LIST_OF(const Mark) marks;
  const Mark *owner; // of the whole declaration, or NULL
  Span span;         // the closest place in the source
  bool is_ambient;
} Place;

Place place_of(DafnyFileList files, const DafnyMessage *message);
// The innermost mark for which `has` holds, or NULL.
const Mark *place_find(Place place, bool (*has)(const Mark *mark));
bool is_guess(const Mark *mark);
bool is_assertion(const DafnyMessage *message); // or a postcondition
bool is_time_out(const DafnyMessage *message);

Diagnostic *explain_type_error(DafnyFileList files, const DafnyMessage *message, Diagnostics *diagnostics);
// Reports a failed proof if it can name a cause in the source, and says whether it did.
bool explain_failure(DafnyFileList files, const DafnyMessage *message, Diagnostics *diagnostics);
// Reports it against the whole declaration, which is all that can be said when nothing else failed there.
void explain_vaguely(DafnyFileList files, const DafnyMessage *message, Diagnostics *diagnostics);

#endif
