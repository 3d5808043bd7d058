// Runs Dafny and reads what it says.
#ifndef DJINN_DAFNY_RUN_H
#define DJINN_DAFNY_RUN_H

#include "install/toolchain.h"
#include "support/diag.h"

typedef struct DafnyMessage {
  Severity severity;
  const char *file;    // an absolute path, or NULL
  size_t line, column; // of the start, from 1
  size_t start, end;   // offsets in the file, `end` excluded; bytes if the file is ASCII
  const char *text;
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

typedef enum { OUTCOME_CORRECT, OUTCOME_FAILED, OUTCOME_TIMED_OUT } DafnyOutcome;

// A declaration with nothing to prove has no result.
typedef struct {
  const char *name;  // as declared, without Dafny's suffix; the worst outcome of its parts
  const char *scope; // the module or type that holds it, in full; "" at top level
  DafnyOutcome outcome;
} DafnyResult;

typedef enum {
  DAFNY_ACCEPTED,  // exit status 0, no error or warning, every result correct
  DAFNY_ILL_TYPED, // stopped before proving anything
  DAFNY_UNPROVED,
  DAFNY_BROKEN, // could not run, crashed or made no sense; already reported on standard error
} DafnyVerdict;

typedef struct {
  DafnyVerdict verdict;
  LIST_OF(DafnyMessage) messages; // errors and warnings
  LIST_OF(DafnyType) types;       // by ascending offset
  LIST_OF(DafnyResult) results;
  Strings products; // absolute paths of what an accepting run leaves for a backend
} DafnyRun;

// `directory` is scratch space and `files` are absolute. Files that are only included are not verified.
// Resolves `files`, and gives the types in the first of them.
DafnyRun dafny_resolve(const Toolchain *toolchain, const char *directory, Strings files);
// The solver has `seconds` for each question.
DafnyRun dafny_verify(const Toolchain *toolchain, const char *directory, Strings files, long seconds);

// The seconds allowed for each batch of assertions, or 0 if DJINN_TIME_LIMIT is set to nonsense.
long dafny_time_limit(void);

#endif
