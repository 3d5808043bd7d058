#include "solution/difference.h"

#include "support/pool.h"

typedef struct {
  Buffer shown, tokens;
} Clause;
typedef LIST_OF(Clause) ClauseList;

size_t written_header_end(const Ruling *ruling) {
  const Piece *piece = ruling->piece, *header = ruling->pinned->header;
  size_t last = piece->body;
  for (size_t at = piece->first; (at = piece_find(piece, at + 1, piece->body, CLAUSE_WORDS)) < piece->body;)
    last = at;
  bool is_own = lexeme_is(piece->lexemes, last, "decreases") && !lexeme_is(piece->lexemes, last + 1, "to") &&
                piece_find(header, 0, header->end, " decreases ") == header->end;
  return is_own ? last : piece->body;
}

static ClauseList clauses_of(const Piece *piece, size_t end) {
  ClauseList clauses = {0};
  for (size_t start = piece->first, stop; start < end; start = stop) {
    stop = piece_find(piece, start + 1, end, CLAUSE_WORDS);
    Clause *clause = NEW(Clause);
    buffer_add(&clause->shown, start == piece->first ? "" : "  ");
    for (size_t at = start; at < stop; at++) {
      const Lexeme *lexeme = piece->lexemes.items[at];
      bool is_apart = at > start && piece->lexemes.items[at - 1]->span.end < lexeme->span.start;
      buffer_printf(&clause->shown, is_apart ? " %s" : "%s", lexeme->text);
      buffer_printf(&clause->tokens, "%s ", lexeme->text);
    }
    PUSH(clauses, clause);
  }
  return clauses;
}

static bool is_among(const Clause *clause, ClauseList clauses, size_t from) {
  while (from < clauses.count && !text_equal(clause->tokens.data, clauses.items[from]->tokens.data))
    from++;
  return from < clauses.count;
}

static const char *shown(ClauseList clauses, size_t at) {
  return at < clauses.count ? clauses.items[at]->shown.data : "";
}

const char *header_difference(const Ruling *ruling) {
  ClauseList old = clauses_of(ruling->piece, written_header_end(ruling)),
             new = clauses_of(ruling->pinned->header, ruling->pinned->header->end);
  Strings lines = {0};
  for (size_t i = 0, k = 0; i < old.count || k < new.count;) {
    char sign = ' ';
    if (k == new.count || (i < old.count && !is_among(old.items[i], new, k)))
      sign = '-';
    else if (i == old.count || !text_equal(old.items[i]->tokens.data, new.items[k]->tokens.data))
      sign = '+';
    PUSH(lines, text_format("%c %s", sign, sign == '-' ? shown(old, i) : shown(new, k)));
    i += sign != '+';
    k += sign != '-';
  }
  return text_join(lines, "\n");
}
