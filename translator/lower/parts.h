// The datatype of a proc's points, and functions that have a case for each point.
//
// Each proof has a fixed cost that grows with the program, so a proof for each point would be slow. But
// every proof that mentions one constructor of a datatype pays for all the others. So a long proc's points
// are divided into parts, and parts into larger parts, each a small datatype with its own share of each
// function.
#ifndef DJINN_LOWER_PARTS_H
#define DJINN_LOWER_PARTS_H

#include "lower/machine.h"

void machine_divide(Machine *machine);
void emit_point_datatypes(Out *out, const Machine *machine);
// The point as a value, over its fields.
const char *point_text(const Out *out, const Point *point);
// The fields that are `is_of_turn` travel beside the point, in `its'turn`, so that those which a solution
// sees do not depend on who runs the proc. This is that value after a comma, or "" if there are none.
const char *turn_text(const Out *out, const Point *point);

// Whether `value` is that point.
const char *point_test(const Out *out, const Point *point, const char *value);

// One function. Its templates have these holes, for the part in hand:
//   number   known and spec (its shares of those two predicates)   within (that `last'` is at the part, and
//   `&&`) part and part_declared (the parameter `part'` after a comma; empty for the whole, which reads
//   `last'.at'`)
typedef struct {
  const char *header;     // of a part's share
  bool whole_has_share;   // if not, the caller has written the header of the whole function
  const char *over_parts; // opens a share whose cases are smaller parts
  const char *in_part;    // such a case. Holes: number. The smaller part is `part'inner`
  // Open a share whose cases are points, and write one such case after its `=>`.
  void (*over_points)(Out *out, const Part *part, const void *context);
  void (*at_point)(Out *out, const Point *point, const void *context);
  const char *first;       // comes after either opening
  const char *at_dead_end; // the case for a point after a call that never returns; NULL: as for any other
  const void *context;
} Dispatch;

// In `at_point`, the fields are bound by name. Holes: test (of `last'`), answer (taken from `last'`, or ""),
// turn (binds the fields of the turn, once the test has passed).
void emit_dispatch(Out *out, const Machine *machine, const Dispatch *dispatch);
// In such a case: `$(turn)`, and `var ANSWER := ...;` if the point has one.
void emit_answer(Out *out, const Point *point, const char *name);

#endif
