// More on files than a verdict needs. A function that fails returns false and leaves the reason in errno.
#ifndef DJINN_SYSTEM_FOLDERS_H
#define DJINN_SYSTEM_FOLDERS_H

#include "support/files.h"

// Whether both exist and are one file, under whatever names.
bool file_is_same(const char *a, const char *b);
// Writes files that cmake/embed.cmake has packed: each is a form feed, its path on a line, and its text.
bool files_unpack(const char *packed, const char *directory);
// Adds the names in the directory, without "." and "..", in no particular order.
bool directory_list(const char *path, Strings *names);

#endif
