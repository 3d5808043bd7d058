#include "search/rounds.h"

#include "defaults/func_defaults.h"
#include "defaults/guesses.h"
#include "explain/type_errors.h"
#include "lower/order.h"
#include "refute/refute.h"
#include "search/focus.h"
#include "support/files.h"
#include "support/pool.h"

// Each round drops the guesses that failed in the one before. A longer chain of wrong ones is dropped whole.
enum { MOST_ROUNDS = 8 };
// A false claim can keep the solver busy until its time is up, above all once it is shown every fact.
enum { SECONDS_ONCE_WRONG = 10 };

typedef struct {
  Lowering *lowering;
  const Toolchain *toolchain;
  const char *directory;
  size_t count;
  long seconds; // for each question
  FactsList widened;
  FactsList changed; // the procs whose proofs are no longer those of the last whole run
} Rounds;

static Verdict run_on(Rounds *rounds, DafnyFileList files, const char *directory) {
  rounds->count++;
  files = focus_narrow(rounds->lowering->focus, files);
  if (!files_write(files, directory))
    return (Verdict){.run = {.verdict = DAFNY_BROKEN}};
  return (Verdict){dafny_verify(rounds->toolchain, directory, files_to_verify(files), rounds->seconds),
                   files};
}

static Verdict run_whole(Rounds *rounds) {
  rounds->changed.count = 0;
  rounds->lowering->files = lowering_files(rounds->lowering);
  return run_on(rounds, rounds->lowering->files, rounds->directory);
}

static Facts *facts_of(const Rounds *rounds, Place place) {
  EACH (Facts, facts, rounds->lowering->facts)
    if (place.owner && place.owner->decl == facts->machine->proc)
      return facts;
  return NULL;
}

static bool fills_changed_proc(const Rounds *rounds) {
  const Out *solution = rounds->lowering->solution;
  for (size_t i = 0; solution && i < solution->marks.count; i++)
    EACH (Facts, facts, rounds->changed)
      if (solution->marks.items[i]->decl == facts->machine->proc)
        return true;
  return false;
}

// Proves the changed procs alone, which is quicker, and keeps what `whole` found wrong elsewhere.
static Verdict run_changed(Rounds *rounds, Verdict whole) {
  // A trial does not verify the solution, whose proofs may rest on what has changed.
  const Lowering *lowering = rounds->lowering;
  if (lowering->focus || fills_changed_proc(rounds) ||
      (rounds->changed.count == lowering->facts.count && lowering->derivations.count < 2))
    return run_whole(rounds);
  Verdict part = run_on(rounds, lowering_trial_files(rounds->lowering, rounds->changed),
                        path_join(rounds->directory, text_format("round_%zu", rounds->count)));
  if (part.run.verdict == DAFNY_BROKEN)
    return part;
  EACH (DafnyMessage, message, whole.run.messages)
    if (!HAS(rounds->changed, facts_of(rounds, place_of(whole.files, message))))
      PUSH(part.run.messages, message);
  if (!part.run.messages.count)
    return run_whole(rounds);
  EACH (DafnyFile, file, whole.files)
    PUSH(part.files, file);
  part.run.verdict = DAFNY_UNPROVED;
  return part;
}

// ---- What can be changed after a failure. Each says whether it changed anything.

static bool drop_refuted_guesses(Rounds *rounds, Verdict verdict) {
  bool any = false;
  EACH (DafnyMessage, message, verdict.run.messages) {
    Place place = place_of(verdict.files, message);
    const Mark *guess = place_find(place, is_guess);
    if (!guess)
      continue;
    any = *guess->refuted = true;
    Facts *facts = facts_of(rounds, place);
    PUSH_NEW(rounds->changed, facts);
    if (rounds->count >= MOST_ROUNDS)
      EACH (Loop, loop, facts->machine->loops)
        loop->guesses.count = 0;
  }
  return any;
}

static bool is_derived_code(const Mark *mark) {
  return mark->is_derived_code;
}

// Equations may use what only proofs can: a ghost function, or a quantifier without bounds.
static bool drop_uncompilable_code(const Lowering *lowering, Verdict verdict) {
  bool any = false;
  EACH (DafnyMessage, message, verdict.run.messages) {
    Place place = place_of(verdict.files, message);
    EACH (Derivation, derivation, lowering->derivations) {
      if (derivation->derived && place_find(place, is_derived_code) &&
          place.owner->decl == derivation->func) {
        derivation->derived = NULL;
        derivation->reason = explain_type_error(verdict.files, message, NEW(Diagnostics));
        any = true;
      }
    }
  }
  return any;
}

static bool is_gap(const Mark *mark) {
  return mark->expr && mark->expr->kind == EXPR_UNFIXED;
}

// Equations that cover only some inputs, such as `n = 0 => r = 0`, may be examples beside the real
// definition.
static bool drop_partial_code(const Lowering *lowering, Verdict verdict) {
  bool any = false;
  EACH (DafnyMessage, message, verdict.run.messages) {
    Place place = place_of(verdict.files, message);
    EACH (Derivation, derivation, lowering->derivations) {
      if (derivation->derived && place_find(place, is_derived_code) && place_find(place, is_gap) &&
          place.owner->decl == derivation->func && has_lines_besides_equations(derivation->func)) {
        derivation->derived = NULL;
        any = true;
      }
    }
  }
  return any;
}

// The funcs and rels with a line that Dafny finds undefined.
static DeclList ill_defined(Verdict verdict) {
  DeclList decls = {0};
  EACH (DafnyMessage, message, verdict.run.messages) {
    const Mark *owner = place_of(verdict.files, message).owner;
    if (owner && owner->decl && owner->obligation && !owner->header_end && !is_time_out(message) &&
        text_ends_with(owner->obligation, "_call_sites"))
      PUSH_NEW(decls, (Decl *)owner->decl);
  }
  return decls;
}

// Such a line may only stand ahead of one that it needs. The other order is kept where it cures that.
static Verdict try_second_order(Rounds *rounds, Verdict first) {
  DeclList tried = ill_defined(first);
  size_t changed = 0;
  EACH (Decl, decl, tried)
    changed += decl->is_reordered = has_second_order(decl);
  if (!changed)
    return first;
  DafnyFileList files = rounds->lowering->files;
  Verdict second = run_whole(rounds);
  if (second.run.verdict != DAFNY_UNPROVED)
    return second;
  DeclList uncured = ill_defined(second);
  size_t undone = 0;
  EACH (Decl, decl, uncured) {
    undone += decl->is_reordered;
    decl->is_reordered = false;
  }
  if (undone < changed)
    return undone ? run_whole(rounds) : second;
  rounds->lowering->files = files;
  return first;
}

static bool stop_sparing(Rounds *rounds, Verdict verdict) {
  bool any = false;
  EACH (DafnyMessage, message, verdict.run.messages) {
    Facts *facts = facts_of(rounds, place_of(verdict.files, message));
    if (facts && facts->is_sparing) {
      facts->is_sparing = false;
      PUSH_NEW(rounds->changed, facts);
      any = true;
    }
  }
  return any;
}

// Once for each proc that fails at or after a loop.
static bool guess_more(Rounds *rounds, Verdict verdict) {
  bool any = false;
  EACH (DafnyMessage, message, verdict.run.messages) {
    Place place = place_of(verdict.files, message);
    Facts *facts = facts_of(rounds, place);
    if (!facts || HAS(rounds->widened, facts) || !facts->machine->loops.count ||
        place.owner->span.start < facts->machine->loops.items[0]->stmt->span.start)
      continue;
    PUSH(rounds->widened, facts);
    if (guess_widely(facts->machine)) {
      PUSH_NEW(rounds->changed, facts);
      any = true;
    }
  }
  return any;
}

static bool has_time_out(Verdict verdict) {
  EACH (DafnyMessage, message, verdict.run.messages)
    if (is_time_out(message))
      return true;
  return false;
}

// If a proc is shown to be wrong, further rounds serve only to drop needless errors.
static void hurry_if_wrong(Rounds *rounds) {
  World *world = world_new(rounds->lowering->program);
  EACH (Facts, facts, rounds->changed)
    if (rounds->seconds > SECONDS_ONCE_WRONG && refute_proc(world, facts->machine->proc).findings.count)
      rounds->seconds = SECONDS_ONCE_WRONG;
  world_free(world);
}

Verdict verify_in_rounds(Lowering *lowering, const Toolchain *toolchain, const char *directory) {
  Rounds rounds = {
      .lowering = lowering, .toolchain = toolchain, .directory = directory, .seconds = dafny_time_limit()};
  Verdict latest = run_on(&rounds, lowering->files, directory), whole = {0}, settled = {0};
  while (latest.run.verdict == DAFNY_ILL_TYPED && drop_uncompilable_code(lowering, latest))
    latest = run_whole(&rounds);
  if (latest.run.verdict == DAFNY_UNPROVED && drop_partial_code(lowering, latest))
    latest = run_whole(&rounds);
  if (latest.run.verdict == DAFNY_UNPROVED)
    latest = try_second_order(&rounds, latest);
  while (latest.run.verdict == DAFNY_UNPROVED) {
    // If trying harder only ran out of time, the earlier failure says more.
    if (has_time_out(latest))
      return settled.files.count ? settled : latest;
    if (!rounds.changed.count)
      whole = latest;
    if (!drop_refuted_guesses(&rounds, latest)) {
      settled = latest;
      if (rounds.count >= MOST_ROUNDS || !(stop_sparing(&rounds, latest) || guess_more(&rounds, latest)))
        break;
      hurry_if_wrong(&rounds);
    }
    latest = run_changed(&rounds, whole);
  }
  return latest;
}
