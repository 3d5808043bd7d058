// The outside programs that a verdict and a build rest on.
#ifndef DJINN_DAFNY_TOOLS_H
#define DJINN_DAFNY_TOOLS_H

#include "support/process.h"

// Beside Dafny.dll. One plugin is for resolving and for the dotnet backend, and the other is for verifying.
#define RESOLVING_PLUGIN "DjinnPlugin.dll"
#define VERIFYING_PLUGIN "DjinnExport.dll"

// Every path is absolute.
typedef struct {
  const char *dotnet; // the `dotnet` program
  const char *dafny;  // Dafny.dll
  const char *z3;
  // A verdict needs none of the rest.
  const char *runtime_archive; // libdjinn_runtime.a. Under DJINN_SANITIZE it needs the sanitizers' libraries
  const char *c_compiler;      // the one that built the archive
  const char *tools;           // the per-user folder for what djinnc installs
  Strings dotnet_tuning, dafny_tuning; // settings of the environment that save time
} Toolchain;

// Commands that lack only their arguments, with the environment that suits each tool.
Command toolchain_dafny(const Toolchain *toolchain);
Command toolchain_dotnet(const Toolchain *toolchain);

#endif
