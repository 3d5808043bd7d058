// djinnc's own code and proofs for a whole program, and the choices in them that a failed round may revise.
#ifndef DJINN_DEFAULTS_DEFAULTS_H
#define DJINN_DEFAULTS_DEFAULTS_H

#include "defaults/facts.h"
#include "specification/specification.h"

typedef struct {
  Decl *func;
  Expr *derived;      // NULL if there is no default code
  Diagnostic *reason; // why not, if the lines are equations all the same
} Derivation;

typedef LIST_OF(Facts) FactsList;

typedef struct {
  const Program *program;
  FactsList facts; // one for each proc
  LIST_OF(Derivation) derivations;
  DeclList reordered; // the funcs and rels whose lines are to take their second order
} Defaults;

Defaults defaults_plan(const Specification *spec);

// Those of the funcs, rels and externs. An obligation that is among the `filled` of `out` gets none. Unless
// `f_call_sites` is one, what it would have to show goes to `unread`.
void defaults_emit_funcs(const Defaults *defaults, Out *out, Out *unread);
// In the form that verdict/hints.h gives.
void defaults_emit_hints(const Defaults *defaults, Out *out);

#endif
