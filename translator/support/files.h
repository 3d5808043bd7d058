// Files and paths. A function that fails returns false or NULL and leaves the reason in errno.
#ifndef DJINN_SUPPORT_FILES_H
#define DJINN_SUPPORT_FILES_H

#include <sys/types.h>

#include "support/text.h"

// What file_write calls a file until it is complete.
#define FILE_TEMPORARY_PREFIX ".djinnc-"

// The whole file, in the pool, with a NUL after it. `length` may be NULL.
char *file_read(const char *path, size_t *length);
// The same for what a user names, which might be a pipe or vast. `problem` is set to what is wrong, or NULL.
char *file_read_regular(const char *path, int most_mebibytes, size_t *length, const char **problem);
// Replaces the file atomically: a reader sees the old contents or the new. The umask applies to `mode`.
bool file_write(const char *path, const void *data, size_t length, mode_t mode);
bool file_write_text(const char *path, const char *text);
bool file_exists(const char *path);

// Makes the directory and any missing parents. It may exist already.
bool directory_make(const char *path);
// Removes a file or a whole tree, never following a link. It may be absent. Safe in a signal handler.
bool tree_remove(const char *path);

// `name` itself if it is absolute.
const char *path_join(const char *directory, const char *name);
const char *path_directory(const char *path); // "." if there is none
const char *path_name(const char *path);
// Joined to the working directory. Links are not resolved, and the file need not exist.
const char *path_absolute(const char *path);
// Absolute and free of links, or `path` itself if there is no such file.
const char *path_resolved(const char *path);

#endif
