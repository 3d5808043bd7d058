// Prints diagnostics as `file:line:column: error: ...`, with the line and a caret.
#ifndef DJINN_HOST_PRINTING_H
#define DJINN_HOST_PRINTING_H

#include <stdio.h>

#include "support/diag.h"

// Prints in source order and empties the list. `error_count` is kept.
void diag_flush(Diagnostics *diagnostics, FILE *stream);

#endif
