#include "lower/parts.h"

#include <string.h>

#include "lower/names.h"
#include "lower/rank.h"
#include "lower/step.h"
#include "support/pool.h"

enum { MOST_CASES = 8 };

static Part *divide(Machine *machine, Part *outer, size_t first, size_t count) {
  Part *part = MAKE(Part, .number = machine->parts.count, .outer = outer);
  PUSH(machine->parts, part);
  size_t share = 1;
  while (share * MOST_CASES < count)
    share *= MOST_CASES;
  for (size_t at = first; at < first + count; at += share) {
    if (share > 1) {
      Part *inner = divide(machine, part, at, first + count - at < share ? first + count - at : share);
      PUSH(part->parts, inner);
    } else {
      PUSH(part->points, machine->points.items[at]);
      machine->points.items[at]->part = part;
    }
  }
  return part;
}

void machine_divide(Machine *machine) {
  divide(machine, NULL, 0, machine->points.count);
}

static const char *wrapped(const Out *out, const Part *part, const char *text) {
  for (; part->outer; part = part->outer)
    text = text_format("%s'In_%zu(%s)", out_hole(out, "name"), part->number, text);
  return text;
}

static const char *constructor_text(const Out *out, const Point *point, const Value *const *values) {
  Strings fields = {0};
  EACH (Var, field, point->fields)
    PUSH(fields, values ? values[field->slot]->name : field->dafny_name);
  return text_format("%s'At_%zu(%s)", out_hole(out, "name"), point->number, text_join(fields, ", "));
}

const char *point_text(const Out *out, const Point *point, const Value *const *values) {
  return wrapped(out, point->part, constructor_text(out, point, values));
}

static const char *type_of_part(const Out *out, const Part *part) {
  return part->outer ? text_format("%s'Part_%zu%s", out_hole(out, "name"), part->number, out_hole(out, "A"))
                     : out_hole(out, "Point");
}

void emit_point_datatypes(Out *out, const Machine *machine) {
  EACH (Part, part, machine->parts) {
    emit(out, "datatype %s =%>\n", type_of_part(out, part));
    EACH (Part, inner, part->parts)
      emit(out, "| $(name)'In_%z(part'%z: %s)\n", inner->number, inner->number, type_of_part(out, inner));
    EACH (Point, point, part->points) {
      Strings fields = {0};
      EACH (Var, field, point->fields)
        PUSH(fields, text_format("%s%s: %s", field->is_ghost ? "ghost " : "", field->dafny_name,
                                 type_of_var(out->program, field)));
      emit(out, "| $(name)'At_%z(%s) ", point->number, text_join(fields, ", "));
      out_quote(out, point->span);
    }
    emit(out, "%<");
  }
}

static void emit_point_case(Out *out, const Machine *machine, const Point *point, const Dispatch *dispatch) {
  const char *answer = point->answer ? text_format(", last'.%s'answer", point->cause->event->label) : "";
  out_fill(out, "number", text_format("%zu", point->number));
  out_fill(out, "test",
           point->cause ? text_format("last'.%s'Did_%s?", out_hole(out, "name"), point->cause->event->label)
                        : text_format("last'.%s'Went?", out_hole(out, "name")));
  out_fill(out, "fields", text_format("%s%s, g'", state_passed(point->fields, NULL), answer));
  out_fill(out, "rank", strstr(dispatch->at_point, "$(rank)") ? rank_at(machine, point) : "");
  emit(out, "case %s => ", constructor_text(out, point, NULL));
  emit(out, point->body ? dispatch->at_point : dispatch->at_dead_end);
  emit(out, "\n");
}

void emit_dispatch(Out *out, const Machine *machine, const Dispatch *dispatch) {
  const char *name = out_hole(out, "name");
  EACH (Part, part, machine->parts) {
    out_fill(out, "known",
             part->outer ? text_format("%s'known_in_%zu", name, part->number)
                         : text_format("%s'known", name));
    out_fill(out, "spec",
             part->outer ? text_format("%s'from_in_%zu", name, part->number)
                         : text_format("%s_step_spec", name));
    out_fill(out, "number", text_format("%zu", part->number));
    out_fill(out, "Part", type_of_part(out, part));
    out_fill(out, "whole", wrapped(out, part, "part'"));
    emit(out, part->outer ? dispatch->header : "");
    emit(out, "{%>\n");
    emit(out, dispatch->opening);
    emit(out, "%smatch %s {%>\n", part->outer || !dispatch->first ? "" : dispatch->first,
         part->outer ? "part'" : "last'.at'");
    EACH (Point, point, part->points)
      emit_point_case(out, machine, point, dispatch);
    EACH (Part, inner, part->parts) {
      out_fill(out, "number", text_format("%zu", inner->number));
      emit(out, "case $(name)'In_$(number)(inner') => ");
      emit(out, dispatch->in_part);
      emit(out, "\n");
    }
    emit(out, "%<}\n%<}\n");
  }
}
