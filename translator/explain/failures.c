#include "explain/failures.h"

#include "explain/claims.h"
#include "explain/obligations.h"
#include "explain/type_errors.h"
#include "lower/names.h"
#include "lower/walk.h"
#include "refute/missing_fact.h"
#include "support/pool.h"

// What there is to say of one declaration, or of the program outside them all.
typedef struct {
  const Decl *decl;
  Diagnostics precise;         // errors that name a cause in the source
  LIST_OF(DafnyMessage) vague; // failures that do not
  LIST_OF(Diagnostic) shown;   // the errors that have a concrete case
} Report;

typedef struct {
  Proof *proof;
  DafnyFileList files;
  LIST_OF(Report) reports;
} Reports;

// The func that stands for a proc's choice is no declaration of the user's.
static const Decl *written_decl(const Decl *decl) {
  return decl && decl->chooser ? decl->chooser : decl;
}

static Report *report_for(Reports *all, const Decl *decl) {
  decl = written_decl(decl);
  EACH (Report, report, all->reports)
    if (report->decl == decl)
      return report;
  PUSH(all->reports, MAKE(Report, .decl = decl));
  return LAST(all->reports);
}

// An undefined operation makes the claims around it fail too, so it is explained first.
static void sort_messages(Reports *all, const DafnyRun *run) {
  for (int wants_claims = 0; wants_claims < 2; wants_claims++) {
    EACH (DafnyMessage, message, run->messages) {
      Place place = place_of(all->files, message);
      if (is_assertion(message) != wants_claims || (place.owner && place.owner->is_open) ||
          place_find(place, is_guess))
        continue;
      Report *report = report_for(all, place.owner ? place.owner->decl : NULL);
      if (!explain_failure(all->files, message, &report->precise))
        PUSH(report->vague, message);
    }
  }
}

// ---- Concrete cases

// Whether a finding of this kind could be the reason for the error.
static bool is_on_topic(const Diagnostic *error, DiagKind kind) {
  if (kind == DIAG_NO_RESULT)
    return error->kind == DIAG_CONSTRAINT || error->kind == DIAG_LENGTH || error->kind == DIAG_FIT;
  if (kind == DIAG_TWO_RESULTS)
    return error->kind == DIAG_UNFIXED;
  return error->kind == kind || (kind == DIAG_REQUIRES && error->kind == DIAG_START);
}

static bool contains(Span outer, Span inner) {
  return outer.source && outer.source == inner.source && outer.start <= inner.start && inner.end <= outer.end;
}

typedef struct {
  Span head, inner;
  bool is_found;
} Nesting;

static void note_inner(Expr *expr, void *context) {
  Nesting *nesting = context;
  nesting->is_found |= contains(expr->span, nesting->inner);
}

static void note_head(Stmt *line, void *context) {
  Nesting *nesting = context;
  if (line->is_constraint && contains(nesting->head, line->span))
    walk_stmt(line, (Visitor){.expr = note_inner, .context = nesting});
}

// Whether `inner` lies under the `if`, `match` or `for` at `head`.
static bool line_holds(const Decl *decl, Span head, Span inner) {
  Nesting nesting = {head, inner, false};
  walk_decl(decl, (Visitor){.stmt = note_head, .context = &nesting});
  return nesting.is_found;
}

static bool is_about_results(DiagKind kind) {
  return kind == DIAG_NO_RESULT || kind == DIAG_TWO_RESULTS;
}

// A claim fails as a whole, however small the part that is false, and so does a block of constraints. But two
// operations of one kind, one inside the other, are not the same.
static Diagnostic *error_borne_out(const Report *report, const Finding *finding) {
  const Diagnostic *found = &finding->error;
  bool is_at_gap = finding->kind == DIAG_TWO_RESULTS && found->notes.count;
  Span span = is_at_gap ? found->notes.items[0]->span : found->span;
  bool may_nest = finding->kind >= DIAG_FIT && finding->kind != DIAG_REQUIRES;
  for (int is_loose = 0; is_loose < 2; is_loose++) {
    EACH (Diagnostic, error, report->precise.list) {
      bool is_around = contains(error->span, span), is_inside = contains(span, error->span);
      bool heads_block = finding->kind == DIAG_CONSTRAINT && line_holds(report->decl, error->span, span);
      bool is_there =
          !is_loose ? is_around && is_inside
                    : ((may_nest || finding->kind == DIAG_CASE) && (is_around || is_inside)) || heads_block;
      if (is_there && is_on_topic(error, finding->kind) && !HAS(report->shown, error))
        return error;
    }
  }
  return NULL;
}

static void add_finding(Report *report, const Finding *finding, bool may_stand_alone) {
  const Diagnostic *found = &finding->error;
  Diagnostic *error = error_borne_out(report, finding);
  if (!error && !may_stand_alone)
    return;
  bool has_own_advice = error && finding->kind == DIAG_TWO_RESULTS;
  if (!error)
    error = diag_error(&report->precise, found->kind, found->span, "%s", found->message);
  else if (is_about_results(finding->kind))
    diag_note(error, NOWHERE, "%s", found->message);
  EACH (Diagnostic, note, found->notes)
    if (!has_own_advice)
      PUSH(error->notes, note);
  PUSH(report->shown, error);
}

static bool is_unproved(const Proof *proof, const Decl *decl, const char *suffix) {
  const Obligation *obligation =
      obligation_named(proof, name_of_obligation(proof->spec.program, decl, suffix));
  return obligation && obligation->state != OBLIGATION_PROVED;
}

static bool has_unproved(const Proof *proof, const Decl *decl) {
  EACH (Obligation, obligation, proof->obligations)
    if (written_decl(obligation->decl) == decl && obligation->state != OBLIGATION_PROVED)
      return true;
  return false;
}

static Doubts doubts_about(const Proof *proof, const Report *report) {
  const Decl *func = report->decl;
  Doubts doubts = {.two_results = is_unproved(proof, func, "_is_unambiguous")};
  doubts.no_result = (func->kind == DECL_FUNC || func->is_total) &&
                     (is_unproved(proof, func, "_exists") || is_unproved(proof, func, "") ||
                      is_unproved(proof, func, "_implementation_is_correct"));
  for (size_t i = 0; i < func->ensures.count; i++)
    if (is_unproved(proof, func, text_format("_ensures_%zu", i + 1)))
      PUSH(doubts.ensures, func->ensures.items[i]);
  EACH (Expr, clause, func->requires)
    EACH (Diagnostic, error, report->precise.list)
  doubts.requires |= contains(clause->span, error->span);
  return doubts;
}

// Where no input goes wrong, Dafny may only lack a fact.
static void suggest_facts(World *world, const Report *report) {
  EACH (Diagnostic, error, report->precise.list) {
    for (DiagKind kind = DIAG_INDEX; kind <= DIAG_REQUIRES; kind++) {
      const char *fact =
          is_on_topic(error, kind) ? missing_fact(world, report->decl, kind, error->span) : NULL;
      if (fact)
        diag_note(error, NOWHERE,
                  "no small input goes wrong here. If none can, say so beside this line with `%s`, which "
                  "is then proved like any other",
                  fact);
    }
  }
}

static void look_for_cases(const Proof *proof, World *world, Report *report) {
  bool is_proc = report->decl->kind == DECL_PROC;
  Refutation refutation = is_proc ? refute_proc(world, report->decl)
                                  : refute_func(world, report->decl, doubts_about(proof, report));
  // Dafny is precise about a proc, unless it runs out of time or the proc makes a choice.
  bool may_stand_alone = !is_proc || !report->precise.list.count;
  EACH (Finding, finding, refutation.findings)
    add_finding(report, finding, may_stand_alone);
  if (!is_proc && !refutation.findings.count && refutation.inputs_passed)
    suggest_facts(world, report);
}

static void refute_unproved(Reports *all) {
  const Proof *proof = all->proof;
  World *world = world_new(proof->spec.program);
  EACH (Decl, decl, proof->spec.program->decls)
    if (decl->body && decl->kind != DECL_PROC && !decl->chooser && !proof->focus &&
        !doubts_about(proof, report_for(all, decl)).ensures.count)
      PUSH(world->promised, decl);
  EACH (Decl, decl, proof->spec.program->decls)
    if (decl->body && !decl->chooser && has_unproved(proof, decl))
      look_for_cases(proof, world, report_for(all, decl));
  world_free(world);
}

// ---- Reporting

static void report_want_of_code(const Proof *proof, const Derivation *derivation) {
  const Decl *func = derivation->func;
  const char *result = func->result->name;
  const Obligation *code = obligation_named(proof, name_of_obligation(proof->spec.program, func, ""));
  if (derivation->derived || func->kind != DECL_FUNC || !code || code->is_written)
    return;
  Diagnostic *error =
      diag_error(proof->diagnostics, DIAG_OWED, func->span, "djinnc cannot derive code for %s: %s",
                 func->chooser ? text_format("`%s` in `%s`", result, func->chooser->name)
                               : text_format("`%s`", func->name),
                 derivation->reason ? "its equations cannot be computed"
                                    : text_format("no equation gives `%s`", result));
  if (derivation->reason)
    diag_note(error, derivation->reason->span, "%s", derivation->reason->message);
  else
    diag_note(error, NOWHERE,
              "in every branch write `%s = ...`, or `|%s| = n` with `%s[i] = ...` under `for i in 0..n`",
              result, result, result);
  diag_note(error, NOWHERE, "or write the code and its proofs: `djinnc translate` adds stubs for `%s` to %s",
            func->name, solution_name(&proof->solution));
}

// Once a func is shown to be wrong, it is no news that its default code misses some other line.
static bool is_superseded(const Report *report, const Diagnostic *error) {
  return report->shown.count && report->decl->kind != DECL_PROC && !HAS(report->shown, error) &&
         (error->kind == DIAG_CONSTRAINT || error->kind == DIAG_LINES);
}

static void deliver(const Reports *all, const Report *report) {
  Diagnostics *diagnostics = all->proof->diagnostics;
  EACH (Diagnostic, error, report->precise.list)
    if (!is_superseded(report, error))
      diag_error(diagnostics, error->kind, error->span, "%s", error->message)->notes = error->notes;
  EACH (DafnyMessage, message, report->vague)
    if (!report->precise.list.count || !place_of(all->files, message).owner)
      explain_vaguely(all->files, message, diagnostics);
}

void report_failures(Proof *proof, DafnyFileList files, const DafnyRun *run) {
  Reports all = {proof, files, {0}};
  if (run->outcome == DAFNY_ILL_TYPED) {
    EACH (DafnyMessage, message, run->messages)
      explain_type_error(files, message, proof->diagnostics);
  } else {
    sort_messages(&all, run);
    refute_unproved(&all);
  }
  EACH (Report, report, all.reports) {
    deliver(&all, report);
    proof->is_refuted |= report->shown.count > 0;
  }
  EACH (Derivation, derivation, proof->defaults.derivations)
    if (!report_for(&all, derivation->func)->shown.count)
      report_want_of_code(proof, derivation);
}
