// The gate: decides which of a candidate's declarations Dafny may see, be they a solution's or djinnc's own
// defaults. docs/trust.md gives the reasons.
#ifndef DJINN_GATE_GATE_H
#define DJINN_GATE_GATE_H

#include "gate/reserved.h"

// An obligation's header, as the specification gives it.
typedef struct {
  const char *obligation;
  const struct Decl *owner;
  Span span;           // where it arises
  const Piece *header; // its name there is Dafny's, which may not be the obligation's
} Pinned;
typedef LIST_OF(Pinned) PinnedList;

typedef enum {
  STANDING_ADMITTED, // the only one that Dafny may see
  STANDING_STUB,     // nothing is written in it yet
  STANDING_STALE,    // its header is not the pinned one; not reported here
  STANDING_REFUSED,  // reported
} Standing;

typedef struct {
  const Piece *piece;
  const Pinned *pinned; // NULL for a helper
  Standing standing;
  bool has_old_header; // it departs from the pinned one,
  size_t difference;   // first at this token
} Ruling;
typedef LIST_OF(Ruling) RulingList;

// The word that keeps a lemma's empty body from counting as a proof.
#define STUB_WORD "TODO"

bool gate_is_stub(const Piece *piece);
const Piece *gate_read_header(const char *text);
// One ruling for each piece, in order.
RulingList gate_judge(PieceList pieces, PinnedList pinned, const Reserved *reserved,
                      Diagnostics *diagnostics);

#endif
