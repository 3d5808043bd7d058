// A program on its way to Dafny: the passes in order, and the files that they make.
#ifndef DJINN_SPECIFICATION_FILES_H
#define DJINN_SPECIFICATION_FILES_H

#include "check/effects.h"
#include "defaults/facts.h"
#include "support/diag.h"

typedef struct {
  const char *name;
  const char *path; // once written
  Out out;
  const Source *ambient; // what it is a copy of, one line further down
  bool is_solution;
  bool is_included; // proved elsewhere, or trusted: Dafny reads it but does not verify it
} DafnyFile;
typedef LIST_OF(DafnyFile) DafnyFileList;

typedef struct {
  Decl *func;
  Expr *derived;      // NULL if there is no default code
  Diagnostic *reason; // why not, if the lines are equations all the same
} Derivation;

typedef LIST_OF(Facts) FactsList;

typedef struct Lowering {
  Program *program;
  Diagnostics *diagnostics;
  MachineList machines;
  EffectList effects;
  const char *literals; // the module of long literals
  FactsList facts;      // one for each machine
  LIST_OF(Derivation) derivations;
  const Out *solution;       // what the gate let through, or NULL
  Strings filled;            // the obligations that it has bodies for, which then get no default
  const struct Focus *focus; // what alone is to be verified, or NULL
  DafnyFileList files;
} Lowering;

// The passes that need no types.
Lowering *lowering_begin(Program *program, Diagnostics *diagnostics);
// The built-in effects in use, and those that stand for externs.
EffectList lowering_all_effects(const Lowering *lowering);
// The probe comes first.
DafnyFileList lowering_probe_files(const Lowering *lowering);
// The passes that need the probe's answers.
void lowering_finish(Lowering *lowering);
DafnyFileList lowering_files(const Lowering *lowering);
// Files in which only these procs' own proofs are verified. Passing them proves nothing of the program.
DafnyFileList lowering_trial_files(const Lowering *lowering, FactsList procs);

// Sets each file's path. A failure is reported.
bool files_write(DafnyFileList files, const char *directory);
Strings files_to_verify(DafnyFileList files);

#endif
