// `djinnc optimize`. The user's file changes only for a solution that is proved and faster.
#include <stdio.h>

#include "harness/agent.h"
#include "harness/keep.h"
#include "harness/timing.h"
#include "host/progress.h"
#include "support/files.h"

typedef struct {
  Crew crew;
  Judgement best;
  Stubs stubs;
  const double *usual; // the seconds that each workload took at first
  const char *feedback;
  long round, round_count;
  size_t gain_count;
} Climb;

static const char *prompt_for(const Climb *climb) {
  const Order *order = climb->crew.order;
  const char *program = program_name(order);
  Buffer prompt = {0};
  buffer_printf(
      &prompt,
      "%s, in this directory, is a Djinnlang specification, and it is proved. Make the program faster by "
      "editing its solution, %s, so that `djinnc verify %s` still succeeds.\n\n"
      "Read docs/guide.md first, above all on what is fast. To replace code that djinnc wrote itself, get "
      "stubs "
      "from `djinnc translate %s --all`. Edit only the solution: nothing else is taken back. It is kept only "
      "if "
      "it is proved afresh, is faster by more than the noise, and slows no workload down.\n\n"
      "The workloads are these shell commands, in which DJINN_PROGRAM is the executable from the `%s` "
      "backend. "
      "They run in the user's own directory, so make inputs of your own to try with `djinnc run`.\n\n",
      program, path_name(order->solution->path), program, program, order->backend ? order->backend : "c");
  for (size_t i = 0; i < order->workloads.count; i++)
    buffer_printf(&prompt, "- %s\n  (%.3f seconds at first)\n", order->workloads.items[i], climb->usual[i]);
  buffer_printf(&prompt, "\nThis is round %ld of %ld. %s", climb->round, climb->round_count, climb->feedback);
  return prompt.data;
}

static void reject(Climb *climb, const Shift *shift, const char *reason, const char *messages) {
  const char *name = text_format("rejected-%ld.dfy", climb->round);
  (void)file_write(path_join(shift->mirror.folder, name), shift->result.bytes, shift->result.length, 0666);
  narrate("the change is not kept: %s", reason);
  climb->feedback = text_format("%sThe last change has been undone, and is in %s: %s\n\n%s", shift->remarks,
                                name, reason, messages_for_prompt(messages));
}

static Status run_round(Climb *climb) {
  const Order *order = climb->crew.order;
  Shift shift;
  climb->stubs.draft = climb->best.draft;
  if (!shift_start(&shift, &climb->crew, 1, climb->round, climb->stubs, prompt_for(climb)))
    return STATUS_TOOLCHAIN;
  narrate("round %ld of %ld: the agent logs to %s", climb->round, climb->round_count, shift.log);
  progress_show("Waiting for the agent");
  shift_finish(&shift);
  climb->feedback = shift.remarks;
  if (draft_equal(shift.result, shift.given))
    return shift.is_unusable ? STATUS_TOOLCHAIN : STATUS_SUCCESS;

  progress_show("Proving and compiling the agent's solution");
  Judgement attempt = judge_and_build(order, shift.result, JUDGE_AFRESH);
  if (attempt.status) {
    reject(climb, &shift, "it does not verify and compile", attempt.messages);
    return STATUS_SUCCESS;
  }
  progress_show("Timing it");
  Race race = timing_race(order, climb->best.executable, attempt.executable, climb->usual);
  if (!race.is_faster) {
    reject(climb, &shift, race.account, "");
    return STATUS_SUCCESS;
  }
  narrate("the change is kept: %s", race.account);
  climb->feedback = text_format("%sThe last change was kept: %s\n", shift.remarks, race.account);
  climb->best = attempt;
  climb->gain_count++;
  return keep_solution(order, attempt.draft) ? STATUS_SUCCESS : STATUS_REFUSED;
}

Status harness_optimize(const Order *order) {
  double start = process_clock();
  progress_show("Proving and compiling %s", program_name(order));
  Climb climb = {.best = judge_and_build(order, users_solution(order), JUDGE_WITH_CACHE),
                 .feedback = "",
                 .round_count = order->rounds ? order->rounds : 1};
  progress_clear();
  if (climb.best.status == STATUS_REFUSED)
    report_error(
        "only a program that verifies and compiles can be optimized; `djinnc implement` may help\n%s",
        climb.best.messages);
  if (climb.best.status)
    return climb.best.status;
  progress_show("Trying the workloads");
  climb.usual = timing_try(order, climb.best.executable);
  Status status = climb.usual ? crew_open(&climb.crew, order, start) : STATUS_USAGE;
  if (status)
    return status;
  progress_show("Translating %s", program_name(order));
  climb.stubs = judge_translate(order, climb.best.draft, false);
  while (!status && climb.round++ < climb.round_count && crew_has_time(&climb.crew))
    status = run_round(&climb);
  crew_close(&climb.crew, !status && climb.gain_count == (size_t)climb.round_count);
  if (!status && !specification_is_unchanged(order))
    return STATUS_REFUSED;
  if (!status)
    (void)printf("%s: verified, and %s\n", order->program->sources.items[0]->path,
                 climb.gain_count ? text_format("%s is faster", order->solution->path) : "left as it was");
  return status;
}
