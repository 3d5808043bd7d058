// How far the proof of a program has come. search/ moves it on, and this folder puts it into words.
#ifndef DJINN_EXPLAIN_PROOF_H
#define DJINN_EXPLAIN_PROOF_H

#include "defaults/defaults.h"
#include "solution/solution.h"
#include "verdict/verdict.h"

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

// What `--only` asks for.
typedef struct {
  Strings names;
  DeclList owners;
  WrittenList helpers; // those that are named, or that what is named uses
} Focus;

typedef struct {
  Specification spec;
  const Toolchain *toolchain;
  Diagnostics *diagnostics;
  const char *directory; // absolute and private to this run; the Dafny files are written here
  Solution solution;     // its file is read beforehand

  Defaults defaults;
  Strings filled; // the obligations that the solution has usable bodies for, which then get no default
  Candidate candidate;
  DafnyFileList files; // the trusted text beside that candidate, as `translate` writes them
  Verdict verdict;     // the latest
  ObligationList obligations;
  const Focus *focus; // what alone is to be verified, or NULL
  bool is_refuted;    // a concrete case has shown that no solution can exist
} Proof;

// What came of one run of Dafny, or of several taken together.
typedef struct {
  DafnyRun run;
  DafnyFileList files; // that the run's messages speak of
} Round;

#endif
