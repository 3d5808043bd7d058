#include "search/offer.h"

#include "defaults/known.h"
#include "defaults/proc_defaults.h"
#include "host/columns.h"
#include "lower/proc.h"
#include "specification/meaning.h"
#include "support/pool.h"
#include "verdict/hints.h"

// ---- Files

static Out *add_defaults_file(const Proof *proof, DafnyFileList *files, const char *name,
                              const char *purpose) {
  Out *out = files_add(files, proof->spec.program, name, purpose);
  out->filled = proof->filled;
  return out;
}

// The trusted text is then written as the verdict will write it.
static DafnyFile *give_hints(const Proof *proof) {
  DafnyFileList files = {0};
  defaults_emit_hints(
      &proof->defaults,
      add_defaults_file(proof, &files, HINTS_FILE, "Not trusted: what may help the solver with spec.dfy.\n"));
  LAST(files)->is_included = true;
  (void)hints_apply(&proof->spec, file_source(LAST(files)),
                    NEW(Diagnostics)); // a fault is the verdict's to report
  return LAST(files);
}

static void add_solution_and_library(const Proof *proof, DafnyFileList *files) {
  add_gated_file(files, CANDIDATE_SOLUTION, solution_admitted(&proof->solution));
  meaning_add_library(&proof->spec, files);
}

void offer_make(Proof *proof) {
  RulingList admitted = solution_admitted(&proof->solution);
  proof->filled = (Strings){0};
  EACH (Ruling, ruling, admitted)
    if (ruling->pinned)
      PUSH(proof->filled, ruling->pinned->obligation);
  DafnyFile *hints = give_hints(proof);
  DafnyFileList files = meaning_files(&proof->spec, proof->filled), unread = {0};
  Out *facts = add_defaults_file(proof, &files, candidate_file_names[CANDIDATE_FACTS],
                                 "Not trusted: what is known at each point of each proc.\n");
  Out *obligations =
      add_defaults_file(proof, &files, candidate_file_names[CANDIDATE_OBLIGATIONS],
                        "The headers are pinned. The bodies are the translator's, and not trusted.\n");
  Out *call_sites = add_defaults_file(
      proof, &unread, "call_sites.dfy",
      "Not read, as Dafny checks these calls in spec.dfy. A solution may prove them instead.\n");
  defaults_emit_funcs(&proof->defaults, obligations, call_sites);
  EACH (Facts, known, proof->defaults.facts) {
    emit_known(facts, known);
    emit_proc_defaults(obligations, known);
  }
  proof->candidate = (Candidate){{file_source(files.items[files.count - 2]), file_source(LAST(files)),
                                  solution_offered(&proof->solution)},
                                 file_source(hints)};

  LAST(unread)->is_included = true;
  proof->files = call_sites->marks.count ? unread : (DafnyFileList){0};
  EACH (DafnyFile, file, files)
    PUSH(proof->files, file);
  add_solution_and_library(proof, &proof->files);
  PUSH(proof->files, hints);
}

DafnyFileList offer_trial_files(const Proof *proof, FactsList procs) {
  (void)give_hints(proof);
  DafnyFileList files = {0};
  Out *trial = add_defaults_file(proof, &files, "trial.dfy", "A trial of some procs' proofs.");
  Out *rest = add_defaults_file(proof, &files, "rest.dfy", "What the trial needs of the rest.");
  meaning_emit_funcs(&proof->spec, rest, rest);
  defaults_emit_funcs(&proof->defaults, rest, &(Out){.program = proof->spec.program});
  bool has_solution = solution_admitted(&proof->solution).count;
  EACH (Facts, known, proof->defaults.facts) {
    // A choice's precondition needs the facts, and a solution may speak of anything.
    if (!HAS(procs, known) && !known->machine->choices.count && !has_solution) {
      emit_proc_contract(rest, known->machine);
      continue;
    }
    Out *out = HAS(procs, known) ? trial : rest;
    emit_known(out, known);
    emit_proc_spec(out, known->machine);
    emit_proc_defaults(out, known);
  }
  add_solution_and_library(proof, &files);
  Out *root = files_add(&files, NULL, "root.dfy", "Names the files that are not verified.");
  EACH (DafnyFile, file, files) {
    file->is_included = &file->out != trial && &file->out != root;
    if (file->is_included)
      emit(root, "include \"%s\"\n", file->name);
  }
  return files;
}

// ---- The verdict

// Where the byte at `offset` of a gated file came from. Marks with no obligation are its stretches.
static Span origin_of(const DafnyFile *gated, size_t offset) {
  const Mark *stretch = gated->out.marks.items[1];
  EACH (Mark, mark, gated->out.marks)
    if (!mark->obligation && mark->start <= offset)
      stretch = mark;
  size_t start = stretch->span.start + (offset > stretch->start ? offset - stretch->start : 0);
  start = start < stretch->span.end ? start : stretch->span.end - 1;
  return (Span){stretch->span.source, start, start + 1};
}

static void move_to_origin(DafnyMessage *message, const DafnyFile *gated, const Source *text) {
  EACH (DafnyMessage, related, message->related)
    move_to_origin(related, gated, text);
  if (!message->file || !text_equal(message->file, gated->path))
    return;
  // A syntax error comes with a line and a column, but with no offset.
  size_t offset = span_at(text, message->line, message->column).start, length = message->end - message->start;
  Span origin = origin_of(gated, offset);
  message->start = origin.start;
  message->end = length ? origin_of(gated, offset + length - 1).end : origin.start;
  message->line = span_line(origin);
  message->column = span_column(origin);
}

static DafnyFile *as_offered(const Proof *proof, const DafnyFile *gated) {
  EACH (DafnyFile, file, proof->files) {
    if (text_equal(file->name, gated->name)) {
      file->path = gated->path;
      return file;
    }
  }
  return NULL;
}

// The solution has been judged before, so what the gate refuses now is djinnc's own.
static void report_refusal(const Proof *proof, const Diagnostics *refusals) {
  EACH (Diagnostic, refusal, refusals->list)
    diag_note(diag_error(proof->diagnostics, refusal->kind, refusal->span, "%s", refusal->message), NOWHERE,
              "djinnc wrote this itself, so the fault is djinnc's; `djinnc translate --all` shows the text");
}

Round offer_submit(Proof *proof, const Prover *prover) {
  Diagnostics refusals = {0};
  proof->verdict = verdict_reach(&proof->spec, &proof->candidate, prover, &refusals);
  report_refusal(proof, &refusals);
  Round round = {.run = proof->verdict.run};
  EACH (DafnyFile, file, proof->verdict.files) {
    bool is_default = text_equal(file->name, candidate_file_names[CANDIDATE_FACTS]) ||
                      text_equal(file->name, candidate_file_names[CANDIDATE_OBLIGATIONS]);
    // The solution's file has the same text in both lists, but only ours leads back to the user's.
    PUSH(round.files, is_default || file->is_solution ? as_offered(proof, file) : file);
    const Source *text = is_default ? file_source(file) : NULL;
    for (size_t i = 0; text && i < round.run.messages.count; i++)
      move_to_origin(round.run.messages.items[i], file, text);
  }
  return round;
}

bool offer_passes_gate(const Proof *proof) {
  Diagnostics refusals = {0};
  bool passes = assemble(&proof->spec, &proof->candidate, &refusals).count;
  report_refusal(proof, &refusals);
  return passes;
}
