// The files that Dafny is given.
#ifndef DJINN_SPECIFICATION_FILES_H
#define DJINN_SPECIFICATION_FILES_H

#include "lower/out.h"

typedef struct {
  const char *name;
  const char *path; // once written
  Out out;
  const Source *ambient; // what it is a copy of, one line further down
  bool is_solution;
  bool is_included; // proved elsewhere, or trusted: Dafny reads it but does not verify it
} DafnyFile;
typedef LIST_OF(DafnyFile) DafnyFileList;

// What the file that has the program's own declarations starts with.
#define FILES_IMPORTS "include \"library.dfy\"\n\nimport opened Prelude\n\n"

// Adds a file that starts with a comment on its purpose.
Out *files_add(DafnyFileList *files, const Program *program, const char *name, const char *purpose);
void files_add_ambient(DafnyFileList *files, const Program *program);
// Adds library.dfy: `modules`, and as much of the prelude as they and the files name.
void files_add_library(DafnyFileList *files, const char *modules);

const Source *file_source(const DafnyFile *file);
// Sets each file's path. A failure is reported.
bool files_write(DafnyFileList files, const char *directory);
Strings files_to_verify(DafnyFileList files);

#endif
