// Has djinnc try a draft, in a folder and with a cache that are made afresh each time.
#ifndef DJINN_HARNESS_JUDGE_H
#define DJINN_HARNESS_JUDGE_H

#include "harness/mirror.h"

typedef struct {
  const char *name, *owner, *state;
  bool is_proved;
} Row;

typedef struct {
  Draft draft;
  Status status;        // STATUS_TOOLCHAIN has been reported
  const char *messages; // djinnc's errors
  LIST_OF(Row) rows;    // the obligations; none if the draft does not parse
  size_t proved_count;
  bool helpers_are_proved, is_refuted;
  Draft executable; // from judge_and_build, which gives no rows
} Judgement;

// Before any agent has run, the user's cache may spare the work.
typedef enum { JUDGE_AFRESH, JUDGE_WITH_CACHE } JudgeMode;

Judgement judge(const Order *order, Draft draft, JudgeMode mode);
Judgement judge_and_build(const Order *order, Draft draft, JudgeMode mode);

bool judgement_is_better(const Judgement *a, const Judgement *b);
const char *judgement_summary(const Judgement *judgement); // "not verified, 3 of 5 obligations proved"

// What `translate` makes of a draft.
typedef struct {
  Draft draft;
  SourceList files; // their paths are from the program's folder
} Stubs;
Stubs judge_translate(const Order *order, Draft draft, bool wants_stubs);

#endif
