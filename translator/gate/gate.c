#include "gate/gate.h"

#include <assert.h>
#include <string.h>

#include "gate/rules.h"
#include "support/pool.h"

const Piece *gate_read_header(const char *text) {
  PieceList pieces = {0};
  (void)divide_into_pieces(source_new("header", text, strlen(text)), &pieces, NEW(Diagnostics));
  assert(pieces.count == 1 && *pieces.items[0]->name);
  return pieces.items[0];
}

bool gate_is_stub(const Piece *piece) {
  if (piece->body + 2 != piece->end)
    return false;
  Span inside = piece->lexemes.items[piece->body]->span;
  inside.end = piece->lexemes.items[piece->body + 1]->span.start;
  return piece->kind == PIECE_FUNCTION || strstr(span_text(inside), STUB_WORD);
}

// ---- Pinned headers

// Between a header and its body there may be one `decreases` clause. `decreases to` is an operator, and
// would go on with the header's last clause.
static bool is_own_measure(const Piece *piece, const Piece *header, size_t at) {
  return lexeme_is(piece->lexemes, at, "decreases") && !lexeme_is(piece->lexemes, at + 1, "to") &&
         piece_find(header, 0, header->end, " decreases ") == header->end &&
         piece_find(piece, at + 1, piece->body, CLAUSE_WORDS) == piece->body;
}

static void compare_header(Ruling *ruling) {
  const Piece *piece = ruling->piece, *header = ruling->pinned->header;
  size_t same = 0;
  while (same < header->end && piece->first + same < piece->body &&
         lexeme_is(piece->lexemes, piece->first + same, lexeme_text(header->lexemes, same)))
    same++;
  size_t at = ruling->difference = piece->first + same;
  ruling->has_old_header = same < header->end || (at < piece->body && !is_own_measure(piece, header, at));
}

// The pinned tokens are the translator's, so the rules start after them. Those of an old header never reach
// Dafny, but an attribute that was put on it deserves its own reason.
static Standing judge_obligation(Ruling *ruling, const Reserved *reserved, Diagnostics *diagnostics) {
  const Piece *piece = ruling->piece;
  bool has_body = piece->body < piece->end, is_allowed = true;
  size_t from = ruling->has_old_header && has_body ? piece->body : ruling->difference;
  if (ruling->difference < piece->name_at && from == piece->body)
    is_allowed = rules_allow_tokens(piece, ruling->difference, piece->name_at, diagnostics);
  is_allowed = rules_allow_tokens(piece, from, piece->end, diagnostics) && is_allowed;
  is_allowed = reserved_allow_uses(reserved, piece, from, diagnostics) && is_allowed;
  if (!is_allowed || (!has_body && !rules_allow_form(piece, diagnostics)))
    return STANDING_REFUSED;
  return ruling->has_old_header ? STANDING_STALE : STANDING_ADMITTED;
}

// ---- The whole

static Standing judge_helper(const Piece *piece, const Reserved *reserved, Diagnostics *diagnostics) {
  bool is_allowed = rules_allow_tokens(piece, piece->first, piece->end, diagnostics) &&
                    rules_allow_form(piece, diagnostics);
  is_allowed = reserved_allow_declaration(reserved, piece, diagnostics) && is_allowed;
  is_allowed = reserved_allow_uses(reserved, piece, piece->first, diagnostics) && is_allowed;
  return is_allowed ? STANDING_ADMITTED : STANDING_REFUSED;
}

static bool is_first_of_its_name(const Piece *piece, Table *seen, Diagnostics *diagnostics) {
  const Piece *earlier = table_get(seen, piece->name);
  if (earlier)
    diag_note(diag_error(diagnostics, DIAG_GATE, piece->span, "`%s` is declared twice", piece->name),
              earlier->span, "this is the first");
  else if (*piece->name)
    table_set(seen, piece->name, (void *)piece);
  return !earlier;
}

RulingList gate_judge(PieceList pieces, PinnedList pinned, const Reserved *reserved,
                      Diagnostics *diagnostics) {
  Table by_name = {0}, seen = {0};
  EACH (Pinned, obligation, pinned)
    table_set(&by_name, obligation->header->name, obligation);
  RulingList rulings = {0};
  EACH (Piece, piece, pieces) {
    bool may_fill = piece->kind == PIECE_FUNCTION || piece->kind == PIECE_METHOD;
    Ruling *ruling =
        MAKE(Ruling, .piece = piece, .pinned = may_fill ? table_get(&by_name, piece->name) : NULL);
    PUSH(rulings, ruling);
    if (ruling->pinned)
      compare_header(ruling);
    if (gate_is_stub(piece))
      ruling->standing = STANDING_STUB;
    else if (!is_first_of_its_name(piece, &seen, diagnostics))
      ruling->standing = STANDING_REFUSED;
    else if (ruling->pinned)
      ruling->standing = judge_obligation(ruling, reserved, diagnostics);
    else
      ruling->standing = judge_helper(piece, reserved, diagnostics);
  }
  return rulings;
}
