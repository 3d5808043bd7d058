#include "gate/pieces.h"

#include "support/pool.h"

// Those that the rules refuse are here too, so that the refusal falls on the right piece.
#define MODIFIERS " ghost opaque static abstract replaceable least greatest inductive twostate "
#define OTHER_DECLARATIONS                                                                                   \
  " include import module export class trait iterator constructor newtype codatatype colemma copredicate "

static size_t past_modifiers(Lexemes lexemes, size_t at) {
  while (lexeme_is_among(lexemes, at, MODIFIERS))
    at++;
  return at;
}

static size_t past_attributes(Lexemes lexemes, size_t at) {
  while (lexeme_is(lexemes, at, "{:"))
    at = lexeme_skip(lexemes, at);
  return at;
}

// Modifiers alone begin nothing: `ghost` also marks a witness or a constructor.
static bool begins_piece(Lexemes lexemes, size_t at) {
  if (lexeme_is_among(lexemes, at - 1, MODIFIERS))
    return false;
  if (lexeme_is_among(lexemes, at, " @ # "))
    return lexeme_is(lexemes, at - 1, "}");
  if (lexeme_is(lexemes, at, "method") && lexeme_is(lexemes, at - 1, "by"))
    return false;
  return lexeme_is_among(lexemes, past_modifiers(lexemes, at), DECLARATION_WORDS OTHER_DECLARATIONS);
}

static PieceKind kind_at(Lexemes lexemes, size_t keyword) {
  return lexeme_is_among(lexemes, keyword, " function predicate ") ? PIECE_FUNCTION
         : lexeme_is_among(lexemes, keyword, " lemma method ")     ? PIECE_METHOD
         : lexeme_is(lexemes, keyword, "datatype")                 ? PIECE_DATATYPE
         : lexeme_is(lexemes, keyword, "const")                    ? PIECE_CONST
         : lexeme_is(lexemes, keyword, "type")                     ? PIECE_TYPE
                                                                   : PIECE_OTHER;
}

// The start of the braces that close just before `end`, or else the piece's end.
static size_t braces_before(const Piece *piece, size_t end) {
  if (!lexeme_is(piece->lexemes, end - 1, "}"))
    return piece->end;
  size_t start = piece->lexemes.items[end - 1]->partner;
  return lexeme_is(piece->lexemes, start, "{") ? start : piece->end;
}

// The last braces, but for those of a `by method`. They might be a set that ends a clause of a declaration
// with no body: gate/spell.c sees to it that Dafny then refuses the text.
static size_t find_body(const Piece *piece) {
  size_t last = braces_before(piece, piece->end);
  bool is_by_method = last < piece->end && lexeme_is(piece->lexemes, last - 1, "method") &&
                      lexeme_is(piece->lexemes, last - 2, "by");
  return is_by_method ? braces_before(piece, last - 2) : last;
}

static Piece *make_piece(Lexemes lexemes, size_t first, size_t end) {
  size_t keyword = past_modifiers(lexemes, first), name_at = past_attributes(lexemes, keyword + 1);
  Piece *piece = MAKE(Piece, .kind = kind_at(lexemes, keyword), .lexemes = lexemes, .first = first,
                      .end = end, .name_at = first, .body = end, .name = "");
  if (name_at >= end || !lexeme_is_word(lexemes, name_at))
    piece->kind = PIECE_OTHER;
  if (piece->kind != PIECE_OTHER) {
    piece->name_at = name_at;
    piece->name = lexeme_text(lexemes, name_at);
  }
  if (piece->kind == PIECE_FUNCTION || piece->kind == PIECE_METHOD)
    piece->body = find_body(piece);
  piece->span = lexemes.items[piece->name_at]->span;
  return piece;
}

bool divide_into_pieces(const Source *source, PieceList *pieces, Diagnostics *diagnostics) {
  Lexemes lexemes = scan_dafny(source);
  if (!lexemes_are_well_formed(lexemes, diagnostics))
    return false;
  for (size_t first = 0, end; first < lexemes.count; first = end) {
    end = lexeme_skip(lexemes, first);
    while (end < lexemes.count && !begins_piece(lexemes, end))
      end = lexeme_skip(lexemes, end);
    PUSH(*pieces, make_piece(lexemes, first, end));
  }
  return true;
}

size_t piece_find(const Piece *piece, size_t from, size_t end, const char *choices) {
  while (from < end && !lexeme_is_among(piece->lexemes, from, choices))
    from = lexeme_skip(piece->lexemes, from);
  return from < end ? from : end;
}

Lexemes piece_declared_names(const Piece *piece) {
  Lexemes names = {0}, lexemes = piece->lexemes;
  if (piece->kind != PIECE_OTHER)
    PUSH(names, lexemes.items[piece->name_at]);
  if (piece->kind != PIECE_DATATYPE)
    return names;
  // Fields are in brackets, so any word after the `=` is a constructor.
  for (size_t at = piece_find(piece, piece->name_at, piece->end, " = "); at < piece->end;
       at = lexeme_skip(lexemes, at))
    if (lexeme_is_word(lexemes, at) && !lexeme_is(lexemes, at, "ghost"))
      PUSH(names, lexemes.items[at]);
  return names;
}

Lexemes piece_type_parameters(const Piece *piece) {
  Lexemes names = {0}, lexemes = piece->lexemes;
  size_t at = piece->name_at + 1;
  while (piece->kind == PIECE_TYPE && lexeme_is(lexemes, at, "("))
    at = lexeme_skip(lexemes, at);
  if (!lexeme_is(lexemes, at, "<"))
    return names;
  for (size_t end = piece_find(piece, at, piece->end, " > "); at < end; at = lexeme_skip(lexemes, at))
    if (lexeme_is_word(lexemes, at))
      PUSH(names, lexemes.items[at]);
  return names;
}
