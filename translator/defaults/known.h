// Writes a proc's facts as the predicates `NAME'known` and `NAME'known_N`, one for each point.
#ifndef DJINN_DEFAULTS_KNOWN_H
#define DJINN_DEFAULTS_KNOWN_H

#include "defaults/facts.h"

void emit_known(Out *out, const Facts *facts);

// The definitions that proofs at a part's points are to do without, between commas. There may be none.
const char *hidden_in_part(const Program *program, const Facts *facts, const Part *part);
void emit_hide(Out *out, const char *hidden);

// The link, applied to its own values. With `arriving`, those that a point's link has made anew are replaced
// by the ones that a path brings there.
const char *link_text(const Out *out, const Link *link, Values arriving);
// "x't1: int, ..." for the values of `link` that are not among the point's, or "".
const char *past_values(const Out *out, const Facts *facts, const Point *point);

#endif
