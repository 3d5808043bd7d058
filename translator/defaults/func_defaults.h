// The translator's own bodies for a func's obligations, where its lines are equations.
#ifndef DJINN_DEFAULTS_FUNC_DEFAULTS_H
#define DJINN_DEFAULTS_FUNC_DEFAULTS_H

#include "lower/out.h"

// An expression for the result, or NULL if the lines define none.
Expr *derive_func(const Decl *func);
// With no `derived`, the bodies that need it are stubs that Dafny refuses, marked as open.
// Whether some line constrains the result without giving it, and so might settle what the equations leave
// open.
bool has_lines_besides_equations(const Decl *func);
void emit_func_defaults(Out *out, const Decl *func, Expr *derived);
// That some result meets an extern func's `ensures`.
void emit_extern_defaults(Out *out, const Decl *decl);

#endif
