// Dafny's operators, on operands that are values. What does not suit an operator is unknown.
#ifndef DJINN_REFUTE_OPERATORS_H
#define DJINN_REFUTE_OPERATORS_H

#include "refute/term.h"

// The expression that is being evaluated, which a fault names.
typedef struct {
  World *world;
  const Expr *expr;
  const Env *env;
} Site;

const Term *fault_at(Site site, FaultKind kind, const Term *values);

// Not for those that may skip their right side.
const Term *operate(Site site, Operator op, const Term *left, const Term *right);
const Term *operate_index(Site site, const Term *collection, const Term *index);
// Either end may be NULL.
const Term *operate_slice(Site site, const Term *sequence, const Term *low, const Term *high);
const Term *operate_update(Site site, const Term *collection, const Term *key, const Term *item);
const Term *operate_field(Site site, const Term *object, const char *name);
const Term *operate_size(Site site, const Term *collection);
const Term *operate_as(Site site, const Term *value, const Shape *shape);

// The position of a field, or the number of fields.
size_t field_position(VarList fields, const char *name);

#endif
