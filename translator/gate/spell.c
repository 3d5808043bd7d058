#include "gate/spell.h"

#include <limits.h>
#include <string.h>

#include "support/pool.h"
#include "support/utf8.h"

enum { WIDEST_INDENT = 200 }; // of a line that the source does not have, so that the text cannot grow vast

// Columns are kept, since Dafny warns of indentation that belies the precedence of operators.
static void start_line(Buffer *text, Span span, int widest) {
  int column = 0;
  for (size_t at = span.start; at && span.source->text[at - 1] != '\n' && column < widest; at--)
    column += !utf8_is_continuation(span.source->text[at - 1]);
  buffer_printf(text, "\n%*s", column, "");
}

// Tokens touch only if they did in the source and one is a mark, so no two can fuse or part differently.
static void add_gap(Buffer *text, const Lexeme *before, const Lexeme *after) {
  size_t width = after->span.start - before->span.end;
  if (memchr(after->span.source->text + before->span.end, '\n', width))
    start_line(text, after->span, INT_MAX);
  else if (width || (before->kind != LEX_MARK && after->kind != LEX_MARK))
    buffer_printf(text, "%*s", width ? (int)width : 1, "");
}

StretchList spell_piece(const Piece *piece, Buffer *text) {
  StretchList stretches = {0};
  bool has_clause = piece_find(piece, piece->name_at, piece->body, CLAUSE_WORDS) < piece->body;
  for (size_t at = piece->first; at < piece->end; at++) {
    const Lexeme *lexeme = piece->lexemes.items[at];
    // No expression can hold this clause or go on after it, so Dafny's body is the gate's or there is a
    // syntax error. Otherwise `requires x in {1}` could pass for a clause and a body.
    if (at == piece->body && has_clause) {
      buffer_add(text, "\n  ensures true");
      start_line(text, lexeme->span, WIDEST_INDENT);
    } else if (at == piece->first) {
      start_line(text, lexeme->span, WIDEST_INDENT);
    } else {
      add_gap(text, piece->lexemes.items[at - 1], lexeme);
    }
    Stretch *last = stretches.count ? LAST(stretches) : NULL;
    if (last && text->length - last->offset == lexeme->span.start - last->span.start)
      last->span.end = lexeme->span.end;
    else
      PUSH(stretches, MAKE(Stretch, text->length, lexeme->span));
    buffer_add(text, lexeme->text);
  }
  buffer_add(text, "\n");
  return stretches;
}
