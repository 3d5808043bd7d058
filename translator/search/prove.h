// From a checked program to Dafny's verdict on it, in the user's terms.
#ifndef DJINN_SEARCH_PROVE_H
#define DJINN_SEARCH_PROVE_H

#include "check/effects.h"
#include "install/toolchain.h"
#include "solution/solution.h"
#include "support/diag.h"
#include "syntax/ast.h"

// The values are djinnc's exit statuses.
typedef enum { STATUS_SUCCESS = 0, STATUS_REFUSED = 1, STATUS_USAGE = 2, STATUS_TOOLCHAIN = 3 } Status;

typedef enum {
  OBLIGATION_PROVED,
  OBLIGATION_OPEN,
  OBLIGATION_FAILED,
  OBLIGATION_TIMED_OUT,
  OBLIGATION_STALE,
} ObligationState;

// A proof that comes from the cache has only the first four.
typedef struct {
  const char *name;  // gap_is_unambiguous
  const char *owner; // gap
  Span span;
  ObligationState state;
  const Decl *decl;     // the owner; NULL for a Dafny file
  const Pinned *pinned; // NULL if a solution cannot fill it
  bool is_written;      // the solution has a body for it, usable or not
  bool is_owed;         // it is open for want of such a body
  Strings given;        // the unproved obligations that its proof names
} Obligation;
typedef LIST_OF(Obligation) ObligationList;

typedef struct {
  Program *program;
  const Toolchain *toolchain;
  Diagnostics *diagnostics;
  const char *directory; // absolute and private to this run; the Dafny files are written here
  Solution solution;     // its file is read beforehand

  Strings written;    // absolute paths of every file of the Dafny program, copies of ambient files included
  Strings roots;      // those of them to give to Dafny; they include the rest by relative path
  EffectList effects; // those that the program uses
  ObligationList obligations;
  struct Lowering *lowering;
  struct Focus *focus;
  bool is_refuted; // a concrete case has shown that no solution can exist
} Proof;

// Each of these needs the one before it to have succeeded.
// A program with contests is read and checked afresh here, and `program` is replaced.
Status proof_check_types(Proof *proof);
Status proof_translate(Proof *proof); // lists `obligations`
// Gates the solution, and writes the files. What the gate refuses is reported, but the rest can go on.
Status proof_assemble(Proof *proof);
// May be skipped. Narrows the proof to these obligations or helpers, after which it cannot succeed.
Status proof_focus(Proof *proof, Strings names);
// Settles `obligations`, and says why any is unproved. It succeeds only if there is no error and none is.
Status proof_verify(Proof *proof);
// Settles them and explains nothing of the specification. It fails only if the tools do.
Status proof_survey(Proof *proof);

#endif
