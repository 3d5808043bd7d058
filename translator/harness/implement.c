// `djinnc implement` and `djinnc merge`.
#include <stdio.h>

#include "harness/agent.h"
#include "harness/keep.h"
#include "harness/merge.h"
#include "host/printing.h"
#include "host/progress.h"
#include "support/files.h"
#include "support/pool.h"

enum { USUAL_ROUNDS = 3 };

static Status conclude(const Order *order, const Judgement *judgement, const char *remark) {
  progress_clear();
  if (judgement->status == STATUS_TOOLCHAIN)
    return STATUS_TOOLCHAIN;
  (void)fputs(judgement->messages, stderr);
  if (!specification_is_unchanged(order))
    return STATUS_REFUSED;
  (void)printf("%s: %s%s\n", order->program->sources.items[0]->path, judgement_summary(judgement), remark);
  return judgement->status;
}

static Judgement judge_aloud(const Order *order, Draft draft, JudgeMode mode, const char *whose) {
  progress_show("Proving %s", whose);
  Judgement judgement = judge(order, draft, mode);
  narrate("%s: %s", whose, judgement_summary(&judgement));
  return judgement;
}

// ---- A round

typedef struct {
  Crew crew;
  Judgement best;    // what the user's file holds
  Judgement current; // what the next round starts from
  Stubs stubs;       // of `current`, if it has them
  const char *remarks;
  long round, round_count;
} Progress;

// The obligations of one declaration go to one agent, as its code and its proofs belong together.
static Strings *share_out(const Judgement *judgement, size_t most, size_t *count) {
  Strings *shares = NEW_ARRAY(Strings, most);
  Table share_of = {0};
  EACH (Row, row, judgement->rows) {
    if (row->is_proved)
      continue;
    if (!table_get(&share_of, row->owner))
      table_set(&share_of, row->owner, &shares[share_of.count % most]);
    Strings *share = table_get(&share_of, row->owner);
    PUSH(*share, text_format("- %s: %s\n", row->name, row->state));
  }
  *count = share_of.count == 0 ? 1 : share_of.count < most ? share_of.count : most;
  return shares;
}

static const char *prompt_for(const Progress *progress, Strings share, bool has_colleagues) {
  const Order *order = progress->crew.order;
  const char *program = program_name(order);
  Buffer prompt = {0};
  buffer_printf(
      &prompt,
      "%s, in this directory, is a Djinnlang specification. Write its solution, in Dafny, in %s, so that "
      "`djinnc verify %s` succeeds.\n\n"
      "Read docs/guide.md first. Edit only the solution: nothing else is taken back, and it is checked "
      "afresh "
      "against the original specification. Keep what is proved already. Save the file as you go, since you "
      "may be stopped at any time. Prefer code that is fast enough for real inputs.\n\n"
      "This is round %ld of %ld. %s\n",
      program, path_name(order->solution->path), program, progress->round, progress->round_count,
      progress->remarks);
  if (share.count)
    buffer_printf(&prompt, "%s\n%s\n",
                  has_colleagues
                      ? "These obligations are yours. Other agents have the rest, so leave those alone:"
                      : "These obligations are not proved:",
                  text_join(share, ""));
  buffer_printf(&prompt, "The last check said:\n\n%s", messages_for_prompt(progress->current.messages));
  return prompt.data;
}

// Takes the attempt as the next starting point, and as the user's solution if it is the best so far.
static Status adopt(Progress *progress, Judgement attempt) {
  if (attempt.status == STATUS_TOOLCHAIN)
    return STATUS_TOOLCHAIN;
  progress->current = attempt;
  if (!judgement_is_better(&attempt, &progress->best))
    return STATUS_SUCCESS;
  progress->best = attempt;
  return keep_solution(progress->crew.order, attempt.draft) ? STATUS_SUCCESS : STATUS_REFUSED;
}

static Status take_work(Progress *progress, const Shift *shifts, size_t count) {
  const Order *order = progress->crew.order;
  Judgement *copies = NEW_ARRAY(Judgement, count + 1);
  size_t copy_count = 0;
  copies[copy_count++] = progress->current;
  Status status = STATUS_SUCCESS;
  for (size_t i = 0; i < count && !status && progress->best.status; i++) {
    if (draft_equal(shifts[i].result, shifts[i].given))
      continue;
    copies[copy_count] =
        judge_aloud(order, shifts[i].result, JUDGE_AFRESH, text_format("%s's solution", shifts[i].name));
    status = adopt(progress, copies[copy_count++]);
  }
  if (status || !progress->best.status || copy_count == 1)
    return status;
  progress->stubs.draft = count == 1 ? progress->current.draft : (Draft){0};
  if (count > 1)
    status = adopt(progress,
                   judge_aloud(order, merge_drafts(copies, copy_count), JUDGE_AFRESH, "the merged solution"));
  if (count > 1 && judgement_is_better(&progress->best, &progress->current))
    progress->current = progress->best;
  return status;
}

static Status run_round(Progress *progress) {
  const Order *order = progress->crew.order;
  if (!progress->stubs.draft.bytes) {
    progress_show("Writing stubs");
    progress->stubs = judge_translate(order, progress->current.draft, true);
  }
  size_t count, started = 0;
  Strings *shares = share_out(&progress->current, order->jobs ? (size_t)order->jobs : 1, &count);
  Shift *shifts = NEW_ARRAY(Shift, count);
  for (; started < count; started++) {
    Shift *shift = &shifts[started];
    if (!shift_start(shift, &progress->crew, started + 1, progress->round, progress->stubs,
                     prompt_for(progress, shares[started], count > 1)))
      break;
    narrate("round %ld of %ld: %s has %zu to prove, and logs to %s", progress->round, progress->round_count,
            shift->name, shares[started].count, shift->log);
  }
  bool can_go_on = started == count;
  progress->remarks = "";
  for (size_t i = 0; i < started; i++) {
    progress_show("Waiting for %s", shifts[i].name);
    shift_finish(&shifts[i]);
    progress->remarks = *shifts[i].remarks ? shifts[i].remarks : progress->remarks;
    can_go_on = can_go_on && !shifts[i].is_unusable;
  }
  Status status = take_work(progress, shifts, started);
  return status || can_go_on ? status : STATUS_TOOLCHAIN;
}

// ---- The commands

Status harness_implement(const Order *order) {
  double start = process_clock();
  progress_show("Proving %s", program_name(order));
  Progress progress = {.best = judge(order, users_solution(order), JUDGE_WITH_CACHE),
                       .remarks = "",
                       .round_count = order->rounds ? order->rounds : USUAL_ROUNDS};
  if (progress.best.status != STATUS_REFUSED)
    return conclude(order, &progress.best, "; no agent is needed");
  if (progress.best.is_refuted)
    return conclude(order, &progress.best, "; the specification is wrong, so no agent was started");
  progress.current = progress.best;
  Status status = crew_open(&progress.crew, order, start);
  if (status)
    return status;
  while (!status && progress.best.status && progress.round++ < progress.round_count &&
         crew_has_time(&progress.crew))
    status = run_round(&progress);
  // The errors that help are those of the last attempt, which may not have been kept.
  progress.best.messages = progress.current.messages;
  status = status ? status : conclude(order, &progress.best, "");
  crew_close(&progress.crew, status == STATUS_SUCCESS);
  return status;
}

Status harness_merge(const Order *order) {
  size_t count = order->copies.count + 1;
  Judgement *copies = NEW_ARRAY(Judgement, count);
  Diagnostics diagnostics = {0};
  copies[0].draft = users_solution(order);
  for (size_t i = 1; i < count; i++) {
    SolutionFile file;
    if (solution_file_read(&file, order->copies.items[i - 1], &diagnostics) && !file.bytes)
      diag_error(&diagnostics, DIAG_OTHER, NOWHERE, "cannot read `%s`: there is no such file", file.path);
    (void)solution_file_decode(&file, &diagnostics);
    copies[i].draft = (Draft){file.bytes, file.length};
  }
  diag_flush(&diagnostics, stderr);
  if (diagnostics.error_count)
    return STATUS_REFUSED;
  for (size_t i = 0; i < count; i++) {
    if (i == 0 && !copies[0].draft.bytes)
      continue;
    copies[i] = judge_aloud(order, copies[i].draft, JUDGE_WITH_CACHE,
                            i ? order->copies.items[i - 1] : order->solution->path);
    if (copies[i].status == STATUS_TOOLCHAIN)
      return STATUS_TOOLCHAIN;
  }
  progress_show("Proving the merged solution");
  Judgement merged = judge(order, merge_drafts(copies, count), JUDGE_WITH_CACHE);
  if (merged.status == STATUS_TOOLCHAIN)
    return STATUS_TOOLCHAIN;
  if (copies[0].draft.bytes && judgement_is_better(&copies[0], &merged))
    return conclude(order, &merged, "; that is less than before, so the solution is left as it was");
  return keep_solution(order, merged.draft) ? conclude(order, &merged, "") : STATUS_REFUSED;
}
