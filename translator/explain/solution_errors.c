#include "explain/solution_errors.h"

#include <stdint.h>

#include "explain/message.h"
#include "explain/obligations.h"
#include "lower/names.h"

// ---- Dafny's messages

static const char *owed_here(const Proof *proof, const Written *written) {
  const Pinned *pinned = written->ruling->pinned;
  return pinned                          ? pinned->obligation
         : *written->ruling->piece->name ? written->ruling->piece->name
                                         : solution_name(&proof->solution);
}

static void add_related(Diagnostic *error, DafnyFileList files, const DafnyMessage *message, Span *last) {
  EACH (DafnyMessage, related, message->related) {
    Span span = place_of(files, related).span;
    if (span.source && (span.source != last->source || span.start != last->start))
      diag_note(error, span, "%s", dafny_says(related));
    *last = span;
    add_related(error, files, related, last);
  }
}

static bool is_needed(const Solution *solution, const Written *written) {
  EACH (Written, other, solution->written) {
    WrittenList reached = other->ruling->pinned ? written_with_helpers(other) : (WrittenList){0};
    if (HAS(reached, written))
      return true;
  }
  return false;
}

void report_in_solution(const Proof *proof, Round round, const DafnyMessage *message) {
  Span span = place_of(round.files, message).span;
  const Written *written = solution_written_at(&proof->solution, span);
  if (is_time_out(message)) {
    report_time_out(message, span, owed_here(proof, written), "smaller lemmas", proof->diagnostics);
    return;
  }
  Diagnostic *error = diag_error(proof->diagnostics, DIAG_OTHER, span, "%s", in_dafny_terms(message));
  add_related(error, round.files, message, &span);
  if (message->severity == SEVERITY_WARNING)
    diag_note(error, NOWHERE,
              "Dafny only warns of this, but no warning is let pass: some mark a missing proof");
  if (what_is_said(message) == SAID_UNDECLARED && !is_needed(&proof->solution, written))
    diag_note(error, NOWHERE,
              "`%s` is no obligation, and none uses it; if an earlier specification left it, comment it out",
              owed_here(proof, written));
}

bool leave_out_ill_typed(const Proof *proof, Round round) {
  bool any = false;
  EACH (DafnyMessage, message, round.run.messages) {
    Place place = place_of(round.files, message);
    if (!place.is_solution)
      continue;
    report_in_solution(proof, round, message);
    solution_leave_out(solution_written_at(&proof->solution, place.span));
    any = true;
  }
  return any;
}

// ---- Open obligations

static bool has_error_in(const Proof *proof, const Decl *decl) {
  Span extent = (decl->chooser ? decl->chooser : decl)->span;
  extent.end = SIZE_MAX;
  EACH (Decl, other, proof->spec.program->decls)
    if (!other->chooser && other->span.source == extent.source && extent.start < other->span.start &&
        other->span.start < extent.end)
      extent.end = other->span.start;
  EACH (Diagnostic, error, proof->diagnostics->list)
    if (error->severity == SEVERITY_ERROR && error->span.source == extent.source &&
        extent.start <= error->span.start && error->span.start < extent.end)
      return true;
  return false;
}

static void report_owed_by(const Proof *proof, const Decl *decl) {
  Strings names = {0};
  const Obligation *first = NULL;
  EACH (Obligation, obligation, proof->obligations) {
    if (obligation->decl != decl || !obligation->is_owed)
      continue;
    first = first ? first : obligation;
    PUSH(names, obligation->name);
  }
  if (!first || has_error_in(proof, decl))
    return;
  Diagnostic *error = diag_error(
      proof->diagnostics, DIAG_OWED, first->span, "`%s` %s open: djinnc has no working default for %s",
      text_join(names, "`, `"), names.count > 1 ? "are" : "is", names.count > 1 ? "them" : "it");
  const Obligation *code = obligation_named(proof, name_of_obligation(proof->spec.program, decl, ""));
  if (code && code->is_written &&
      strings_contain(names, name_of_obligation(proof->spec.program, decl, "_implementation_is_correct")))
    diag_note(error, solution_find(&proof->solution, code->pinned)->ruling->piece->span,
              "Dafny cannot show unaided that this code meets the lines: it is wrong, or needs a proof");
  const Written *stub = solution_find(&proof->solution, first->pinned);
  if (stub)
    diag_note(error, stub->ruling->piece->span, "fill this stub");
  else
    diag_note(error, NOWHERE, "run `djinnc translate`, and fill the stub that it adds to %s",
              proof->solution.file.path);
}

void report_open_obligations(const Proof *proof) {
  EACH (Decl, decl, proof->spec.program->decls)
    report_owed_by(proof, decl);
}
