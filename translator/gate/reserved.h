// The names of the trusted text. A solution shares its module, so one new name could capture an old use.
#ifndef DJINN_GATE_RESERVED_H
#define DJINN_GATE_RESERVED_H

#include "gate/pieces.h"
#include "support/table.h"

// A zeroed value reserves only what is always reserved.
typedef struct {
  Table declared;   // visible at the top level
  Table mentioned;  // every word in the top-level module
  Table methods;    // at any depth, since any of them may have an effect
  Table parameters; // the type parameters of the specification's declarations
} Reserved;

// `files` are the program's trusted Dafny files. `prelude` is the whole of it, used or not.
Reserved reserve_names(SourceList files, const Source *prelude);

// Each reports what it refuses, and gives whether there was nothing.
bool reserved_allow_declaration(const Reserved *reserved, const Piece *piece, Diagnostics *diagnostics);
bool reserved_allow_uses(const Reserved *reserved, const Piece *piece, size_t from, Diagnostics *diagnostics);

#endif
