// What to say to someone who writes Python, C or Dafny by habit.
#ifndef DJINN_EXPLAIN_SYNTAX_ADVICE_H
#define DJINN_EXPLAIN_SYNTAX_ADVICE_H

#include "syntax/adviser.h"

// For reading one program.
const SyntaxAdviser *syntax_adviser_new(void);

#endif
