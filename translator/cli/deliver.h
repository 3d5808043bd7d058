// Puts what `translate` and `build` make among the user's files, without harming those.
#ifndef DJINN_CLI_DELIVER_H
#define DJINN_CLI_DELIVER_H

#include "explain/proof.h"

// Whether every file may be written: none may replace a file that djinnc did not write.
Status deliver_check_translation(const Proof *proof, const char *folder);
// Writes every file or, if that check fails, none.
Status deliver_translation(const Proof *proof, const char *folder);

// Whether an executable may go to `path`. Unless the user named the path, only another one may be replaced.
Status deliver_check_executable(const Proof *proof, const char *path, bool is_named);
Status deliver_executable(const char *path, const char *data, size_t length);

#endif
