// How the program's names are spelled in Dafny.
//
// A program's name has primes only at its end, so a name with a prime inside is the translator's own. A name
// that Dafny reserves, or that an obligation has taken, gains `'k`. Final primes gain a `p`, which leaves
// names such as `step'` to generated code.
#ifndef DJINN_LOWER_NAMES_H
#define DJINN_LOWER_NAMES_H

#include "syntax/ast.h"

// Gives every variable its `dafny_name`.
void names_choose(Program *program);

const char *name_of_decl(const Program *program, const char *name);
const char *name_of_field(const char *name);
const char *name_of_symbol(const Program *program, const Symbol *symbol);
// Turns generated names in one of Dafny's messages back into the program's.
const char *names_restore(const char *message);

const char *type_text(const Program *program, const Type *type);
const char *type_arguments_text(const Program *program, TypeList types); // "<int, T>", or ""
// As written, or else as inferred.
const char *type_of_var(const Program *program, const Var *var);

// "a: int, b: bool" and "a, b", with `tail` after each name.
const char *vars_declared(const Program *program, VarList vars, const char *tail);
const char *vars_passed(VarList vars, const char *tail);
// "<T, U>" with `characteristics` after each (NULL: those written), or "" if there are none.
const char *type_parameters_text(const Program *program, const Decl *decl, const char *characteristics);
// Joins with a comma whichever of the two are not empty.
const char *comma_joined(const char *first, const char *second);

#endif
