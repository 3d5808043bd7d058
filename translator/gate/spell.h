// Writes a declaration out again from its tokens, so that Dafny reads only what the gate has read.
#ifndef DJINN_GATE_SPELL_H
#define DJINN_GATE_SPELL_H

#include "gate/pieces.h"

// From `offset` in the text on, bytes stand one for one for those of `span`.
typedef struct {
  size_t offset;
  Span span;
} Stretch;
typedef LIST_OF(Stretch) StretchList;

// Adds printable ASCII and line feeds to `text`, and gives where each part of that came from.
StretchList spell_piece(const Piece *piece, Buffer *text);

#endif
