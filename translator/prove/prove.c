#include "prove/prove.h"

#include "prove/failures.h"
#include "prove/rounds.h"
#include "prove/slips.h"
#include "prove/type_errors.h"
#include "prove/unsupported.h"
#include "support/files.h"
#include "support/pool.h"
#include "toolchain/progress.h"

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

Status proof_check_types(Proof *proof) {
  Diagnostics *diagnostics = proof->diagnostics;
  report_unsupported_patterns(proof->program, diagnostics);
  proof->lowering = lowering_begin(proof->program, diagnostics);
  if (diagnostics->error_count)
    return STATUS_REFUSED;
  proof->effects = proof->lowering->effects;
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

// ---- Obligations

static Obligation *obligation_named(const Proof *proof, const char *name) {
  EACH (Obligation, obligation, proof->obligations)
    if (text_equal(obligation->name, name))
      return obligation;
  return NULL;
}

// Every obligation starts open, and is proved only by a run of Dafny that finds no fault in it.
static void list_obligations(Proof *proof) {
  proof->obligations.count = 0;
  for (size_t i = 0; i <= proof->program->decls.count; i++) {
    const Decl *decl = i < proof->program->decls.count ? proof->program->decls.items[i] : NULL;
    for (size_t k = proof->lowering->files.count; k--;) {
      EACH (Mark, mark, proof->lowering->files.items[k]->out.marks)
        if (mark->obligation && mark->decl == decl && !obligation_named(proof, mark->obligation))
          PUSH(proof->obligations, MAKE(Obligation, mark->obligation, decl ? decl->name : mark->obligation,
                                        mark->span, OBLIGATION_OPEN));
    }
  }
}

Status proof_translate(Proof *proof) {
  report_unsupported(proof->program, proof->diagnostics);
  if (proof->diagnostics->error_count)
    return STATUS_REFUSED;
  lowering_finish(proof->lowering);
  DafnyFileList files = proof->lowering->files = lowering_files(proof->lowering);
  if (!files_write(files, proof->directory))
    return STATUS_TOOLCHAIN;
  EACH (DafnyFile, file, files)
    PUSH(proof->written, file->path);
  proof->roots = files_to_verify(files);
  list_obligations(proof);
  return STATUS_SUCCESS;
}

// ---- The verdict

static void settle_obligations(Proof *proof, DafnyFileList files, const DafnyRun *run) {
  EACH (Obligation, obligation, proof->obligations)
    obligation->state = run->verdict == DAFNY_ILL_TYPED ? OBLIGATION_OPEN : OBLIGATION_PROVED;
  EACH (DafnyMessage, message, run->messages) {
    const Mark *owner = place_of(files, message).owner;
    ObligationState state = owner && owner->is_open ? OBLIGATION_OPEN
                            : is_time_out(message)  ? OBLIGATION_TIMED_OUT
                                                    : OBLIGATION_FAILED;
    EACH (Obligation, obligation, proof->obligations) {
      // A fault in a driver or a link counts against all that it rests on.
      bool is_affected = !owner || (owner->obligation ? text_equal(owner->obligation, obligation->name)
                                                      : text_equal(owner->decl->name, obligation->owner));
      if (is_affected && obligation->state != OBLIGATION_FAILED)
        obligation->state = state;
    }
  }
}

Status proof_verify(Proof *proof) {
  Verdict verdict = verify_in_rounds(proof->lowering, proof->toolchain, proof->directory);
  if (verdict.run.verdict == DAFNY_BROKEN)
    return STATUS_TOOLCHAIN;
  settle_obligations(proof, verdict.files, &verdict.run);
  if (verdict.run.verdict == DAFNY_ACCEPTED) {
    EACH (const char, product, verdict.run.products)
      PUSH(proof->written, product);
    return STATUS_SUCCESS;
  }
  report_failures(proof, verdict.files, &verdict.run);
  return STATUS_REFUSED;
}
