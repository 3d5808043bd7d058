#include "search/prove.h"

#include <string.h>

#include "check/check.h"
#include "check/prelude.h"
#include "explain/clashes.h"
#include "explain/failures.h"
#include "explain/guards.h"
#include "explain/obligations.h"
#include "explain/races.h"
#include "explain/slips.h"
#include "explain/solution_errors.h"
#include "explain/type_errors.h"
#include "host/progress.h"
#include "lower/unsupported.h"
#include "search/focus.h"
#include "search/rounds.h"
#include "specification/contests.h"
#include "support/files.h"
#include "support/pool.h"
#include "syntax/load.h"

// ---- Types

static bool answer_questions(const Out *probe, const DafnyRun *run) {
  size_t at = 0;
  EACH (Question, question, probe->questions) {
    while (at < run->types.count && run->types.items[at]->offset < question->offset)
      at++;
    if (at == run->types.count || run->types.items[at]->offset != question->offset) {
      report_error("Dafny's plugin gave no type for `%.40s`", probe->text.data + question->offset);
      return false;
    }
    const DafnyType *type = run->types.items[at];
    *question->answer = MAKE(Inferred, type->type, type->base_type, type->is_integer);
  }
  return true;
}

static Status check_types(Proof *proof) {
  Diagnostics *diagnostics = proof->diagnostics;
  report_unsupported_patterns(proof->program, diagnostics);
  proof->lowering = lowering_begin(proof->program, diagnostics);
  if (diagnostics->error_count)
    return STATUS_REFUSED;
  proof->effects = lowering_all_effects(proof->lowering);
  DafnyFileList files = lowering_probe_files(proof->lowering);
  if (!files_write(files, proof->directory))
    return STATUS_TOOLCHAIN;
  DafnyRun run = dafny_resolve(proof->toolchain, proof->directory, files_to_verify(files));
  if (run.verdict == DAFNY_BROKEN)
    return STATUS_TOOLCHAIN;
  EACH (DafnyMessage, message, run.messages)
    explain_type_error(files, message, diagnostics);
  if (run.verdict != DAFNY_ACCEPTED)
    return STATUS_REFUSED;
  if (!answer_questions(&files.items[0]->out, &run))
    return STATUS_TOOLCHAIN;
  report_slips(proof->program, diagnostics);
  return diagnostics->error_count ? STATUS_REFUSED : STATUS_SUCCESS;
}

Status proof_check_types(Proof *proof) {
  if (!proof->program->contests.count)
    return check_types(proof);
  const Diagnostics earlier = *proof->diagnostics;
  Status status;
  do {
    *proof->diagnostics = earlier;
    proof->program = program_parse_again(proof->program);
    status = check_program(proof->program, proof->diagnostics) ? check_types(proof) : STATUS_REFUSED;
  } while (status != STATUS_TOOLCHAIN && contests_revise(proof->program, proof->diagnostics));
  return status;
}

// ---- Files

Status proof_translate(Proof *proof) {
  report_unsupported(proof->program, proof->diagnostics);
  if (!proof->diagnostics->error_count)
    lowering_finish(proof->lowering);
  if (proof->diagnostics->error_count)
    return STATUS_REFUSED;
  proof->lowering->files = lowering_files(proof->lowering);
  report_clashes(proof->lowering);
  if (proof->diagnostics->error_count)
    return STATUS_REFUSED;
  EACH (DafnyFile, file, proof->lowering->files)
    solution_pin(&proof->solution, &file->out);
  obligations_list(proof);
  return STATUS_SUCCESS;
}

// Makes the files again, with what is left of the solution.
static Status write_files(Proof *proof) {
  Lowering *lowering = proof->lowering;
  if (proof->solution.written.count) {
    lowering->filled = (Strings){0};
    lowering->solution = solution_spell(&proof->solution, &lowering->filled);
    lowering->files = lowering_files(lowering);
  }
  if (!files_write(lowering->files, proof->directory))
    return STATUS_TOOLCHAIN;
  proof->written = (Strings){0};
  EACH (DafnyFile, file, lowering->files)
    PUSH(proof->written, file->path);
  proof->roots = files_to_verify(lowering->files);
  return STATUS_SUCCESS;
}

static SourceList trusted_texts(const Lowering *lowering) {
  SourceList texts = {0};
  EACH (DafnyFile, file, lowering->files)
    if (!file->is_solution)
      PUSH(texts, source_new(file->name, buffer_text(&file->out.text), file->out.text.length));
  return texts;
}

Status proof_assemble(Proof *proof) {
  if (proof->solution.file.pieces.count) {
    Reserved reserved = reserve_names(trusted_texts(proof->lowering),
                                      source_new("prelude", djinn_prelude_text, strlen(djinn_prelude_text)));
    solution_judge(&proof->solution, &reserved, proof->diagnostics);
    obligations_add_solution(proof);
  }
  // What the generated text uses depends on what is filled, so circles are looked for last.
  Status status = write_files(proof);
  while (!status && proof->lowering->solution &&
         solution_leave_out_circles(&proof->solution, trusted_texts(proof->lowering), proof->diagnostics))
    status = write_files(proof);
  return status;
}

Status proof_focus(Proof *proof, Strings names) {
  proof->lowering->focus = proof->focus = focus_on(proof, names);
  return proof->focus ? STATUS_SUCCESS : STATUS_USAGE;
}

// ---- The verdict

// One ill-typed declaration stops Dafny, so each is left out and the rest are tried again. Dafny may find
// only one in a run.
static Verdict run_dafny(Proof *proof) {
  enum { MOST_TRIES = 10 };
  for (int tries = 1;; tries++) {
    Verdict verdict = verify_in_rounds(proof->lowering, proof->toolchain, proof->directory);
    if (verdict.run.verdict != DAFNY_ILL_TYPED || !leave_out_ill_typed(proof, verdict) || tries == MOST_TRIES)
      return verdict;
    if (write_files(proof))
      return (Verdict){.run.verdict = DAFNY_BROKEN};
  }
}

Status proof_survey(Proof *proof) {
  Verdict verdict = run_dafny(proof);
  if (verdict.run.verdict == DAFNY_BROKEN)
    return STATUS_TOOLCHAIN;
  obligations_settle(proof, verdict);
  return STATUS_SUCCESS;
}

static void explain(Proof *proof, Verdict verdict) {
  DafnyRun rest = verdict.run;
  rest.messages.count = rest.messages.capacity = 0;
  EACH (DafnyMessage, message, verdict.run.messages) {
    Place place = place_of(verdict.files, message);
    if (verdict.run.verdict == DAFNY_UNPROVED && !focus_covers(proof->focus, place.owner))
      continue;
    if (place.is_solution)
      report_in_solution(proof, verdict, message);
    else if (!is_stand_in(proof, place.owner))
      PUSH(rest.messages, message);
  }
  if (verdict.run.verdict != DAFNY_ACCEPTED)
    report_failures(proof, verdict.files, &rest);
  note_races(proof->lowering, proof->diagnostics);
  note_unguarded_constraints(proof->program, proof->diagnostics);
  report_open_obligations(proof);
}

Status proof_verify(Proof *proof) {
  Verdict verdict = run_dafny(proof);
  if (verdict.run.verdict == DAFNY_BROKEN)
    return STATUS_TOOLCHAIN;
  obligations_settle(proof, verdict);
  bool is_proved = true;
  EACH (Obligation, obligation, proof->obligations)
    is_proved = is_proved && obligation->state == OBLIGATION_PROVED;
  if (proof->focus && is_proved)
    return STATUS_REFUSED;
  if (is_proved && verdict.run.verdict == DAFNY_ACCEPTED && !proof->diagnostics->error_count) {
    EACH (const char, product, verdict.run.products)
      PUSH(proof->written, product);
    return STATUS_SUCCESS;
  }
  explain(proof, verdict);
  if (!proof->diagnostics->error_count)
    diag_error(proof->diagnostics, NOWHERE, "Dafny did not accept the program, and gave no reason");
  return STATUS_REFUSED;
}
