// Installs the pinned Dafny, with djinnc's plugins, for the user. The recipe is script.sh.
#ifndef DJINN_INSTALL_DAFNY_H
#define DJINN_INSTALL_DAFNY_H

#include "install/toolchain.h"

// Where this djinnc's Dafny belongs. Another recipe has another folder.
const char *install_folder(const char *tools);
// Does nothing if Dafny and the plugins exist. The folder appears whole or not at all, whoever else is
// installing. On failure it says why on standard error.
bool install_dafny(const Toolchain *toolchain);

#endif
