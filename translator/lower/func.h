// What a func or rel means, what its implementer owes, and the link through which everything else calls it.
#ifndef DJINN_LOWER_FUNC_H
#define DJINN_LOWER_FUNC_H

#include "lower/out.h"

typedef enum {
  FUNC_IS_UNAMBIGUOUS,
  FUNC_ENSURES,
  FUNC_EXISTS,
  FUNC_IMPLEMENTATION,
  FUNC_IMPLEMENTATION_IS_CORRECT,
  FUNC_CALL_SITES,
} FuncObligation;

// Fills the holes that any declaration with a signature has:
//   name   T (type parameters, for ghosts)   Teq (the same, for code)   A (the same, as arguments)
//   R (the result's type)   r (its name)
void fill_signature(Out *out, const Decl *decl);
// And those of a func:
//   parameters   arguments   with_result (parameters and the result)   and_result (arguments and the result)
//   pre, spec and post (its three predicates, applied)
//   given (its precondition, and the induction hypothesis if it is recursive)
void fill_func(Out *out, const Decl *func);

// `form` is a template with the holes other, bound, smaller and call, written once for each member of the
// group.
void emit_for_smaller_inputs(Out *out, const Decl *func, const char *form, const char *form_without_inputs);

void emit_func_spec(Out *out, Decl *func);
void emit_func_link(Out *out, const Decl *func);
// The pinned header. `clause` says which `ensures`. The caller writes a body and ends the mark.
Mark *emit_func_header(Out *out, const Decl *func, FuncObligation obligation, size_t clause);

#endif
