#include "explain/obligations.h"

#include "explain/message.h"
#include "support/pool.h"

// ---- The list

Obligation *obligation_named(const Proof *proof, const char *name) {
  EACH (Obligation, obligation, proof->obligations)
    if (text_equal(obligation->name, name))
      return obligation;
  return NULL;
}

void obligations_list(Proof *proof) {
  for (size_t i = 0; i <= proof->spec.program->decls.count; i++) {
    const Decl *decl = i < proof->spec.program->decls.count ? proof->spec.program->decls.items[i] : NULL;
    for (size_t k = proof->files.count; k--;) {
      EACH (Mark, mark, proof->files.items[k]->out.marks)
        if (mark->obligation && mark->decl == decl && !obligation_named(proof, mark->obligation))
          PUSH(proof->obligations,
               MAKE(Obligation, .name = mark->obligation, .owner = decl ? decl->name : mark->obligation,
                    .span = mark->span, .state = OBLIGATION_OPEN, .decl = decl));
    }
  }
  EACH (Pinned, pinned, proof->solution.pinned)
    obligation_named(proof, pinned->obligation)->pinned = pinned;
}

// A second body for an obligation counts as one too.
static bool is_helper(const Solution *solution, const Written *written) {
  return written->ruling->standing != STANDING_STUB &&
         solution_find(solution, written->ruling->pinned) != written;
}

void obligations_add_solution(Proof *proof) {
  const Solution *solution = &proof->solution;
  EACH (Obligation, obligation, proof->obligations) {
    const Written *written = solution_find(solution, obligation->pinned);
    obligation->is_written = written && written->ruling->standing != STANDING_STUB;
  }
  const char *name = solution_name(solution);
  EACH (Written, written, solution->written) {
    if (is_helper(solution, written)) {
      PUSH(proof->obligations,
           MAKE(Obligation, .name = name, .owner = name, .span = {solution->file.source, 0, 0},
                .state = OBLIGATION_OPEN, .is_written = true));
      return;
    }
  }
}

// ---- States

bool is_stand_in(const Proof *proof, const Mark *owner) {
  EACH (Written, written, proof->solution.written) {
    const Pinned *pinned = written->ruling->pinned;
    if (!owner || !pinned || !written->cause || pinned->owner != owner->decl)
      continue;
    if (written->ruling->piece->kind == PIECE_FUNCTION ||
        (owner->obligation && text_equal(owner->obligation, pinned->obligation)))
      return true;
  }
  return false;
}

static void worsen(Obligation *obligation, ObligationState state) {
  static const int badness[] = {[OBLIGATION_PROVED] = 0,
                                [OBLIGATION_OPEN] = 1,
                                [OBLIGATION_TIMED_OUT] = 2,
                                [OBLIGATION_FAILED] = 3,
                                [OBLIGATION_STALE] = 4};
  if (badness[state] > badness[obligation->state])
    obligation->state = state;
}

// A fault in a driver or a link counts against all that it rests on.
static void count_generated(Proof *proof, const Mark *owner, const DafnyMessage *message) {
  bool stands_in = is_stand_in(proof, owner);
  EACH (Obligation, obligation, proof->obligations) {
    bool is_its_own = owner && owner->obligation && text_equal(owner->obligation, obligation->name);
    if (!is_its_own && owner && (owner->obligation || owner->decl != obligation->decl))
      continue;
    bool has_stub = !obligation->is_written && solution_find(&proof->solution, obligation->pinned);
    bool is_owed = is_its_own && !stands_in && (owner->is_open || has_stub);
    obligation->is_owed = obligation->is_owed || is_owed;
    worsen(obligation, is_owed || stands_in   ? OBLIGATION_OPEN
                       : is_time_out(message) ? OBLIGATION_TIMED_OUT
                                              : OBLIGATION_FAILED);
  }
}

static ObligationState state_of(const Written *written) {
  const Written *cause = written->cause;
  if (!written->is_left_out)
    return written->has_failed      ? OBLIGATION_FAILED
           : written->has_timed_out ? OBLIGATION_TIMED_OUT
                                    : OBLIGATION_PROVED;
  if (written->ruling->standing == STANDING_STALE)
    return OBLIGATION_STALE;
  // What only waits for another obligation, or for an empty helper, has not been tried.
  bool is_waiting =
      !cause || cause->ruling->standing == STANDING_STUB || (cause != written && cause->ruling->pinned);
  return is_waiting ? OBLIGATION_OPEN : OBLIGATION_FAILED;
}

// A written proof is no better than its helpers.
static void count_written(Obligation *obligation, Written *written) {
  WrittenList all = written_with_helpers(written);
  EACH (Written, part, all)
    worsen(obligation, state_of(part));
}

static void count_solution(Proof *proof) {
  const Solution *solution = &proof->solution;
  EACH (Obligation, obligation, proof->obligations) {
    if (!obligation->is_written)
      continue;
    if (obligation->pinned)
      count_written(obligation, solution_find(solution, obligation->pinned));
    else if (!text_equal(obligation->name, solution_name(solution)))
      count_written(obligation, table_get(&solution->by_name, obligation->name)); // a helper in focus
    else
      EACH (Written, written, solution->written)
        if (is_helper(solution, written))
          worsen(obligation, state_of(written));
  }
}

// ---- What a proof takes as given

static void add_given(Obligation *obligation, const Table *unproved, Lexemes lexemes, size_t first,
                      size_t end) {
  for (size_t at = first; at < end; at++) {
    const Obligation *other = table_get(unproved, lexeme_text(lexemes, at));
    if (other)
      PUSH_NEW(obligation->given, other->name);
  }
}

static void find_given(Proof *proof) {
  Table unproved = {0};
  EACH (Obligation, obligation, proof->obligations)
    if (obligation->pinned && obligation->state != OBLIGATION_PROVED)
      table_set(&unproved, obligation->pinned->header->name, obligation);
  if (!unproved.count)
    return;
  EACH (DafnyFile, file, proof->files) {
    EACH (Mark, mark, file->out.marks) {
      Obligation *obligation =
          mark->header_end && !file->is_included ? obligation_named(proof, mark->obligation) : NULL;
      if (!obligation || obligation->state != OBLIGATION_PROVED)
        continue;
      size_t length = mark->end - mark->start;
      Lexemes lexemes =
          scan_dafny(source_new("", text_slice(file->out.text.data + mark->start, length), length));
      add_given(obligation, &unproved, lexemes, 0, lexemes.count);
    }
  }
  EACH (Obligation, obligation, proof->obligations) {
    if (!obligation->is_written || !obligation->pinned || obligation->state != OBLIGATION_PROVED)
      continue;
    WrittenList all = written_with_helpers(solution_find(&proof->solution, obligation->pinned));
    EACH (Written, part, all) {
      const Piece *piece = part->ruling->piece;
      add_given(obligation, &unproved, piece->lexemes, piece->first, piece->end);
    }
  }
}

// ---- The whole

void obligations_settle(Proof *proof, Round round) {
  bool was_tried = round.run.outcome != DAFNY_ILL_TYPED;
  EACH (Obligation, obligation, proof->obligations)
    obligation->state = was_tried ? OBLIGATION_PROVED : OBLIGATION_OPEN;
  EACH (DafnyMessage, message, round.run.messages) {
    Place place = place_of(round.files, message);
    Written *written = place.is_solution ? solution_written_at(&proof->solution, place.span) : NULL;
    if (written)
      *(is_time_out(message) ? &written->has_timed_out : &written->has_failed) = true;
    else
      count_generated(proof, place.owner, message);
  }
  count_solution(proof);
  ObligationList shown = {0};
  EACH (Obligation, obligation, proof->obligations) {
    if (!proof->focus || strings_contain(proof->focus->names, obligation->name))
      PUSH(shown, obligation);
    else
      obligation->state = OBLIGATION_OPEN;
  }
  find_given(proof);
  proof->obligations = shown;
}
