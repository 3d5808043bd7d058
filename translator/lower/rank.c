#include "lower/rank.h"

#include "support/pool.h"

size_t loop_depth(const Loop *loop) {
  return loop ? loop_depth(loop->outer) + 1 : 0;
}

Strings rank_places_at(const Machine *machine, size_t depth) {
  Strings places = {0};
  EACH (Loop, loop, machine->loops) {
    if (loop_depth(loop->outer) + 1 != depth)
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

size_t rank_depth(const Machine *machine) {
  size_t most = 1; // a tuple has at least two places
  EACH (Loop, loop, machine->loops)
    most = loop_depth(loop) > most ? loop_depth(loop) : most;
  return most;
}

static Strings rank_types(const Machine *machine) {
  Strings types = {0};
  for (size_t depth = 0, most = rank_depth(machine); depth <= most; depth++) {
    Strings places = rank_places_at(machine, depth);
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
