// What a formula means where it calls a rel, calls a func backwards, or asks for a domain. Needs types.
//
// A call of a rel stands for some output, so the comparison that holds it goes under an `exists`. A call is
// backward if its arguments do not follow from the inputs, and its `requires` then stands before that
// comparison. Both follow the branches of a conditional on the way to the call, and bind only that branch.
#ifndef DJINN_LOWER_RELATION_H
#define DJINN_LOWER_RELATION_H

#include "support/diag.h"
#include "syntax/ast.h"

// Sets `meaning` on each formula of `decl` that needs it. The source's own expressions keep their shape.
void spell_out_relations(const Program *program, Decl *decl, Diagnostics *diagnostics);
// What the backward calls in `value` require, or NULL if there are none.
Expr *backward_guards(const Program *program, Expr *value);
// With `checks_input`, it is defined only if the input is, even where the answer does not depend on that.
Expr *domain_formula(const Program *program, const Expr *test, bool checks_input);
// That `arguments` meet the `requires` of what `callee` names. With `fits_types`, its parameters' types too.
Expr *requirement(const Program *program, const Expr *callee, ExprList arguments, bool fits_types);
// `Support.some(var)`
Expr *offer_of(Var *var);

// Whether its type leaves out some values that Dafny would let be passed for it, as `nat` does.
bool has_narrow_type(const Var *var);
bool has_narrow_parameter(const Decl *decl);
// Whether a recursion rests on what is proved of smaller inputs. One of rels that promise nothing does not.
bool is_inductive(const Decl *decl);
// Whether callers reach a rel through `NAME'relates`, rather than by its lines alone.
bool rel_has_link(const Decl *rel);

#endif
