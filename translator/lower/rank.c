#include "lower/rank.h"

#include "support/pool.h"

static size_t depth_of(const Loop *loop) {
  return loop ? depth_of(loop->outer) + 1 : 0;
}

// The types of the places for measures at one depth. Each loop's measure is a subsequence of them.
static Strings places_at(const Machine *machine, size_t depth) {
  Strings places = {0};
  EACH (Loop, loop, machine->loops) {
    if (depth_of(loop->outer) + 1 != depth)
      continue;
    size_t place = 0;
    EACH (Var, snapshot, loop->snapshots) {
      while (place < places.count && !text_equal(places.items[place], snapshot->inferred->text))
        place++;
      if (place++ == places.count)
        PUSH(places, snapshot->inferred->text);
    }
  }
  // A solution's rank needs room for a loop whose measure could not be guessed.
  if (!places.count && depth && machine->loops.count)
    PUSH(places, "nat");
  return places;
}

static size_t deepest(const Machine *machine) {
  size_t most = 1; // a tuple has at least two places
  EACH (Loop, loop, machine->loops)
    most = depth_of(loop) > most ? depth_of(loop) : most;
  return most;
}

static Strings rank_types(const Machine *machine) {
  Strings types = {0};
  for (size_t depth = 0, most = deepest(machine); depth <= most; depth++) {
    Strings places = places_at(machine, depth);
    EACH (const char, place, places)
      PUSH(types, place);
    PUSH(types, "nat");
  }
  return types;
}

const char *rank_components(const Machine *machine, const char *rank) {
  Strings parts = {0};
  for (size_t i = 0, count = rank_types(machine).count; i < count; i++)
    PUSH(parts, text_format("%s.%zu", rank, i));
  return text_join(parts, ", ");
}

void emit_rank_type(Out *out, const Machine *machine) {
  emit(out, "type $(name)'Rank$(A) = (%s)\n", text_join(rank_types(machine), ", "));
  emit(out,
       "ghost predicate $(name)'descends$(T)(from': $(name)'Rank$(A), to': $(name)'Rank$(A)) {\n"
       "  (%s decreases to %s)\n}\n",
       rank_components(machine, "from'"), rank_components(machine, "to'"));
}

static const Loop *loop_at(const Point *point, size_t depth) {
  const Loop *loop = point->loop;
  while (loop && depth_of(loop) > depth)
    loop = loop->outer;
  return depth_of(loop) == depth ? loop : NULL;
}

const char *rank_at(const Machine *machine, const Point *point) {
  Strings parts = {0};
  for (size_t depth = 0, most = deepest(machine); depth <= most; depth++) {
    const Loop *loop = loop_at(point, depth), *inner = loop_at(point, depth + 1);
    Strings places = places_at(machine, depth);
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
