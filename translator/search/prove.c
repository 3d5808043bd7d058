#include "search/prove.h"

#include "explain/clashes.h"
#include "explain/failures.h"
#include "explain/guards.h"
#include "explain/obligations.h"
#include "explain/races.h"
#include "explain/slips.h"
#include "explain/solution_errors.h"
#include "explain/type_errors.h"
#include "host/limits.h"
#include "host/progress.h"
#include "search/focus.h"
#include "search/offer.h"
#include "search/rounds.h"

static Prover prover_for(const Proof *proof) {
  Prover prover = {proof->toolchain, proof->directory, .seconds = solver_seconds(),
                   .watch = progress_follow_dafny};
  solvers_relay(&prover, solvers_allowed());
  return prover;
}

// ---- Before Dafny proves anything

Status proof_check_types(Proof *proof) {
  Specification *spec = &proof->spec;
  Prover prover = prover_for(proof);
  Status status = specification_type(spec, &prover, proof->diagnostics);
  report_broken_run(&spec->probe);
  if (status == STATUS_TOOLCHAIN)
    return status;
  EACH (DafnyMessage, message, spec->probe.messages)
    explain_type_error(spec->probe_files, message, proof->diagnostics);
  if (spec->probe_files.count && spec->probe.outcome == DAFNY_ACCEPTED)
    report_slips(spec->program, proof->diagnostics);
  return status;
}

Status proof_translate(Proof *proof) {
  if (!specification_lower(&proof->spec, proof->diagnostics))
    return STATUS_REFUSED;
  proof->defaults = defaults_plan(&proof->spec);
  offer_make(proof);
  report_clashes(proof->spec.program, proof->files, proof->diagnostics);
  if (proof->diagnostics->error_count)
    return STATUS_REFUSED;
  EACH (DafnyFile, file, proof->files)
    pin_headers(&file->out, &proof->solution.pinned);
  obligations_list(proof);
  return STATUS_SUCCESS;
}

void proof_assemble(Proof *proof) {
  if (!proof->solution.file.pieces.count)
    return;
  Reserved reserved = reserve_names_in(proof->files);
  solution_judge(&proof->solution, &reserved, proof->diagnostics);
  obligations_add_solution(proof);
  // What the generated text uses depends on what is filled, so circles are looked for last.
  do
    offer_make(proof);
  while (solution_leave_out_circles(&proof->solution, proof->files, proof->diagnostics));
}

Status proof_focus(Proof *proof, Strings names) {
  proof->focus = focus_on(proof, names);
  return proof->focus ? STATUS_SUCCESS : STATUS_USAGE;
}

// ---- The verdict

// One ill-typed declaration stops Dafny, so each is left out and the rest are tried again. Dafny may find
// only one in a run.
static Round run_dafny(Proof *proof) {
  enum { MOST_TRIES = 10 };
  for (int tries = 1;; tries++) {
    Round round = verify_in_rounds(proof, prover_for(proof));
    report_broken_run(&round.run);
    if (round.run.outcome != DAFNY_ILL_TYPED || !leave_out_ill_typed(proof, round) || tries == MOST_TRIES)
      return round;
    offer_make(proof);
  }
}

Status proof_survey(Proof *proof) {
  Round round = run_dafny(proof);
  if (round.run.outcome == DAFNY_BROKEN)
    return STATUS_TOOLCHAIN;
  obligations_settle(proof, round);
  return STATUS_SUCCESS;
}

static void explain(Proof *proof, Round round) {
  DafnyRun rest = round.run;
  rest.messages.count = rest.messages.capacity = 0;
  EACH (DafnyMessage, message, round.run.messages) {
    Place place = place_of(round.files, message);
    if (round.run.outcome == DAFNY_UNPROVED && !focus_covers(proof->focus, place.owner))
      continue;
    if (place.is_solution)
      report_in_solution(proof, round, message);
    else if (!is_stand_in(proof, place.owner))
      PUSH(rest.messages, message);
  }
  if (round.run.outcome != DAFNY_ACCEPTED)
    report_failures(proof, round.files, &rest);
  note_races(proof->spec.program, proof->diagnostics);
  note_unguarded_constraints(proof->spec.program, proof->diagnostics);
  report_open_obligations(proof);
}

Status proof_verify(Proof *proof) {
  Round round = run_dafny(proof);
  if (round.run.outcome == DAFNY_BROKEN)
    return STATUS_TOOLCHAIN;
  obligations_settle(proof, round);
  bool is_proved = true;
  EACH (Obligation, obligation, proof->obligations)
    is_proved = is_proved && obligation->state == OBLIGATION_PROVED;
  if (proof->focus && is_proved)
    return STATUS_REFUSED;
  if (proof->verdict.is_yes && is_proved && !proof->diagnostics->error_count)
    return STATUS_SUCCESS;
  explain(proof, round);
  if (!proof->diagnostics->error_count)
    diag_error(proof->diagnostics, DIAG_OTHER, NOWHERE,
               "Dafny did not accept the program, and gave no reason");
  return STATUS_REFUSED;
}
