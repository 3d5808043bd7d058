// A value that a proc fixes by more than equations becomes a func, with the obligations of any other. Its
// lines are the constraints that could be evaluated, and its parameters the variables that they name. Its
// `requires`, `NAME'reached`, is that the proc gets to the choice with those values.
#ifndef DJINN_LOWER_CHOICE_H
#define DJINN_LOWER_CHOICE_H

#include "lower/machine.h"

// Whether code could not evaluate it, as it calls a rel or asks for a range or a domain.
bool needs_choice(Expr *expr);
// The choice of `var` by those of the `open` lines that bear on it. Paths that make the same one share it.
Choice *choice_of(Machine *machine, Var *var, Claim open, Span span);
// Adds a func to the program for each of the machine's choices. Needs types.
void machine_declare_choices(Program *program, Machine *machine);

#endif
