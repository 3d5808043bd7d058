// The `dotnet` backend: Dafny's own C# compiler, then NativeAOT, linked with the C runtime.
#ifndef DJINN_BACKEND_DOTNET_BUILD_H
#define DJINN_BACKEND_DOTNET_BUILD_H

#include "backend/link/foreign_code.h"
#include "check/effects.h"
#include "dafny/tools.h"

// Compiles `dafny_roots`, which the caller has verified, to an executable that replaces `output` atomically.
// `directory` is absolute scratch space, private to this build. `used` is what effects_dafny was given.
// `nativeaot` is the folder that holds that compiler. A failure has been reported on standard error.
bool backend_dotnet_build(const Toolchain *toolchain, const char *nativeaot, const char *directory,
                          Strings dafny_roots, EffectList used, const ForeignCode *foreign,
                          const char *output);

#endif
