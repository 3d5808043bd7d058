#include "explain/dafny_words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "host/progress.h"
#include "system/commands.h"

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

// As .NET's String.Format, which Dafny applies only if there are arguments.
static const char *formatted(const char *format, Strings arguments) {
  Buffer text = {0};
  for (const char *at = format; *at; at++) {
    if (arguments.count && at[0] == '{' && isdigit((unsigned char)at[1]) && strchr(at, '}')) {
      size_t number = strtoul(at + 1, NULL, 10);
      buffer_add(&text, number < arguments.count ? arguments.items[number] : "");
      at += strcspn(at, "}");
      continue;
    }
    buffer_add_bytes(&text, at, 1);
    if (arguments.count && (at[0] == '{' || at[0] == '}') && at[1] == at[0])
      at++;
  }
  return buffer_text(&text);
}

const char *dafny_says(const DafnyMessage *message) {
  return formatted(message->format, message->arguments);
}

static const Phrase *phrase_in(const DafnyMessage *message) {
  const Phrase *phrase = phrases;
  while (!strstr(message->format, phrase->words))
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

// Shows the start of what Dafny said, since nothing else explains such a failure.
void report_broken_run(const DafnyRun *run) {
  enum { SHOWN_LINES = 4 };
  if (!run->failure)
    return;
  Buffer headlines = {0};
  EACH (const char, remark, run->remarks)
    if (!text_starts_with(remark, DAFNY_PROGRESS_REMARK))
      buffer_printf(&headlines, "%s\n", remark);
  EACH (DafnyMessage, message, run->messages)
    buffer_printf(&headlines, "%.*s\n", (int)strcspn(dafny_says(message), "\n"), dafny_says(message));
  report_error("%s: it %s%s%s", run->failure, process_describe(&run->process),
               process_quote(buffer_text(&headlines), SHOWN_LINES),
               process_quote(buffer_text(&run->process.errors), SHOWN_LINES));
}
