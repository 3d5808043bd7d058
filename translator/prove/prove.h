// From a checked program to Dafny's verdict on it, in the user's terms.
#ifndef DJINN_PROVE_PROVE_H
#define DJINN_PROVE_PROVE_H

#include "io/effects.h"
#include "support/diag.h"
#include "syntax/ast.h"
#include "toolchain/toolchain.h"

// The values are djinnc's exit statuses.
typedef enum { STATUS_SUCCESS = 0, STATUS_REFUSED = 1, STATUS_USAGE = 2, STATUS_TOOLCHAIN = 3 } Status;

typedef enum { OBLIGATION_PROVED, OBLIGATION_OPEN, OBLIGATION_FAILED, OBLIGATION_TIMED_OUT } ObligationState;

typedef struct {
  const char *name;  // gap_is_unambiguous
  const char *owner; // gap
  Span span;
  ObligationState state;
} Obligation;

typedef struct {
  Program *program;
  const Toolchain *toolchain;
  Diagnostics *diagnostics;
  const char *directory; // absolute and private to this run; the Dafny files are written here

  Strings written;    // absolute paths of every file of the Dafny program, copies of ambient files included
  Strings roots;      // those of them to give to Dafny; they include the rest by relative path
  EffectList effects; // those that the program uses
  LIST_OF(Obligation) obligations;
  struct Lowering *lowering;
} Proof;

// Each of these needs the one before it to have succeeded.
Status proof_check_types(Proof *proof);
Status proof_translate(Proof *proof); // fills `written`, `roots` and `obligations`
Status proof_verify(Proof *proof);    // settles `obligations`; succeeds only if every one is proved

#endif
