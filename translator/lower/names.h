// How the program's names are spelled in Dafny.
//
// Every name that djinnc makes up has a prime, as `step'` and `main'known` do, or is an obligation's. No name
// of the program comes out like one of those. It has primes only at its end, and they gain a `p`. If Dafny
// reserves it, or an obligation has taken it, it gains `'k`. A variable that could be taken for another thing
// gains `'k` or a number, as in `i'v2`, and a type parameter `'t`.
#ifndef DJINN_LOWER_NAMES_H
#define DJINN_LOWER_NAMES_H

#include "syntax/ast.h"

// Gives every variable and type parameter its `dafny_name`.
void names_choose(Program *program);

const char *name_of_decl(const Program *program, const char *name);
// What a declaration's obligation is listed as, such as `gap_exists` for the suffix "_exists".
const char *name_of_obligation(const Program *program, const Decl *decl, const char *suffix);
const char *name_of_field(const char *name);
const char *name_of_symbol(const Program *program, const Symbol *symbol);
// The same, so that nothing in scope can hide it. For a const or a function.
const char *full_name_of_symbol(const Program *program, const Symbol *symbol);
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
const char *type_parameters_text(const Decl *decl, const char *characteristics);
// Joins with a comma whichever of the two are not empty.
const char *comma_joined(const char *first, const char *second);

#endif
