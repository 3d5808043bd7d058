// The C# that joins Dafny's output to the C runtime.
#ifndef DJINN_BACKEND_DOTNET_GLUE_H
#define DJINN_BACKEND_DOTNET_GLUE_H

#include "check/effects.h"

// The module that the glue imports from, for the linker to resolve.
#define GLUE_IMPORT_MODULE "djinn"

// Defines djinn_program, and the externs of effects_dafny(used). It needs only those of the prelude's types
// that they mention.
const char *dotnet_glue(EffectList used);

#endif
