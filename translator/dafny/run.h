// Runs Dafny and reads what it says.
#ifndef DJINN_DAFNY_RUN_H
#define DJINN_DAFNY_RUN_H

#include "dafny/tools.h"
#include "support/diag.h"

typedef struct DafnyMessage {
  Severity severity;
  const char *file;    // an absolute path, or NULL
  size_t line, column; // of the start, from 1
  size_t start, end;   // offsets in the file, `end` excluded; bytes if the file is ASCII
  const char *format;  // as .NET has them: `{0}` stands for the first argument
  Strings arguments;
  LIST_OF(struct DafnyMessage) related;
} DafnyMessage;

// The type that Dafny found for the variable whose name, or the parenthesised expression whose opening
// parenthesis, is at `offset`. Names from modules are qualified, so the text is valid Dafny at top level.
typedef struct {
  size_t offset;
  const char *type;      // `nat`, `Prelude.bytes`
  const char *base_type; // with synonyms and subset types expanded throughout: `int`, `seq<Prelude.byte>`
  bool is_integer;       // int, or a subset type or newtype of it
} DafnyType;

// In the directory of a run that verifies: the program, as backend/c/tree.h describes it.
#define DAFNY_TREE_FILE "program.tree"

typedef enum {
  DAFNY_ACCEPTED,  // exit status 0, no error or warning, every result correct
  DAFNY_ILL_TYPED, // stopped before proving anything
  DAFNY_UNPROVED,
  DAFNY_BROKEN, // could not run, crashed or made no sense
} DafnyOutcome;

typedef struct {
  DafnyOutcome outcome;
  LIST_OF(DafnyMessage) messages; // errors and warnings
  LIST_OF(DafnyType) types;       // by ascending offset
  Strings remarks;                // all else that it wrote
  ProcessResult process;
  const char *failure; // of a broken run, unless that has been reported
} DafnyRun;

// How Dafny is to be run.
typedef struct {
  const Toolchain *toolchain;
  const char *directory; // absolute, and private to this run
  int cores;
  long seconds; // for each question to a solver
  // These may be left out.
  const char *relay;   // a program that Dafny runs in the place of Z3
  Strings environment; // for that
  void (*watch)(const Buffer *output);
} Prover;

// `files` are absolute. Those that are only included are not verified.
DafnyRun dafny_verify(const Prover *prover, Strings files);
// Resolves them, and gives the types in the first.
DafnyRun dafny_resolve(const Prover *prover, Strings files);

#endif
