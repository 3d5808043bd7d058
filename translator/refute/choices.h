// Picks what the solver is to try next, when no constraint can be taken further.
#ifndef DJINN_REFUTE_CHOICES_H
#define DJINN_REFUTE_CHOICES_H

#include "refute/solver.h"

typedef enum {
  OPTION_EQUAL,       // `left` and `right` are equal
  OPTION_CONSTRUCTOR, // `left` is made by `constructor`, or is a tuple
  OPTION_GATHER,      // `left`, a set or a map, is gathered from a sequence
  OPTION_SIDE,        // operand number `side` of an `||` holds
} OptionKind;

typedef struct {
  OptionKind kind;
  const Term *left, *right;
  const Constructor *constructor;
  size_t side;
} Option;

typedef struct {
  Option *options;
  size_t count;
  bool is_complete; // every solution agrees with some option
  Fork fork;
} Choices;

// False if nothing is left to choose, or if another solver's hole is in the way, which sets the obstacle.
bool choices_find(Solver *solver, const Goal *goals, Choices *choices);
// False if the option fails at once.
bool choices_take(Solver *solver, const Choices *choices, size_t index);

#endif
