#include "explain/dafny_words.h"

#include <string.h>

// The first that fits counts. Each subject stands between two pieces of text, of which the second may be "".
typedef struct {
  const char *words;
  Said said;
  const char *subjects[2][2];
} Phrase;

static const Phrase phrases[] = {
    {"Verification out of memory", .said = SAID_OUT_OF_MEMORY},
    {"timed out", .said = SAID_TIMED_OUT},
    {"out of resource", .said = SAID_TIMED_OUT},
    {"assertion might not hold", .said = SAID_ASSERTION},
    {"postcondition could not be proved", .said = SAID_ASSERTION},
    {"a bounded set of values for", .said = SAID_UNBOUNDED},
    {"unresolved identifier", .said = SAID_UNDECLARED},
    {"is not declared", .said = SAID_UNDECLARED},
    {"precondition", .said = SAID_PRECONDITION},
    {"index out of range", .said = SAID_INDEX},
    {"lower bound out of range", .said = SAID_SLICE},
    {"upper bound below lower bound", .said = SAID_SLICE},
    {"element might not be in domain", .said = SAID_KEY},
    {"possible division by zero", .said = SAID_DIVISION},
    {"sequence size might be negative", .said = SAID_LENGTH},
    {"cannot prove termination", .said = SAID_TERMINATION},
    {"might not decrease", .said = SAID_TERMINATION},
    {"can only be applied to datatype values", SAID_FIELD, {{"destructor '", "'"}, {"constructed by ", ""}}},
    {"for selector of type", .said = SAID_LITERAL_CASES},
    {"missing case in match", SAID_CASE, {{": ", " (not all"}}},
    {"constraint for '", SAID_NEWTYPE, {{"constraint for '", "'"}}},
    {"to be an instance of type '", SAID_SUBSET, {{"instance of type '", "'"}}},
    {"subset constraints of '", SAID_SUBSET, {{"constraints of '", "'"}}},
    {"not fit", .said = SAID_OVERFLOW},
    {"overflow", .said = SAID_OVERFLOW},
    {"underflow", .said = SAID_OVERFLOW},
    {"", .said = SAID_OTHER},
};

static const Phrase *phrase_in(const DafnyMessage *message) {
  const Phrase *phrase = phrases;
  while (!strstr(message->text, phrase->words))
    phrase++;
  return phrase;
}

Said what_is_said(const DafnyMessage *message) {
  return phrase_in(message)->said;
}

static const char *between(const char *text, const char *before, const char *after) {
  const char *start = strstr(text, before);
  start = start ? start + strlen(before) : "";
  const char *end = *after ? strstr(start, after) : NULL;
  return text_slice(start, end ? (size_t)(end - start) : strlen(start));
}

const char *subject_said(const DafnyMessage *message, const char *text, bool wants_second) {
  const char *const *around = phrase_in(message)->subjects[wants_second];
  return around[0] ? between(text, around[0], around[1]) : "";
}
