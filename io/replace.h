// Replacing a file atomically and durably.
#ifndef DJINN_IO_REPLACE_H
#define DJINN_IO_REPLACE_H

#include <sys/stat.h>

#include "runtime/core/types.h"

// Whatever happens, the file has its old contents or the new. `old` is NULL if there is no such file yet.
// A symbolic link is followed, and the permissions are kept.
Outcome replace_file(const char *name, const struct stat *old, Bytes data);

#endif
