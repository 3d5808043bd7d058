// Dafny checks from left to right that a formula is well defined, so lines that bound a value go before those
// that index with it. The order has no bearing on the meaning.
#ifndef DJINN_LOWER_ORDER_H
#define DJINN_LOWER_ORDER_H

#include "lower/definition.h"

// Exactly one field is set. A definition or `some` binds names for the conjuncts after it.
typedef struct {
  Stmt *line;
  const Definition *definition;
  VarList some;
} Conjunct;
typedef LIST_OF(Conjunct) ConjunctList;

// The first order keeps close to the source. The second goes by how deeply a line's partial operations nest,
// and serves where the first leaves a line ahead of what defines it.
ConjunctList order_lines(StmtList lines, VarList relationals, const Var *result, bool is_second_order);

#endif
