#include "prove/failures.h"

#include "prove/explain.h"
#include "prove/type_errors.h"

static void report_open_funcs(const Proof *proof) {
  EACH (Derivation, derivation, proof->lowering->derivations) {
    const Decl *func = derivation->func;
    if (derivation->derived)
      continue;
    Diagnostic *error =
        diag_error(proof->diagnostics, func->span, "djinnc cannot derive code for `%s`: %s", func->name,
                   derivation->reason ? "its equations cannot be computed"
                                      : text_format("no equation gives `%s`", func->result->name));
    if (derivation->reason)
      diag_note(error, derivation->reason->span, "%s", derivation->reason->message);
    else
      diag_note(error, NOWHERE,
                "in every branch write `%s = ...`, or `|%s| = n` with `%s[i] = ...` under `for i in 0..n`",
                func->result->name, func->result->name, func->result->name);
  }
}

void report_failures(Proof *proof, DafnyFileList files, const DafnyRun *run) {
  LIST_OF(const Decl) explained = {0};
  LIST_OF(DafnyMessage) vague = {0}, causes_first = {0};
  for (int wanted = 0; wanted < 2; wanted++)
    EACH (DafnyMessage, message, run->messages)
      if (is_assertion(message) == wanted)
        PUSH(causes_first, message);
  EACH (DafnyMessage, message, causes_first) {
    Place place = place_of(files, message);
    const Mark *owner = place.owner;
    if (run->verdict == DAFNY_ILL_TYPED)
      explain_type_error(files, message, proof->diagnostics);
    else if ((owner && owner->is_open) || place_find(place, is_guess))
      continue;
    else if (explain_failure(files, message, proof->diagnostics))
      PUSH(explained, owner ? owner->decl : NULL);
    else
      PUSH(vague, message);
  }
  EACH (DafnyMessage, message, vague) {
    const Mark *owner = place_of(files, message).owner;
    if (!owner || !HAS(explained, owner->decl))
      explain_vaguely(files, message, proof->diagnostics);
  }
  report_open_funcs(proof);
  if (!proof->diagnostics->error_count)
    diag_error(proof->diagnostics, NOWHERE, "Dafny did not accept the program, and gave no reason");
}
