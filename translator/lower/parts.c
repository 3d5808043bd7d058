#include "lower/parts.h"

#include "lower/names.h"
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

static VarList fields_of(const Point *point, bool of_turn) {
  VarList fields = {0};
  EACH (Var, field, point->fields)
    if (field->is_of_turn == of_turn)
      PUSH(fields, field);
  return fields;
}

static const char *constructor_text(const Out *out, const Point *point) {
  return text_format("%s'At_%zu(%s)", out_hole(out, "name"), point->number,
                     vars_passed(fields_of(point, false), ""));
}

const char *turn_text(const Out *out, const Point *point) {
  const char *fields = vars_passed(fields_of(point, true), "");
  return *fields ? text_format(", %s'Turn_%zu(%s)", out_hole(out, "name"), point->number, fields) : "";
}

const char *point_text(const Out *out, const Point *point) {
  return wrapped(out, point->part, constructor_text(out, point));
}

// Adds the tests that lead from `value` to the part, and gives the part's own value.
static const char *test_part(const Out *out, const Part *part, const char *value, Buffer *tests) {
  if (!part->outer)
    return value;
  value = test_part(out, part->outer, value, tests);
  buffer_printf(tests, "%s.%s'In_%zu? && ", value, out_hole(out, "name"), part->number);
  return text_format("%s.part'%zu", value, part->number);
}

const char *point_test(const Out *out, const Point *point, const char *value) {
  Buffer tests = {0};
  value = test_part(out, point->part, value, &tests);
  return text_format("%s%s.%s'At_%zu?", buffer_text(&tests), value, out_hole(out, "name"), point->number);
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
      VarList own = fields_of(point, false);
      EACH (Var, field, own)
        PUSH(fields, text_format("%s%s: %s", field->is_ghost ? "ghost " : "", field->dafny_name,
                                 type_of_var(out->program, field)));
      emit(out, "| $(name)'At_%z(%s) ", point->number, text_join(fields, ", "));
      out_quote(out, point->span);
    }
    emit(out, "%<");
  }
  emit(out, machine->has_turn ? "datatype $(name)'Turn$(A) =\n  | $(name)'No_turn\n" : "");
  EACH (Point, point, machine->points) {
    const char *fields = vars_declared(out->program, fields_of(point, true), "");
    emit(out, *fields ? "  | $(name)'Turn_%z(%s)\n" : "", point->number, fields);
  }
}

void emit_answer(Out *out, const Point *point, const char *name) {
  emit(out, "$(turn)");
  if (point->answer)
    emit(out, "var %s: %s := $(answer);\n", name ? name : point->answer->dafny_name,
         point->answer->inferred->text);
}

static void emit_point_case(Out *out, const Point *point, const Dispatch *dispatch) {
  const char *name = out_hole(out, "name"), *label = point->cause ? point->cause->event->label : NULL;
  Buffer test = {0}, turn = {0};
  buffer_printf(&test, "last'.%s'%s%s?", name, label ? "Did_" : "Went", label ? label : "");
  VarList of_turn = fields_of(point, true);
  if (of_turn.count)
    buffer_printf(&test, " && last'.its'turn.%s'Turn_%zu?", name, point->number);
  EACH (Var, field, of_turn)
    buffer_printf(&turn, "ghost var %s := last'.its'turn.%s;\n", field->dafny_name, field->dafny_name);
  out_fill(out, "test", test.data);
  out_fill(out, "turn", buffer_text(&turn));
  out_fill(out, "answer", point->answer ? text_format("last'.%s'answer", label) : "");
  emit(out, "case %s => %>", constructor_text(out, point));
  out_quote(out, point->span);
  if (point->body || !dispatch->at_dead_end)
    dispatch->at_point(out, point, dispatch->context);
  else
    emit(out, dispatch->at_dead_end);
  emit(out, "%<");
}

static void fill_part(Out *out, const Part *part) {
  const char *name = out_hole(out, "name");
  bool is_whole = !part->outer;
  out_fill(out, "number", text_format("%zu", part->number));
  out_fill(out, "known",
           is_whole ? text_format("%s'known", name) : text_format("%s'known_in_%zu", name, part->number));
  out_fill(out, "spec",
           is_whole ? text_format("%s_step_spec", name) : text_format("%s'from_in_%zu", name, part->number));
  out_fill(out, "within", is_whole ? "" : text_format("last'.at' == %s && ", wrapped(out, part, "part'")));
  out_fill(out, "part", is_whole ? "" : ", part'");
  out_fill(out, "part_declared", is_whole ? "" : text_format(", part': %s", type_of_part(out, part)));
}

void emit_dispatch(Out *out, const Machine *machine, const Dispatch *dispatch) {
  EACH (Part, part, machine->parts) {
    fill_part(out, part);
    emit(out, part->outer || dispatch->whole_has_share ? dispatch->header : "");
    emit(out, "{%>\n");
    if (part->points.count && dispatch->over_points)
      dispatch->over_points(out, part, dispatch->context);
    else
      emit(out, dispatch->over_parts);
    emit(out, dispatch->first ? dispatch->first : "");
    emit(out, "match %s {%>\n", part->outer ? "part'" : "last'.at'");
    EACH (Point, point, part->points)
      emit_point_case(out, point, dispatch);
    EACH (Part, inner, part->parts) {
      out_fill(out, "number", text_format("%zu", inner->number));
      emit(out, "case $(name)'In_$(number)(part'inner) => ");
      emit(out, dispatch->in_part);
      emit(out, "\n");
    }
    emit(out, "%<}\n%<}\n");
  }
}
