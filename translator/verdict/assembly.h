// Gates a candidate, and puts what passes beside the trusted text.
#ifndef DJINN_VERDICT_ASSEMBLY_H
#define DJINN_VERDICT_ASSEMBLY_H

#include "gate/gate.h"
#include "specification/specification.h"

// The first two are djinnc's defaults, and may have generated names.
enum { CANDIDATE_FACTS, CANDIDATE_OBLIGATIONS, CANDIDATE_SOLUTION, CANDIDATE_TEXTS };
extern const char *const candidate_file_names[CANDIDATE_TEXTS];
#define HINTS_FILE "hints.txt"

// All that anyone else has to offer. None of it is believed, and any of it may be empty.
typedef struct {
  const Source *texts[CANDIDATE_TEXTS];
  const Source *hints;
} Candidate;

// Every file that Dafny is to read, or none if the candidate is refused, which is then reported.
DafnyFileList assemble(const Specification *spec, const Candidate *candidate, Diagnostics *diagnostics);

// Its parts, for whoever would foresee what it will say.
// Adds the pinned headers that are marked in a generated text.
void pin_headers(const Out *generated, PinnedList *pinned);
// Both take `files` for trusted, a solution aside.
Reserved reserve_names_in(DafnyFileList files);
PieceList refuse_circles_in(DafnyFileList files, PieceList pieces, Diagnostics *diagnostics);
// Adds a file with the admitted pieces. Each has a mark, and within that, each stretch that matches its
// source.
void add_gated_file(DafnyFileList *files, size_t text, RulingList admitted);

#endif
