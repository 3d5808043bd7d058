#include "solution/solution.h"

#include "solution/difference.h"
#include "support/files.h"
#include "support/pool.h"
#include "support/utf8.h"

const char *solution_name(const Solution *solution) {
  return path_name(solution->file.path);
}

Written *solution_find(const Solution *solution, const Pinned *pinned) {
  Written *written = pinned ? table_get(&solution->by_name, pinned->header->name) : NULL;
  return written && written->ruling->pinned == pinned ? written : NULL;
}

Written *solution_written_at(const Solution *solution, Span span) {
  Written *found = NULL;
  EACH (Written, written, solution->written) {
    const Piece *piece = written->ruling->piece;
    if (span.source == piece->span.source && piece->lexemes.items[piece->first]->span.start <= span.start)
      found = written;
  }
  return found;
}

// ---- What uses what

static void index_names(Solution *solution, Written *written) {
  Lexemes names = piece_declared_names(written->ruling->piece);
  EACH (Lexeme, name, names) {
    const Written *earlier = table_get(&solution->by_name, name->text);
    if (!earlier || earlier->ruling->standing == STANDING_STUB)
      table_set(&solution->by_name, name->text, written);
  }
}

static void find_uses(const Solution *solution, Written *user) {
  const Piece *piece = user->ruling->piece;
  for (size_t at = piece->first; at < piece->end; at++) {
    Written *used = table_get(&solution->by_name, lexeme_text(piece->lexemes, at));
    if (!used || used == user || (used->users.count && LAST(used->users) == user))
      continue;
    PUSH(user->uses, used);
    PUSH(used->users, user);
  }
}

WrittenList written_with_helpers(Written *written) {
  WrittenList reached = {0};
  Table seen = {0};
  PUSH(reached, written);
  for (size_t i = 0; i < reached.count; i++) {
    EACH (Written, used, reached.items[i]->uses) {
      if (used == written || used->ruling->pinned || table_get(&seen, used->ruling->piece->name))
        continue;
      table_set(&seen, used->ruling->piece->name, used);
      PUSH(reached, used);
    }
  }
  return reached;
}

// ---- Leaving out

// An obligation's default takes its place. For a lemma that does as well, but a function's users rest on
// its body.
static void leave_out_for(Written *written, const Written *cause) {
  written->is_left_out = true;
  written->cause = cause;
  if (written->ruling->pinned && written->ruling->piece->kind != PIECE_FUNCTION)
    return;
  EACH (Written, user, written->users)
    if (!user->is_left_out)
      leave_out_for(user, cause);
}

void solution_leave_out(Written *written) {
  leave_out_for(written, written);
}

static void report_stale(const Ruling *ruling, Diagnostics *diagnostics) {
  Diagnostic *error = diag_error(
      diagnostics, DIAG_OWED, ruling->piece->lexemes.items[ruling->difference]->span,
      "`%s` is stale: its header is not the one that the specification gives", ruling->pinned->obligation);
  diag_note(error, NOWHERE, "- is here, + is wanted:\n%s", header_difference(ruling));
  diag_note(error, NOWHERE, "`djinnc translate` puts the wanted header in place, and keeps the body");
}

static void leave_out_users_of_stub(const Written *stub, Diagnostics *diagnostics) {
  const Piece *piece = stub->ruling->piece;
  EACH (Written, user, stub->users) {
    if (user->is_left_out)
      continue;
    diag_error(diagnostics, DIAG_OWED, piece->span, "`%s` is used, but its body is still to be written",
               piece->name);
    leave_out_for(user, stub);
  }
}

void solution_judge(Solution *solution, const Reserved *reserved, Diagnostics *diagnostics) {
  RulingList rulings = gate_judge(solution->file.pieces, solution->pinned, reserved, diagnostics);
  EACH (Ruling, ruling, rulings) {
    PUSH(solution->written,
         MAKE(Written, .ruling = ruling, .is_left_out = ruling->standing != STANDING_ADMITTED));
    index_names(solution, LAST(solution->written));
  }
  EACH (Written, written, solution->written)
    find_uses(solution, written);
  EACH (Written, written, solution->written) {
    Standing standing = written->ruling->standing;
    if (standing == STANDING_STALE)
      report_stale(written->ruling, diagnostics);
    if (standing == STANDING_STALE || standing == STANDING_REFUSED)
      solution_leave_out(written);
    else if (standing == STANDING_STUB && !written->ruling->pinned)
      leave_out_users_of_stub(written, diagnostics);
  }
}

bool solution_leave_out_circles(Solution *solution, DafnyFileList files, Diagnostics *diagnostics) {
  PieceList admitted = {0};
  EACH (Written, written, solution->written)
    if (!written->is_left_out)
      PUSH(admitted, (Piece *)written->ruling->piece);
  PieceList refused = refuse_circles_in(files, admitted, diagnostics);
  EACH (Written, written, solution->written)
    if (HAS(refused, written->ruling->piece))
      solution_leave_out(written);
  return refused.count > 0;
}

// ---- What is left

RulingList solution_admitted(const Solution *solution) {
  RulingList admitted = {0};
  EACH (Written, written, solution->written)
    if (!written->is_left_out)
      PUSH(admitted, (Ruling *)written->ruling);
  return admitted;
}

// Each character is blanked and each line kept, so that what remains stands where it did.
const Source *solution_offered(const Solution *solution) {
  const Source *source = solution->file.source;
  Buffer text = {0};
  size_t at = 0;
  EACH (Written, written, solution->written) {
    const Piece *piece = written->ruling->piece;
    size_t start = piece->lexemes.items[piece->first]->span.start;
    for (; at < piece->lexemes.items[piece->end - 1]->span.end; at++) {
      bool is_kept = !written->is_left_out || at < start || source->text[at] == '\n';
      if (is_kept || !utf8_is_continuation(source->text[at]))
        buffer_add_bytes(&text, is_kept ? &source->text[at] : " ", 1);
    }
  }
  return source_new(source ? source->path : "", buffer_text(&text), text.length);
}
