// Looks for a concrete case that shows a declaration to be wrong, by trying small inputs. Nothing here is
// trusted: it runs only once a proof has failed, and serves only to word the error.
#ifndef DJINN_REFUTE_REFUTE_H
#define DJINN_REFUTE_REFUTE_H

#include "refute/world.h"
#include "support/diag.h"

typedef struct {
  DiagKind kind;
  // Complete, but not yet reported. Except for the two kinds about results, the case is all in its notes.
  Diagnostic error;
} Finding;
typedef LIST_OF(Finding) FindingList;

typedef struct {
  FindingList findings;
  size_t inputs_passed; // on which every line was evaluated, with nothing wrong
} Refutation;

// What is not asked for is not reported. An undefined operation in a line always is.
typedef struct {
  bool no_result, two_results;
  bool requires; // that it is itself defined
  ExprList ensures;
} Doubts;

Refutation refute_func(World *world, const Decl *func, Doubts doubts); // or rel
Refutation refute_proc(World *world, const Decl *proc);

#endif
