// The declarations that Dafny has itself (types and consts), and the globals.
#ifndef DJINN_LOWER_DATA_H
#define DJINN_LOWER_DATA_H

#include "lower/out.h"

void emit_data(Out *out);
// The record of globals, its invariant and its first value.
void emit_globals(Out *out);
// `&& CLAUSE` on a line for each.
void emit_clauses(Out *out, ExprList clauses);
// `assert CLAUSE;` on a line for each, marked with `blame` at the clause.
void assert_clauses(Out *out, ExprList clauses, Mark blame);

#endif
