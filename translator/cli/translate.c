#include "cli/translate.h"

#include <stdio.h>

#include "cli/deliver.h"
#include "host/progress.h"
#include "search/prove.h"
#include "solution/stubs.h"
#include "support/pool.h"

// What is wrong with the solution or its proofs is for `verify` to say.
static Status survey(Job *job, const char *folder) {
  Proof *proof = &job->proof;
  proof->diagnostics = NEW(Diagnostics);
  proof_assemble(proof);
  Status status = deliver_check_translation(proof, folder);
  if (!status && !job->options->wants_all) {
    progress_show("Finding what is open in %s", job->options->program);
    status = proof_survey(proof);
  }
  if (!status && proof->diagnostics->error_count) {
    bool is_only_stale = true;
    EACH (Written, written, proof->solution.written)
      is_only_stale =
          is_only_stale && (!written->cause || written->cause->ruling->standing == STANDING_STALE);
    if (!is_only_stale)
      diag_warning(&job->diagnostics, DIAG_OWED, NOWHERE, "%s has errors, which `djinnc verify` shows",
                   proof->solution.file.path);
  }
  proof->diagnostics = &job->diagnostics;
  progress_clear();
  return status;
}

// Without a survey, every obligation is still open.
static PinnedList wanted_stubs(const Proof *proof) {
  PinnedList wanted = {0};
  EACH (Obligation, obligation, proof->obligations)
    if (obligation->pinned && obligation->state != OBLIGATION_PROVED &&
        !solution_find(&proof->solution, obligation->pinned))
      PUSH(wanted, (Pinned *)obligation->pinned);
  return wanted;
}

static Status update_solution(Job *job) {
  const Solution *solution = &job->proof.solution;
  const SolutionFile *file = &solution->file;
  PinnedList wanted = wanted_stubs(&job->proof);
  EditList edits = refresh_headers(solution, &job->diagnostics);
  size_t refreshed = edits.count;
  bool starts_afresh = job->options->is_forced && file->bytes;
  if (wanted.count || starts_afresh)
    PUSH(edits, append_stubs(solution, wanted));
  if (!edits.count)
    return STATUS_SUCCESS;
  const char *backup = starts_afresh ? solution_file_back_up(file, &job->diagnostics) : "";
  if (!backup || !solution_file_edit(file, edits, &job->diagnostics))
    return STATUS_REFUSED;
  if (starts_afresh)
    (void)printf("%s: started afresh; the old one is %s\n", file->path, backup);
  if (refreshed)
    (void)printf("%s: %zu %s brought up to date\n", file->path, refreshed,
                 refreshed == 1 ? "header" : "headers");
  EACH (Pinned, pinned, wanted)
    (void)printf("%s: added a stub for %s\n", file->path, pinned->obligation);
  return STATUS_SUCCESS;
}

Status translate_and_write_stubs(Job *job) {
  const char *folder = job->options->output ? job->options->output : text_format("%s.dafny", job->stem);
  Status status = survey(job, folder);
  status = status ? status : deliver_translation(&job->proof, folder);
  if (status)
    return status;
  (void)printf("%s: translated to %s\n", job->options->program, folder);
  return update_solution(job);
}
