// Cuts Dafny text into tokens. Comments leave no trace, and literals are respelled in printable ASCII, so
// text made from the tokens holds nothing that Dafny's preprocessor or decoder could read another way.
#ifndef DJINN_DAFNY_SCANNER_H
#define DJINN_DAFNY_SCANNER_H

#include "support/diag.h"

typedef enum { LEX_WORD, LEX_NUMBER, LEX_LITERAL, LEX_MARK, LEX_BAD } LexKind;

typedef struct {
  LexKind kind;
  const char *text; // as Dafny is to read it; of a bad token, what is wrong with it
  Span span;
  size_t partner; // the position of a bracket's other half; the list's end if it is unclosed; else its own
} Lexeme;
typedef LIST_OF(Lexeme) Lexemes;

// Any text has tokens.
Lexemes scan_dafny(const Source *source);
// Reports the first bad token or unmatched bracket, and then gives false.
bool lexemes_are_well_formed(Lexemes lexemes, Diagnostics *diagnostics);

// Any position may be asked about. Outside the list there is "".
const char *lexeme_text(Lexemes lexemes, size_t at);
bool lexeme_is(Lexemes lexemes, size_t at, const char *text);
bool lexeme_is_word(Lexemes lexemes, size_t at);
// The word without a final `?`, as `Some?` names `Some`; "" for any other token.
const char *lexeme_name(Lexemes lexemes, size_t at);
// Whether it is a closing bracket, or past the end.
bool lexeme_closes(Lexemes lexemes, size_t at);
// `choices` are separated by spaces.
bool lexeme_is_among(Lexemes lexemes, size_t at, const char *choices);
// The position after this token or, if it opens a bracket, after all that the bracket holds.
size_t lexeme_skip(Lexemes lexemes, size_t at);

#endif
