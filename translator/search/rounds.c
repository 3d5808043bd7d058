#include "search/rounds.h"

#include "defaults/func_defaults.h"
#include "defaults/guesses.h"
#include "explain/type_errors.h"
#include "lower/walk.h"
#include "refute/refute.h"
#include "search/focus.h"
#include "search/offer.h"
#include "support/files.h"
#include "support/pool.h"

// Each round drops the guesses that failed in the one before. A longer chain of wrong ones is dropped whole.
enum { MOST_ROUNDS = 8 };
// A false claim can keep the solver busy until its time is up, above all once it is shown every fact.
enum { SECONDS_ONCE_WRONG = 10 };

typedef struct {
  Proof *proof;
  Defaults *defaults;
  Prover prover;
  size_t count;
  FactsList widened;
  FactsList changed; // the procs whose proofs are no longer those of the last whole run
} Rounds;

// Such a run can only guide the search, or be put into words.
static Round run_without_verdict(Rounds *rounds, DafnyFileList files, const char *directory) {
  Prover prover = rounds->prover;
  prover.directory = directory;
  if (!files_write(files, directory))
    return (Round){.run.outcome = DAFNY_BROKEN};
  return (Round){dafny_verify(&prover, files_to_verify(files)), files};
}

static Round run_offered(Rounds *rounds) {
  Proof *proof = rounds->proof;
  rounds->count++;
  if (!proof->focus)
    return offer_submit(proof, &rounds->prover);
  if (!offer_passes_gate(proof))
    return (Round){.run.outcome = DAFNY_ILL_TYPED};
  return run_without_verdict(rounds, focus_narrow(proof->focus, proof->files), proof->directory);
}

static Round run_whole(Rounds *rounds) {
  rounds->changed.count = 0;
  offer_make(rounds->proof);
  return run_offered(rounds);
}

static Facts *facts_of(const Rounds *rounds, Place place) {
  EACH (Facts, facts, rounds->defaults->facts)
    if (place.owner && place.owner->decl == facts->machine->proc)
      return facts;
  return NULL;
}

static bool fills_changed_proc(const Rounds *rounds) {
  RulingList admitted = solution_admitted(&rounds->proof->solution);
  EACH (Ruling, ruling, admitted)
    EACH (Facts, facts, rounds->changed)
      if (ruling->pinned && ruling->pinned->owner == facts->machine->proc)
        return true;
  return false;
}

// Proves the changed procs alone, which is quicker, and keeps what `whole` found wrong elsewhere.
static Round run_changed(Rounds *rounds, Round whole) {
  // A trial does not verify the solution, whose proofs may rest on what has changed.
  const Defaults *defaults = rounds->defaults;
  if (rounds->proof->focus || fills_changed_proc(rounds) ||
      (rounds->changed.count == defaults->facts.count && defaults->derivations.count < 2))
    return run_whole(rounds);
  const char *directory = path_join(rounds->prover.directory, text_format("round_%zu", rounds->count++));
  Round part = run_without_verdict(rounds, offer_trial_files(rounds->proof, rounds->changed), directory);
  if (part.run.outcome == DAFNY_BROKEN)
    return part;
  EACH (DafnyMessage, message, whole.run.messages)
    if (!HAS(rounds->changed, facts_of(rounds, place_of(whole.files, message))))
      PUSH(part.run.messages, message);
  if (!part.run.messages.count)
    return run_whole(rounds);
  EACH (DafnyFile, file, whole.files)
    PUSH(part.files, file);
  part.run.outcome = DAFNY_UNPROVED;
  return part;
}

// ---- What can be changed after a failure. Each says whether it changed anything.

static bool drop_refuted_guesses(Rounds *rounds, Round round) {
  bool any = false;
  EACH (DafnyMessage, message, round.run.messages) {
    Place place = place_of(round.files, message);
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
static bool drop_uncompilable_code(const Defaults *defaults, Round round) {
  bool any = false;
  EACH (DafnyMessage, message, round.run.messages) {
    Place place = place_of(round.files, message);
    EACH (Derivation, derivation, defaults->derivations) {
      if (derivation->derived && place_find(place, is_derived_code) &&
          place.owner->decl == derivation->func) {
        derivation->derived = NULL;
        derivation->reason = explain_type_error(round.files, message, NEW(Diagnostics));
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
static bool drop_partial_code(const Defaults *defaults, Round round) {
  bool any = false;
  EACH (DafnyMessage, message, round.run.messages) {
    Place place = place_of(round.files, message);
    EACH (Derivation, derivation, defaults->derivations) {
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
static DeclList ill_defined(Round round) {
  DeclList decls = {0};
  EACH (DafnyMessage, message, round.run.messages) {
    const Mark *owner = place_of(round.files, message).owner;
    if (owner && owner->decl && owner->obligation && !owner->header_end && !is_time_out(message) &&
        text_ends_with(owner->obligation, "_call_sites"))
      PUSH_NEW(decls, (Decl *)owner->decl);
  }
  return decls;
}

// Whether the two orders of lower/order.h could differ in a way that matters.
static bool has_second_order(const Block *block) {
  size_t partial_lines = 0;
  for (size_t i = 0; block && i < block->lines.count; i++) {
    partial_lines += stmt_is_partial(block->lines.items[i]);
    EACH (Block, inner, block->lines.items[i]->blocks)
      if (has_second_order(inner))
        return true;
  }
  return partial_lines > 1 || (partial_lines && block->relationals.count);
}

// Such a line may only stand ahead of one that it needs. The other order is kept where it cures that.
static Round try_second_order(Rounds *rounds, Round first) {
  DeclList failed = ill_defined(first), tried = {0}, cured = {0};
  EACH (Decl, decl, failed)
    if (has_second_order(decl->body))
      PUSH(tried, decl);
  if (!tried.count)
    return first;
  rounds->defaults->reordered = tried;
  Round second = run_whole(rounds);
  if (second.run.outcome != DAFNY_UNPROVED)
    return second;
  DeclList uncured = ill_defined(second);
  EACH (Decl, decl, tried)
    if (!HAS(uncured, decl))
      PUSH(cured, decl);
  rounds->defaults->reordered = cured;
  if (cured.count)
    return cured.count < tried.count ? run_whole(rounds) : second;
  offer_make(rounds->proof);
  return first;
}

static bool stop_sparing(Rounds *rounds, Round round) {
  bool any = false;
  EACH (DafnyMessage, message, round.run.messages) {
    Facts *facts = facts_of(rounds, place_of(round.files, message));
    if (facts && facts->is_sparing) {
      facts->is_sparing = false;
      PUSH_NEW(rounds->changed, facts);
      any = true;
    }
  }
  return any;
}

// Once for each proc that fails at or after a loop.
static bool guess_more(Rounds *rounds, Round round) {
  bool any = false;
  EACH (DafnyMessage, message, round.run.messages) {
    Place place = place_of(round.files, message);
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

static bool has_time_out(Round round) {
  EACH (DafnyMessage, message, round.run.messages)
    if (is_time_out(message))
      return true;
  return false;
}

// If a proc is shown to be wrong, further rounds serve only to drop needless errors.
static void hurry_if_wrong(Rounds *rounds) {
  World *world = world_new(rounds->defaults->program);
  EACH (Facts, facts, rounds->changed)
    if (rounds->prover.seconds > SECONDS_ONCE_WRONG &&
        refute_proc(world, facts->machine->proc).findings.count)
      rounds->prover.seconds = SECONDS_ONCE_WRONG;
  world_free(world);
}

Round verify_in_rounds(Proof *proof, Prover prover) {
  Rounds rounds = {.proof = proof, .defaults = &proof->defaults, .prover = prover};
  Round latest = run_offered(&rounds), whole = {0}, settled = {0};
  while (latest.run.outcome == DAFNY_ILL_TYPED && drop_uncompilable_code(rounds.defaults, latest))
    latest = run_whole(&rounds);
  if (latest.run.outcome == DAFNY_UNPROVED && drop_partial_code(rounds.defaults, latest))
    latest = run_whole(&rounds);
  if (latest.run.outcome == DAFNY_UNPROVED)
    latest = try_second_order(&rounds, latest);
  while (latest.run.outcome == DAFNY_UNPROVED) {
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
