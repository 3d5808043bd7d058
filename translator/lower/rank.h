// The rank of a proc that must end: a tuple that every step makes smaller, from the left. It has a place for
// the position in the proc, then for the measure of the outermost loop, the position in that loop, and so on.
#ifndef DJINN_LOWER_RANK_H
#define DJINN_LOWER_RANK_H

#include "lower/machine.h"

// The type `NAME'Rank` and its order, `NAME'descends`.
void emit_rank_type(Out *out, const Machine *machine);
// "RANK.0, RANK.1, ..."
const char *rank_components(const Machine *machine, const char *rank);

size_t loop_depth(const Loop *loop); // 1 for an outermost one, and 0 for NULL
size_t rank_depth(const Machine *machine);
// The types of the places for measures at one depth. Each loop's measure is a subsequence of them.
Strings rank_places_at(const Machine *machine, size_t depth);

#endif
