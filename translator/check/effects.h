// The built-in effects as the translator sees them: the table in effects.def, and its Dafny module.
#ifndef DJINN_CHECK_EFFECTS_H
#define DJINN_CHECK_EFFECTS_H

#include <stdbool.h>
#include <stddef.h>

#include "support/list.h"

typedef struct {
  const char *name;
  const char *type; // in Dafny, with the prelude's names qualified: "Prelude.bytes"
  const char *kind; // as written in effects.def
} EffectParameter;

typedef struct Effect {
  const char *name;
  size_t parameter_count;
  const EffectParameter *parameters;
  const char *result_type; // NULL if there is none
  const char *result_kind;
  const char *precondition;  // in Dafny, over the parameters; NULL if there is none
  const char *requirement;   // the same in words
  const char *postcondition; // in Dafny, over the parameters and `answer`; NULL if there is none
  bool never_returns;
  bool is_pure; // a function's code may perform it
} Effect;
typedef LIST_OF(const Effect) EffectList;

const Effect *effect_find(const char *name); // NULL if there is no such effect
EffectList effects_all(void);                // that a program can name
// What a program that uses these effects is given: each of them once, and `exit`, in the table's order;
// then those that stand for externs.
EffectList effects_declared(EffectList used);

// The text of `module Effects`, which imports Prelude. It has `Poll<T>`, the methods on tasks of
// runtime/program/program.h and, for each declared effect E, the predicates `E_pre(parameters)` and
// `E_post(parameters, answer)` and the method `E_poll`.
const char *effects_dafny(EffectList used);

#endif
