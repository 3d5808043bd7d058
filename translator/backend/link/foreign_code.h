// The C side of a program's externs, ready to link. It is zeroed if there are none.
#ifndef DJINN_BACKEND_LINK_FOREIGN_CODE_H
#define DJINN_BACKEND_LINK_FOREIGN_CODE_H

#include "support/list.h"

typedef struct {
  const char *object; // goes before the runtime,
  Strings libraries;  // and these after it
  const char *digest; // of all that they put into the executable
} ForeignCode;

#endif
