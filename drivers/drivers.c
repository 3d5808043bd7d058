// A task is the step that it is about to perform, and the task of the proc that it is waiting in, if any. A
// driver performs steps until an effect answers Pending, and then gives the task back. Driving it again
// retries that step. A driver has a case for each kind of event and never looks at the point inside a step.
#include "drivers/drivers.h"

#include "io/effects.h"
#include "lower/data.h"
#include "lower/measure.h"
#include "lower/names.h"
#include "lower/proc.h"
#include "lower/rank.h"
#include "lower/step.h"

static void fill_event(Out *out, const Event *event) {
  out_fill(out, "label", event->label);
  out_fill(out, "callee",
           event->callee->effect ? event->callee->name : name_of_symbol(out->program, event->callee));
  out_fill(out, "types", event->type_arguments);
  out_fill(out, "arguments", event_arguments(event, "step"));
}

static void emit_for_each_callee(Out *out, const Machine *machine, const char *template) {
  EACH (Event, event, machine->events) {
    fill_event(out, event);
    if (!event->callee->effect)
      emit(out, template);
  }
}

static void emit_task(Out *out, const Machine *machine) {
  emit(out, "datatype $(name)'Inner$(A) =\n  | $(name)'Nothing\n");
  emit_for_each_callee(out, machine, "  | $(name)'In_$(label)($(label)'task: $(callee)'Task$(types))\n");
  emit(out,
       "datatype $(name)'Task$(A) = $(name)'Task(call: $(Call), step: $(Step), inner: $(name)'Inner$(A),\n"
       "  ghost last: $(Last), ghost before: $(Globals), ghost after: $(Globals))\n"
       "\n"
       "// The step is the one that the specification allows after `last`.\n"
       "ghost predicate {:no_inline} $(name)'follows$(T)($(state), step: $(Step), after: $(Globals))\n"
       "{\n"
       "  $(name)'known(call', last', g') && $(name)_invariant(call', last', g') &&\n"
       "  $(name)_step_spec(call', last', g', step, after)\n"
       "}\n"
       "ghost predicate {:no_inline} $(name)'valid$(T)(task: $(name)'Task$(A), g: $(Globals))\n"
       "  decreases task\n"
       "{\n"
       "  hide *;\n"
       "  var step, inner := task.step, task.inner;\n"
       "  && $(name)'follows(task.call, task.last, task.before, step, task.after)\n"
       "  && $(name)'allowed(task.call, step, task.after)\n"
       "  && (inner.$(name)'Nothing? ==> g == task.after)\n");
  emit_for_each_callee(
      out, machine,
      "  && (inner.$(name)'In_$(label)? ==> step.$(name)'Do_$(label)? && "
      "inner.$(label)'task.call == $(arguments) && $(callee)'valid(inner.$(label)'task, g))\n");
  emit(out, "}\n");
}

// Each of these calls the obligations by name and states what they must give.
static void emit_stepping(Out *out) {
  emit(out,
       "lemma $(name)'has_no_leeway$(T)($(state), step: $(Step), after: $(Globals))\n"
       "  requires $(name)'known(call', last', g') && $(name)_invariant(call', last', g')\n"
       "  requires $(name)_step_spec(call', last', g', step, after)\n"
       "  ensures hide *; step == $(name)_step(call', last', g').0 && after == $(name)_step(call', last', "
       "g').1\n"
       "{\n"
       "  hide *;\n"
       "  var chosen := $(name)_step(call', last', g');\n"
       "  $(name)_step_is_correct(call', last', g');\n"
       "  $(name)_step_is_unambiguous(call', last', g', step, after, chosen.0, chosen.1);\n"
       "}\n"
       "method $(name)'advance$(Teq)($(state)) returns (step: $(Step), after: $(Globals))\n"
       "  requires $(name)'known(call', last', g') && $(name)_invariant(call', last', g')\n"
       "  ensures $(name)'follows(call', last', g', step, after) && $(name)'allowed(call', step, after)\n"
       "{\n"
       "  hide *; reveal $(name)_step_spec, $(name)'follows;\n"
       "  $(name)_step_is_correct(call', last', g');\n"
       "  var chosen := $(name)_step(call', last', g');\n"
       "  step, after := chosen.0, chosen.1;\n"
       "}\n"
       "method $(name)'start$(Teq)(call: $(Call), g: $(Globals)) returns (task: $(name)'Task$(A), after: "
       "$(Globals))\n"
       "  requires $(name)_pre(call) && call.entry' == g\n"
       "  ensures $(name)'valid(task, after) && task.call == call\n"
       "{\n"
       "  hide *; reveal $(name)'valid;\n"
       "  var first: $(Last) := $(first);\n"
       "  var step;\n"
       "  $(name)_starts(call);\n"
       "  step, after := $(name)'advance(call, first, g);\n"
       "  task := $(name)'Task(call, step, $(name)'Nothing, first, g, after);\n"
       "}\n");
}

static void emit_event_case(Out *out, const Event *event) {
  fill_event(out, event);
  emit(out, "} else if step.$(name)'Do_$(label)? {%>\n");
  if (event->callee->effect)
    emit(out, "var reply := Effects.$(callee)_poll($(arguments));\n"
              "if reply.Pending? { return Support.Suspended($(name)'Task(call, step, inner, last, before, "
              "after)), g; }\n");
  else
    emit(out, "var callee;\n"
              "if inner.$(name)'In_$(label)? {\n"
              "  callee := inner.$(label)'task;\n"
              "} else {\n"
              "  callee, g := $(callee)'start($(arguments), g);\n"
              "}\n"
              "var reply;\n"
              "reply, g := $(callee)'drive(callee, g);\n"
              "if reply.Suspended? {\n"
              "  return Support.Suspended($(name)'Task(call, step, $(name)'In_$(label)(reply.task), last, "
              "before, after)), g;\n"
              "}\n");
  out_fill(out, "answer", event->callee->effect ? "reply.value" : "reply.result");
  emit(out, event->answer_type ? "next := $(name)'Did_$(label)(step.at', $(answer));\n%<"
                               : "assert $(answer) == ();\nnext := $(name)'Did_$(label)(step.at');\n%<");
}

static void emit_drive(Out *out, const Machine *machine) {
  const Decl *proc = machine->proc;
  emit(out, "method {:print} $(name)'drive$(Teq)(task: $(name)'Task$(A), globals: $(Globals))\n"
            "    returns (outcome: Support.Outcome<$(name)'Task$(A), $(R)>, g: $(Globals))\n"
            "  requires $(name)'valid(task, globals)\n"
            "  ensures hide *; outcome.Suspended? ==> $(name)'valid(outcome.task, g) && outcome.task.call == "
            "task.call\n"
            "  ensures hide *; outcome.Returned? ==> $(name)'post(task.call, outcome.result, g)\n");
  if (proc->is_noreturn)
    emit(out, "  decreases *\n");
  else if (proc->group->is_recursive)
    emit(out, "  decreases %s\n", measure_text(out->program, proc, "", "task.call"));
  emit(out,
       "{%>\n"
       "hide *; reveal $(name)'valid, $(name)'follows, $(name)'allowed, $(name)'answers%s;\n",
       proc->is_noreturn ? "" : text_format(", %s'descends", name_of_decl(out->program, proc->name)));
  emit_for_each_callee(out, machine, "reveal $(callee)'valid;\n");
  emit(out, "var call, step, inner := task.call, task.step, task.inner;\n"
            "ghost var last, before, after := task.last, task.before, task.after;\n"
            "g := globals;\n"
            "while true\n"
            "  invariant $(name)'valid($(name)'Task(call, step, inner, last, before, after), g)\n");
  const char *rank = text_format("%s_rank(call, last, before)", name_of_decl(out->program, proc->name));
  emit(out, "  decreases %s\n", proc->is_noreturn ? "*" : rank_components(machine, rank));
  emit(out, "{%>\n"
            "var next: $(Last);\n"
            "if step.$(name)'Go? {\n"
            "  next := $(name)'Went(step.at');\n");
  EACH (Event, event, machine->events)
    emit_event_case(out, event);
  emit(out, "} else {\n"
            "  return Support.Returned(step.result'), g;\n"
            "}\n"
            "$(name)_preserves(call, last, before, step, after, next, g);\n"
            "last, before := next, g;\n"
            "step, g := $(name)'advance(call, next, g);\n"
            "inner, after := $(name)'Nothing, g;\n"
            "%<}\n%<}\n\n");
}

void emit_driver(Out *out, const Machine *machine) {
  fill_proc(out, machine);
  emit(out, "// ---- proc $(name)\n\n");
  Mark *mark = BEGIN(out, .span = machine->proc->span, .decl = machine->proc);
  emit_task(out, machine);
  emit_stepping(out);
  emit_drive(out, machine);
  out_end(out, mark);
}

void emit_entry(Out *out, const Machine *machine) {
  const Decl *main_proc = machine->proc;
  fill_proc(out, machine);
  Mark *mark = BEGIN(out, .span = main_proc->span, .decl = main_proc);
  emit(out, "method {:print} Main()\n"
            "  decreases *\n"
            "{%>\n"
            "hide $(name)'valid, $(name)'known, $(name)_step_spec;\n"
            "var g := Globals'initial();\n"
            "var task, outcome;\n");
  out->spelling.globals = "g";
  assert_clauses(out, main_proc->requires,
                 (Mark){.failure = "this `requires` does not hold when the program starts"});
  emit(out, "assert $(name)_pre($(name)'Call(g));\n");
  emit(out,
       "hide *; reveal $(name)'post, Effects.exit_pre;\n"
       "task, g := $(name)'start($(name)'Call(g), g);\n"
       "outcome, g := $(name)'drive(task, g);\n"
       "while outcome.Suspended?\n"
       "  invariant outcome.Suspended? ==> $(name)'valid(outcome.task, g) && outcome.task.call == task.call\n"
       "  invariant outcome.Returned? ==> $(name)'post(task.call, outcome.result, g)\n"
       "  decreases *\n"
       "{\n"
       "  var _ := Effects.next_task();\n"
       "  outcome, g := $(name)'drive(outcome.task, g);\n"
       "}\n"
       "while true\n"
       "  decreases *\n"
       "{\n"
       "  var _ := Effects.exit_poll(%s);\n"
       "  var _ := Effects.next_task();\n"
       "}\n"
       "%<}\n",
       main_proc->result ? "outcome.result as int" : "0");
  out_end(out, mark);
}
