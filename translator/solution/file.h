// The solution file on disk: read once, and changed only in ways that lose nothing.
#ifndef DJINN_SOLUTION_FILE_H
#define DJINN_SOLUTION_FILE_H

#include "gate/pieces.h"

typedef struct {
  const char *path;
  const char *bytes; // NULL if there is no such file
  size_t length;
  const Source *source; // once decoded
  PieceList pieces;
} SolutionFile;

// Replaces bytes `start` to `end` of the source. `text` is UTF-8 with line feeds.
typedef struct {
  size_t start, end;
  const char *text;
} Edit;
typedef LIST_OF(Edit) EditList;

// Each of these reports a failure, and then gives false or NULL.
bool solution_file_read(SolutionFile *file, const char *path, Diagnostics *diagnostics);
bool solution_file_decode(SolutionFile *file, Diagnostics *diagnostics);
// Gives the path of the copy, which replaces nothing.
const char *solution_file_back_up(const SolutionFile *file, Diagnostics *diagnostics);
// Fails if the file has changed since it was read.
bool solution_file_replace(const SolutionFile *file, const char *bytes, size_t length,
                           Diagnostics *diagnostics);
// The edits are in order, and are written in the file's own encoding and line ends. Every other byte stays.
// A file that was not decoded counts as empty.
bool solution_file_edit(const SolutionFile *file, EditList edits, Diagnostics *diagnostics);

#endif
