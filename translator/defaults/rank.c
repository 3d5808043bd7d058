#include "defaults/rank.h"

#include "lower/rank.h"

static const Loop *loop_at(const Point *point, size_t depth) {
  const Loop *loop = point->loop;
  while (loop && loop_depth(loop) > depth)
    loop = loop->outer;
  return loop_depth(loop) == depth ? loop : NULL;
}

const char *rank_at(const Machine *machine, const Point *point) {
  Strings parts = {0};
  for (size_t depth = 0, most = rank_depth(machine); depth <= most; depth++) {
    const Loop *loop = loop_at(point, depth), *inner = loop_at(point, depth + 1);
    Strings places = rank_places_at(machine, depth);
    size_t used = 0;
    EACH (const char, place, places) {
      const Var *snapshot = loop && used < loop->snapshots.count ? loop->snapshots.items[used] : NULL;
      bool fits = snapshot && text_equal(snapshot->inferred->text, place);
      used += fits;
      if (fits)
        PUSH(parts, snapshot->dafny_name);
      else
        PUSH(parts, text_equal(place, "nat") ? "0" : text_format("Support.any<%s>()", place));
    }
    // Seen from outside, a whole loop stands where its head does.
    size_t number = inner ? inner->head->number : point->number;
    PUSH(parts, text_format("%zu", depth && !loop ? 0 : machine->points.count - number));
  }
  return text_format("(%s)", text_join(parts, ", "));
}
