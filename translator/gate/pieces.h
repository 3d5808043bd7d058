// Divides a file's tokens into its top-level declarations.
#ifndef DJINN_GATE_PIECES_H
#define DJINN_GATE_PIECES_H

#include "dafny/scanner.h"

#define DECLARATION_WORDS " function predicate lemma method datatype const type "
#define CLAUSE_WORDS " requires ensures reads modifies decreases "

typedef enum {
  PIECE_FUNCTION, // or predicate
  PIECE_METHOD,   // or lemma
  PIECE_DATATYPE,
  PIECE_CONST,
  PIECE_TYPE,
  PIECE_OTHER, // nothing that a solution may hold
} PieceKind;

// Positions are in `lexemes`, the whole file's.
typedef struct {
  PieceKind kind;
  Lexemes lexemes;
  size_t first, end; // `end` excluded
  size_t name_at;
  size_t body;       // the `{` that opens the body of a function or method; `end` if there is none
  const char *name;  // "" if there is none
  Span span;         // of the name, or else of the first token
  bool is_generated; // it is one of djinnc's defaults, and so may have generated names
} Piece;
typedef LIST_OF(Piece) PieceList;

// Every token is in exactly one piece. A bad token or bracket is reported, and gives false.
bool divide_into_pieces(const Source *source, PieceList *pieces, Diagnostics *diagnostics);

// The first of `choices` outside brackets, from `from` up to `end`, or else `end`.
size_t piece_find(const Piece *piece, size_t from, size_t end, const char *choices);
// The piece's own name and its constructors: what it adds to the top level.
Lexemes piece_declared_names(const Piece *piece);
Lexemes piece_type_parameters(const Piece *piece);

#endif
