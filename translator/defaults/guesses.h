// Loop invariants that nobody should have to write: a counter stays in its bounds, an updated sequence keeps
// its length. They are only guesses. Dafny is asked to prove each, and those that fail are dropped.
#ifndef DJINN_DEFAULTS_GUESSES_H
#define DJINN_DEFAULTS_GUESSES_H

#include "lower/machine.h"

// A fact that the translator supposes to hold whenever a loop's condition is tested. `old` in it means when
// the loop was entered. It is proved like an invariant, and dropped if that fails.
typedef struct Guess {
  Expr *formula;
  bool is_refuted;
} Guess;

// Those that the form of the assignments makes all but certain. Needs the points' fields.
void guess_likely(Machine *machine);
// Many more, mostly wrong, for a proc that did not verify with the likely ones. Says whether there were any.
bool guess_widely(const Machine *machine);

#endif
