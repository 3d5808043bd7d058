// Finds the outside programs that djinnc depends on, and installs the pinned ones when they are missing.
#ifndef DJINN_INSTALL_TOOLCHAIN_H
#define DJINN_INSTALL_TOOLCHAIN_H

#include "dafny/tools.h"

#define DJINN_VERSION "0.1.0"
#define DAFNY_VERSION "4.11.0"

// Runs no other program unless something has to be installed. On failure it says why on standard error.
bool toolchain_open(Toolchain *toolchain);

#endif
