// Filling in an effect's answer.
#ifndef DJINN_RUNTIME_CORE_ANSWERS_H
#define DJINN_RUNTIME_CORE_ANSWERS_H

#include "runtime/core/types.h"

// These give READY. The first does not copy the bytes; the second decodes them as UTF-8.
Outcome answer_bytes(Answer *answer, Bytes bytes);
Outcome answer_text(Answer *answer, Bytes bytes);

// Decodes the strings, and gives the answer's items for the caller to reorder.
Text *answer_texts(Answer *answer, char *const *strings, size_t count);

#endif
