// From a program's files to what it means: the passes in order. Nothing here depends on a candidate.
#ifndef DJINN_SPECIFICATION_SPECIFICATION_H
#define DJINN_SPECIFICATION_SPECIFICATION_H

#include "check/check.h"
#include "check/effects.h"
#include "dafny/run.h"
#include "lower/machine.h"
#include "specification/files.h"
#include "support/report.h"
#include "syntax/parse.h"

typedef struct {
  // These add advice to errors, and may be NULL.
  const SyntaxAdviser *syntax_adviser;
  const NameAdviser *name_adviser;

  Program *program;
  MachineList machines; // one for each proc
  EffectList effects;   // the built-in ones in use
  const char *literals; // the module of long literals
  // The latest probe, and what Dafny said of it.
  DafnyFileList probe_files;
  DafnyRun probe;
} Specification;

// Each of these needs the one before it to have succeeded.
bool specification_read(Specification *spec, const char *path, Diagnostics *diagnostics);
// Type errors are left in `probe`, unreported. A program with contests is read afresh, and `program`
// replaced.
Status specification_type(Specification *spec, const Prover *prover, Diagnostics *diagnostics);
bool specification_lower(Specification *spec, Diagnostics *diagnostics);

// The built-in effects in use, and those that stand for externs.
EffectList specification_effects(const Specification *spec);

#endif
