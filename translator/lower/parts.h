// The datatype of a proc's points, and functions that have a case for each point.
//
// Every proof that mentions one constructor of a datatype pays for all the others. So a long proc's points
// are divided into parts, and parts into larger parts, each a small datatype with its own share of each
// function.
#ifndef DJINN_LOWER_PARTS_H
#define DJINN_LOWER_PARTS_H

#include "lower/machine.h"

void machine_divide(Machine *machine);
void emit_point_datatypes(Out *out, const Machine *machine);
// The point as a value. With `values`, each field is named for the value that it holds.
const char *point_text(const Out *out, const Point *point, const Value *const *values);

// Templates for one function. All have the holes known and spec, which name the share of those two predicates
// that goes with the part in hand.
typedef struct {
  // Of a part's share, which takes that part as `part'`. Holes: number, Part (its type), whole (as a point).
  const char *header;
  const char *opening;
  const char *first; // plain text that only the whole function has after its opening, or NULL
  // Holes: number, test (of `last'`), fields (the point's state, from `last'` and `g'`), rank.
  const char *at_point;
  const char *at_dead_end; // after a call that never returns
  const char *in_part;     // holes: number. The smaller part is `inner'`
} Dispatch;

// The body of the whole function, whose header the caller has written, and then the parts' shares.
void emit_dispatch(Out *out, const Machine *machine, const Dispatch *dispatch);

#endif
