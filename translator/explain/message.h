// Reads one of Dafny's messages: what it says, and what the text that it is about stands for.
#ifndef DJINN_EXPLAIN_MESSAGE_H
#define DJINN_EXPLAIN_MESSAGE_H

#include "explain/dafny_words.h"
#include "specification/files.h"

// The marks around a message, innermost first.
typedef struct {
  LIST_OF(const Mark) marks;
  const Mark *owner; // of the whole declaration, or NULL
  Span span;         // the closest place in the source
  bool is_ambient, is_solution;
} Place;

Place place_of(DafnyFileList files, const DafnyMessage *message);
// The innermost mark for which `has` holds, or NULL.
const Mark *place_find(Place place, bool (*has)(const Mark *mark));
bool is_guess(const Mark *mark);
bool is_assertion(const DafnyMessage *message); // or a postcondition
bool is_time_out(const DafnyMessage *message);  // or the solver ran out of memory
void report_time_out(const DafnyMessage *message, Span span, const char *subject, const char *remedy,
                     Diagnostics *diagnostics);
// Its text, and any advice.
const char *in_dafny_terms(const DafnyMessage *message);
// The same, with the program's names and spellings.
const char *in_source_terms(const DafnyMessage *message);
const char *in_source_spelling(const char *text);

#endif
