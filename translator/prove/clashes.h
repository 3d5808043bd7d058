// An included Dafny file shares its module with the generated text, so it cannot declare what that does.
#ifndef DJINN_PROVE_CLASHES_H
#define DJINN_PROVE_CLASHES_H

#include "prove/lowering.h"

void report_clashes(const Lowering *lowering);

#endif
