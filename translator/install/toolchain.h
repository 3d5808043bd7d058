// Finds the outside programs that djinnc depends on, and installs the pinned ones when they are missing.
#ifndef DJINN_INSTALL_TOOLCHAIN_H
#define DJINN_INSTALL_TOOLCHAIN_H

#include "support/process.h"

#define DJINN_VERSION "0.1.0"
#define DAFNY_VERSION "4.11.0"

// Every path is absolute.
typedef struct {
  const char *dotnet;          // the `dotnet` program
  const char *z3;              // DJINN_Z3, or the z3 on the PATH
  const char *tools;           // the per-user folder for what djinnc installs
  const char *dafny;           // Dafny.dll, in `tools`; toolchain_dafny runs it
  const char *plugin;          // the plugin that exports types, in `tools`
  const char *exporter;        // the plugin that exports a program for the C backend, in `tools`
  const char *runtime_archive; // libdjinn_runtime.a. Under DJINN_SANITIZE it needs the sanitizers' libraries
  const char *c_compiler;      // the one that built the archive
  const char *versions;        // text that changes whenever djinnc, the archive or any of these tools does
} Toolchain;

// Runs no other program unless something has to be installed. On failure it says why on standard error.
bool toolchain_open(Toolchain *toolchain);

// djinnc's folder of one kind for this user: the one that the variable `own` names, else `djinn` in the one
// that `xdg` names, else in `home_part` under the home folder. It need not exist. A failure is reported.
const char *toolchain_user_folder(const char *own, const char *xdg, const char *home_part);

// Commands that lack only their arguments, with the environment that suits each tool.
Command toolchain_dafny(const Toolchain *toolchain);
Command toolchain_dotnet(const Toolchain *toolchain);

#endif
