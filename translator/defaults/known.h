// Writes a proc's facts as the predicates `NAME'known` and `NAME'known_N`, one for each point.
#ifndef DJINN_DEFAULTS_KNOWN_H
#define DJINN_DEFAULTS_KNOWN_H

#include "defaults/facts.h"

// Also sets each part's `proof_scope`.
void emit_known(Out *out, const Facts *facts);

// The link, applied to its own values. With `arriving`, those that a point's link has made anew are replaced
// by the ones that a path brings there.
const char *link_text(const Out *out, const Link *link, Values arriving);
// "x't1: int, ..." for the values of `link` that are not among the point's, or "".
const char *past_values(const Out *out, const Facts *facts, const Point *point);

#endif
