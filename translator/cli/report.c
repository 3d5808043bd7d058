#include "cli/report.h"

#include <stdio.h>
#include <string.h>

#include "system/json.h"

static const char *const state_names[] = {
    [OBLIGATION_PROVED] = "proved",       [OBLIGATION_OPEN] = "open",   [OBLIGATION_FAILED] = "failed",
    [OBLIGATION_TIMED_OUT] = "timed out", [OBLIGATION_STALE] = "stale",
};
enum { STATE_COUNT = sizeof state_names / sizeof *state_names };

static const char *given_text(const Obligation *obligation) {
  return obligation->given.count ? text_format(" (given %s)", text_join(obligation->given, ", ")) : "";
}

static void report_focus(const char *path, const Proof *proof) {
  Strings parts = {0};
  EACH (Obligation, obligation, proof->obligations)
    PUSH(parts,
         text_format("%s: %s%s", obligation->name, state_names[obligation->state], given_text(obligation)));
  (void)printf("%s: not verified, as only a part was checked; %s\n", path, text_join(parts, "; "));
}

void report_summary(const char *path, const Proof *proof, bool is_verified) {
  if (proof->focus) {
    report_focus(path, proof);
    return;
  }
  size_t counts[STATE_COUNT] = {0}, total = proof->obligations.count;
  EACH (Obligation, obligation, proof->obligations)
    counts[obligation->state]++;
  const char *noun = total == 1 ? "obligation" : "obligations";
  if (is_verified)
    (void)printf("%s: verified, %zu %s proved", path, total, noun);
  else if (total)
    (void)printf("%s: not verified, %zu of %zu %s proved", path, counts[OBLIGATION_PROVED], total, noun);
  else
    (void)printf("%s: not verified", path);
  for (size_t state = 0; state < STATE_COUNT; state++)
    if (state != OBLIGATION_PROVED && counts[state])
      (void)printf(", %zu %s", counts[state], state_names[state]);
  (void)putchar('\n');
}

void report_table(const Proof *proof) {
  size_t width = 0;
  EACH (Obligation, obligation, proof->obligations)
    width = strlen(obligation->name) > width ? strlen(obligation->name) : width;
  EACH (Obligation, obligation, proof->obligations) {
    Span span = obligation->span;
    (void)printf("%-9s  %-*s  %s%s\n", state_names[obligation->state], (int)width, obligation->name,
                 span.source ? text_format("%s:%zu", span.source->path, span_line(span)) : "-",
                 given_text(obligation));
  }
}

void report_json(const char *path, const Proof *proof, bool is_verified) {
  cJSON *report = cJSON_CreateObject();
  cJSON_AddStringToObject(report, "program", path);
  cJSON_AddBoolToObject(report, "verified", is_verified);
  if (proof->is_refuted)
    cJSON_AddTrueToObject(report, "refuted");
  cJSON *obligations = cJSON_AddArrayToObject(report, "obligations");
  EACH (Obligation, obligation, proof->obligations) {
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "name", obligation->name);
    cJSON_AddStringToObject(object, "owner", obligation->owner);
    cJSON_AddStringToObject(object, "state", state_names[obligation->state]);
    if (obligation->span.source) {
      cJSON_AddStringToObject(object, "file", obligation->span.source->path);
      cJSON_AddNumberToObject(object, "line", (double)span_line(obligation->span));
    }
    if (obligation->given.count)
      cJSON_AddItemToObject(object, "given",
                            cJSON_CreateStringArray(obligation->given.items, (int)obligation->given.count));
    cJSON_AddItemToArray(obligations, object);
  }
  const char *text = json_finish(report);
  (void)puts(text ? text : "null");
}
