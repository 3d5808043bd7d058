// The list of a program's obligations, and what a run of Dafny shows of each.
#ifndef DJINN_EXPLAIN_OBLIGATIONS_H
#define DJINN_EXPLAIN_OBLIGATIONS_H

#include "explain/proof.h"

// From files that have every default. Each starts open.
void obligations_list(Proof *proof);
void obligations_add_solution(Proof *proof);
// With a focus, only what is in it stays in the list.
void obligations_settle(Proof *proof, Round round);

Obligation *obligation_named(const Proof *proof, const char *name); // or NULL
// Whether the text under this mark takes the place of something that was left out of the solution, or rests
// on such text. A failure there is no news.
bool is_stand_in(const Proof *proof, const Mark *owner);

#endif
