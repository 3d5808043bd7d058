// Reads the value of a variable off the constraints on it.
//
// Every rule here finds a value that the constraints force: an equation, the length and the elements of a
// sequence, a constructor and its fields, or such things under `if`, `=>` and `match`. Where a branch says
// nothing about the variable, the definition holds an EXPR_UNFIXED, which Dafny must prove unreachable.
#ifndef DJINN_LOWER_DEFINITION_H
#define DJINN_LOWER_DEFINITION_H

#include "syntax/ast.h"

typedef struct {
  Var *var;
  Expr *value;
  Stmt *equation; // a line that says no more than this, if there is one
} Definition;
typedef LIST_OF(Definition) DefinitionList;

// Defines `target` from `lines`, after whichever other `unknowns` it needs. Gives none if it cannot.
DefinitionList define(Var *target, StmtList lines, VarList unknowns);
// Whether no branch was left without an equation.
bool definitions_are_complete(DefinitionList definitions);
// The last definition's value, under the others.
Expr *definitions_as_expr(DefinitionList definitions);

#endif
