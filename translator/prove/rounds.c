#include "prove/rounds.h"

#include "defaults/guesses.h"
#include "prove/type_errors.h"
#include "support/pool.h"

// Each round drops the guesses that failed in the one before. A longer chain of wrong ones is dropped whole.
enum { MOST_ROUNDS = 8 };

static bool is_derived_code(const Mark *mark) {
  return mark->is_derived_code;
}

static bool drop_refuted_guesses(const Rounds *rounds, const DafnyRun *run) {
  bool any = false;
  EACH (DafnyMessage, message, run->messages) {
    const Mark *guess = place_find(place_of(rounds->lowering->files, message), is_guess);
    if (guess)
      any = *guess->refuted = true;
  }
  if (any && rounds->count >= MOST_ROUNDS)
    EACH (Machine, machine, rounds->lowering->machines)
      EACH (Loop, loop, machine->loops)
        loop->guesses.count = 0;
  return any;
}

// Equations may use what only proofs can: a ghost function, or a quantifier without bounds.
static bool drop_uncompilable_code(const Lowering *lowering, const DafnyRun *run) {
  bool any = false;
  EACH (DafnyMessage, message, run->messages) {
    Place place = place_of(lowering->files, message);
    EACH (Derivation, derivation, lowering->derivations) {
      if (derivation->derived && place_find(place, is_derived_code) &&
          place.owner->decl == derivation->func) {
        derivation->derived = NULL;
        derivation->reason = explain_type_error(lowering->files, message, NEW(Diagnostics));
        any = true;
      }
    }
  }
  return any;
}

// For each proc that failed, once: all of its history, and more guesses if the failure comes after a loop.
static bool widen(Rounds *rounds, const DafnyRun *run) {
  bool any = false;
  EACH (DafnyMessage, message, run->messages) {
    const Mark *owner = place_of(rounds->lowering->files, message).owner;
    EACH (Facts, facts, rounds->lowering->facts) {
      const Machine *machine = facts->machine;
      if (!owner || owner->decl != machine->proc || HAS(rounds->widened, facts))
        continue;
      any |= facts->has_horizon;
      facts->has_horizon = false;
      if (machine->loops.count && owner->span.start >= machine->loops.items[0]->stmt->span.start) {
        PUSH(rounds->widened, facts);
        any |= guess_widely(machine);
      }
    }
  }
  return any;
}

bool rounds_go_on(Rounds *rounds, DafnyRun run) {
  rounds->count++;
  bool timed_out = false;
  EACH (DafnyMessage, message, run.messages)
    timed_out |= is_time_out(message);
  if (run.verdict == DAFNY_UNPROVED && !timed_out && drop_refuted_guesses(rounds, &run))
    return true;
  if (run.verdict == DAFNY_ILL_TYPED && drop_uncompilable_code(rounds->lowering, &run))
    return true;
  // If trying harder only ran out of time, the earlier failure says more.
  if (!timed_out || !rounds->files.count) {
    rounds->run = run;
    rounds->files = rounds->lowering->files;
  }
  return run.verdict == DAFNY_UNPROVED && !timed_out && rounds->count < MOST_ROUNDS && widen(rounds, &run);
}
