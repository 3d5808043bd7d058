// The contracts of externs. Callers see an extern proc as they do any proc, and an extern func as any func.
#ifndef DJINN_LOWER_EXTERN_H
#define DJINN_LOWER_EXTERN_H

#include "lower/out.h"

bool is_extern_decl(const Decl *decl);
DeclList externs_of(const Program *program);
VarList extern_inputs(const Decl *decl);
// The result, and then what comes back through pointers. `errno` is not among them.
VarList extern_outputs(const Decl *decl);
// The type of all that a call gives.
const char *extern_answer_type(const Program *program, const Decl *decl);

// Fills the holes of fill_func, or for a proc those of fill_signature, Call and Globals.
void fill_extern(Out *out, const Decl *decl);
void emit_extern_spec(Out *out, const Decl *decl);
// `var OUTPUTS := answer;`, by which `ensures` can name them.
void emit_named_outputs(Out *out, const Decl *decl, const char *answer);
// The length of a buffer that comes back, over `call'`.
void emit_buffer_size(Out *out, Var *buffer);

#endif
