// A copy of the specification in another folder, laid out so that its includes still lead to their files.
#ifndef DJINN_HARNESS_MIRROR_H
#define DJINN_HARNESS_MIRROR_H

#include "harness/harness.h"
#include "support/process.h"

// The text of a solution, in whatever encoding. With no bytes, there is no solution.
typedef struct {
  const char *bytes;
  size_t length;
} Draft;

bool draft_equal(Draft a, Draft b);

typedef struct {
  const Order *order;
  const char *root;     // holds it all
  const char *folder;   // the program's, which is `root` unless an include climbs out of it
  const char *solution; // its path
} Mirror;

Mirror mirror_at(const Order *order, const char *root);
// Writes over whatever is there. A failure is reported.
bool mirror_write(const Mirror *mirror, Draft solution);
Draft mirror_solution(const Mirror *mirror);
bool mirror_was_edited(const Mirror *mirror); // its specification

// `djinnc COMMAND OPTION... -- P.djinn`, in the folder.
Command mirror_djinnc(const Mirror *mirror, Strings words);

const char *own_executable(void);
const char *program_name(const Order *order); // without a folder

#endif
