// Fetches .NET's ahead-of-time compiler and its libraries, on the first build that needs them.
#ifndef DJINN_INSTALL_NATIVEAOT_H
#define DJINN_INSTALL_NATIVEAOT_H

#include "install/toolchain.h"

// Pinned, whichever SDK is installed, because the backend depends on this version's options and file names.
#define NATIVEAOT_VERSION "10.0.12"

// The folder that holds `compiler`, `framework` and `native`, or NULL once a failure has been reported. It
// appears whole or not at all, whoever else is fetching it.
const char *nativeaot_folder(const Toolchain *toolchain);

#endif
