#include "verdict/verdict.h"

Verdict verdict_reach(const Specification *spec, const Candidate *candidate, const Prover *prover,
                      Diagnostics *diagnostics) {
  Verdict verdict = {.files = assemble(spec, candidate, diagnostics), .run.outcome = DAFNY_ILL_TYPED};
  if (!verdict.files.count)
    return verdict;
  if (!files_write(verdict.files, prover->directory))
    return (Verdict){.run.outcome = DAFNY_BROKEN};
  verdict.run = dafny_verify(prover, files_to_verify(verdict.files));
  verdict.is_yes = verdict.run.outcome == DAFNY_ACCEPTED;
  return verdict;
}
