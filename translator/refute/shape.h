// Types, with their names looked up and their synonyms expanded.
#ifndef DJINN_REFUTE_SHAPE_H
#define DJINN_REFUTE_SHAPE_H

#include "refute/term.h"

typedef enum {
  SHAPE_INT,
  SHAPE_CHAR,
  SHAPE_BOOL,
  SHAPE_SEQ,
  SHAPE_SET,
  SHAPE_MULTISET,
  SHAPE_MAP,
  SHAPE_TUPLE,
  SHAPE_DATA,
  SHAPE_SUBSET,  // or newtype
  SHAPE_ANY,     // whatever is given fits, but no value can be made up: a function, a callee's type parameter
  SHAPE_UNKNOWN, // nothing is known to fit: `real`, a bit-vector
} ShapeKind;

struct Shape {
  ShapeKind kind;
  size_t count;
  const Shape *const *arguments;
  const Declared *declared; // of a datatype or a subset
};

extern const Shape INT_SHAPE, STRING_SHAPE;

const Shape *shape_of_type(World *world, const Type *type, const Frame *frame);
// As written, or else as inferred. One that ranges over values has no subset type unless that is written.
const Shape *shape_of_var(World *world, const Var *var, const Frame *frame);
const Shape *shape_of_field(World *world, const Shape *datatype, const Var *field);
const Shape *shape_base(World *world, const Shape *subset);
// Where the constraint of `subset` is to be evaluated, for this value.
const Env *shape_env(World *world, const Shape *subset, const Term *value);
// Whether a value could be passed for it and yet not fit.
bool shape_is_narrow(const Shape *shape);
bool shape_is_byte(const Shape *shape);

// A bool, or why that cannot be said.
const Term *shape_fits(World *world, const Shape *shape, const Term *value);
// The value, marked with its newtype or its type of sequence.
const Term *shape_mark(World *world, const Shape *shape, const Term *value);
// The value so marked if it fits, and otherwise a fault at `expr` or another obstacle.
const Term *shape_admit(World *world, const Shape *shape, const Term *value, const Expr *expr,
                        const Env *env);
const char *shape_text(const Shape *shape);

#endif
