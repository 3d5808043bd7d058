// A task is the step that it is about to perform, and the task of the proc that it is waiting in, if any. A
// driver performs steps until an effect answers Pending, and then gives the task back. Driving it again
// retries that step. A driver has a case for each kind of event, and never looks inside a step's point.
#include "drivers/drivers.h"

#include "check/effects.h"
#include "lower/measure.h"
#include "lower/names.h"
#include "lower/parts.h"
#include "lower/proc.h"
#include "lower/rank.h"
#include "lower/step.h"

static void fill_event(Out *out, const Event *event) {
  out_fill(out, "label", event->label);
  out_fill(out, "callee",
           event->callee->effect ? event->callee->name : name_of_symbol(out->program, event->callee));
  out_fill(out, "types", event->type_arguments);
  out_fill(out, "arguments", event_arguments(event, "step'"));
}

static void emit_for_each_callee(Out *out, const Machine *machine, const char *template) {
  EACH (Event, event, machine->events) {
    fill_event(out, event);
    if (!event->callee->effect && !event->is_spawn)
      emit(out, template);
  }
}

// Other tasks run only while this one is at an effect.
static void emit_own_globals(Out *out, const Machine *machine) {
  if (!out->program->spawned.count) {
    emit(out, "  && (inner'.$(name)'Nothing? ==> g' == task'.after')\n");
    return;
  }
  emit(out, "  && Globals'invariant(g')\n"
            "  && (inner'.$(name)'Nothing? ==> Globals'kept(task'.call'.in_main', task'.after', g'))\n"
            "  && (inner'.$(name)'Nothing? ==> g' == task'.after'");
  EACH (Event, event, machine->events)
    emit(out, event->callee->effect ? " || step'.$(name)'Do_%s?" : "", event->label);
  emit(out, ")\n");
}

// Where `valid` is recursive, the mention of it inside its own body does not fire the first trigger.
void emit_can_resume(Out *out) {
  if (!out->program->spawned.count)
    return;
  out_fill(out, "is_later", "Globals'kept(task'.call'.in_main', g', later')");
  emit(out, "ghost predicate {:no_inline} $(name)'can_resume$(T)(task': $(name)'Task$(A), g': $(Globals)) {\n"
            "  forall later' {:trigger $(name)'valid(task', later')}");
  emit(out, out->spelling.decl->group->is_recursive ? " {:trigger $(is_later)}\n" : "\n");
  emit(out, "    | Globals'invariant(later') && $(is_later) :: $(name)'valid(task', later')\n}\n");
}

static void emit_task(Out *out, const Machine *machine) {
  emit(out, "datatype $(name)'Inner$(A) =\n  | $(name)'Nothing\n");
  emit_for_each_callee(out, machine, "  | $(name)'In_$(label)($(label)'task: $(callee)'Task$(types))\n");
  emit(out,
       "datatype $(name)'Task$(A) = $(name)'Task(call': $(Call), step': $(Step), inner': $(name)'Inner$(A),\n"
       "  ghost last': $(Last), ghost before': $(Globals), ghost after': $(Globals))\n"
       "\n"
       "// The step is the one that the specification allows after `last`.\n"
       "ghost predicate {:no_inline} $(name)'follows$(T)($(state), step': $(Step), after': $(Globals))\n"
       "{\n"
       "  $(name)'known(call', last', g') && $(name)_invariant(call', last', g') &&\n"
       "  $(name)_step_spec(call', last', g', step', after')\n"
       "}\n"
       "ghost predicate {:no_inline} $(name)'valid$(T)(task': $(name)'Task$(A), g': $(Globals))\n"
       "  decreases task'\n"
       "{\n"
       "  hide *;\n"
       "  var step', inner' := task'.step', task'.inner';\n"
       "  && $(name)'follows(task'.call', task'.last', task'.before', step', task'.after')\n"
       "  && $(name)'allowed(task'.call', step', task'.after')\n");
  emit_own_globals(out, machine);
  emit_for_each_callee(
      out, machine,
      "  && (inner'.$(name)'In_$(label)? ==> step'.$(name)'Do_$(label)? && "
      "inner'.$(label)'task.call' == $(arguments) && $(callee)'valid(inner'.$(label)'task, g'))\n");
  emit(out, "}\n");
  emit_can_resume(out);
}

// Each of these calls the obligations by name and states what they must give.
static void emit_stepping(Out *out) {
  bool has_tasks = out->program->spawned.count;
  const char *name = out_hole(out, "name");
  out_fill(out, "kept", has_tasks ? ", Globals'kept" : "");
  out_fill(out, "advance_reveals", has_tasks ? text_format(", %s'allowed, %s'context", name, name) : "");
  out_fill(out, "advance_keeps",
           has_tasks ? "  ensures Globals'invariant(after') && Globals'kept(!call'.in_main', g', after')\n"
                     : "");
  out_fill(out, "start_keeps", has_tasks ? "  ensures Globals'kept(!call'.in_main', g', after')\n" : "");
  emit(out,
       "lemma $(name)'has_no_leeway$(T)($(state), step': $(Step), after': $(Globals))\n"
       "  requires $(name)'known(call', last', g') && $(name)_invariant(call', last', g')\n"
       "  requires $(name)_step_spec(call', last', g', step', after')\n"
       "  ensures hide *; step' == $(name)_step(call', last', g').0 && after' == $(name)_step(call', last', "
       "g').1\n"
       "{\n"
       "  hide *;\n"
       "  var chosen' := $(name)_step(call', last', g');\n"
       "  $(name)_step_is_correct(call', last', g');\n"
       "  $(name)_step_is_unambiguous(call', last', g', step', after', chosen'.0, chosen'.1);\n"
       "}\n"
       "method $(name)'advance$(Teq)($(state)) returns (step': $(Step), after': $(Globals))\n"
       "  requires $(name)'known(call', last', g') && $(name)_invariant(call', last', g')\n"
       "  ensures $(name)'follows(call', last', g', step', after') && $(name)'allowed(call', step', after')\n"
       "$(advance_keeps)"
       "{\n"
       "  hide *; reveal $(name)_step_spec, $(name)'follows$(advance_reveals);\n"
       "  $(name)_step_is_correct(call', last', g');\n"
       "  var chosen' := $(name)_step(call', last', g');\n"
       "  step', after' := chosen'.0, chosen'.1;\n"
       "}\n"
       "method $(name)'start$(Teq)(call': $(Call), g': $(Globals)) returns (task': $(name)'Task$(A), after': "
       "$(Globals))\n"
       "  requires $(name)_pre(call') && call'.entry' == g'\n"
       "  ensures $(name)'valid(task', after') && task'.call' == call'\n"
       "$(start_keeps)"
       "{\n"
       "  hide *; reveal $(name)'valid$(kept);\n"
       "  var first': $(Last) := $(first);\n"
       "  var step';\n"
       "  $(name)_starts(call');\n"
       "  step', after' := $(name)'advance(call', first', g');\n"
       "  task' := $(name)'Task(call', step', $(name)'Nothing, first', g', after');\n"
       "}\n");
}

void emit_place(Out *out, Span span) {
  emit(out, "Effects.note_source_line(%z, %z);", INDEX_OF(out->program->sources, span.source),
       span_line(span));
}

// Tells a trace or a replay which of the event's calls this is.
static void emit_places(Out *out, const Machine *machine, const Event *event) {
  emit(out, "var watched' := Effects.run_is_watched();\nif watched' != 0 {%>\n");
  const Node *first = NULL;
  EACH (Node, call, machine->calls) {
    if (call->event != event)
      continue;
    emit(out, first ? "if %s { " : "", point_test(out, call->point, "step'.at'"));
    emit_place(out, call->span);
    emit(out, first ? " }\n" : "\n");
    first = first ? first : call;
  }
  emit(out, "%<}\n");
}

static void emit_event_case(Out *out, const Machine *machine, const Event *event) {
  fill_event(out, event);
  emit(out, "} else if step'.$(name)'Do_$(label)? {%>\n");
  if (event->is_spawn || event->callee->effect || event->callee->decl->kind == DECL_EXTERN_PROC)
    emit_places(out, machine, event);
  if (event->is_spawn) {
    emit(out, "var more' := $(callee)'spawn($(arguments));\n"
              "born' := born' + more';\n"
              "next' := $(name)'Did_$(label)(step'.at'$(turn));\n%<");
    return;
  }
  bool callee_spawns = event->callee->decl && event->callee->decl->spawns;
  out_fill(out, "more", callee_spawns ? ", more'" : "");
  out_fill(out, "add_born", callee_spawns ? "born' := born' + more';\n" : "");
  if (event->callee->effect)
    emit(out,
         "var reply' := Effects.$(callee)_poll($(arguments));\n"
         "if reply'.Pending? { return Support.Suspended($(name)'Task(call', step', inner', last', before', "
         "after')), g'$(born); }\n");
  else
    emit(out,
         "var callee';\n"
         "if inner'.$(name)'In_$(label)? {\n"
         "  callee' := inner'.$(label)'task;\n"
         "} else {\n"
         "  callee', g' := $(callee)'start($(arguments), g');\n"
         "}\n"
         "var reply'$(more);\n"
         "reply', g'$(more) := $(callee)'drive(callee', g');\n"
         "$(add_born)"
         "if reply'.Suspended? {\n"
         "  return Support.Suspended($(name)'Task(call', step', $(name)'In_$(label)(reply'.task), last', "
         "before', after')), g'$(born);\n"
         "}\n");
  out_fill(out, "answer", event->callee->effect ? "reply'.value" : "reply'.result");
  emit(out, event->answer_type
                ? "next' := $(name)'Did_$(label)(step'.at', $(answer)$(turn));\n%<"
                : "assert $(answer) == ();\nnext' := $(name)'Did_$(label)(step'.at'$(turn));\n%<");
}

// With several tasks, a driver promises what the others rely on, and what it will itself put up with.
void emit_drive_contract(Out *out, const Decl *proc) {
  bool has_tasks = out->program->spawned.count;
  emit(out,
       "method {:print} $(name)'drive$(Teq)(task': $(name)'Task$(A), globals': $(Globals))\n"
       "    returns (outcome': Support.Outcome<$(name)'Task$(A), $(R)>, g': $(Globals)%s)\n"
       "  requires $(name)'valid(task', globals')%s\n"
       "  ensures hide *; outcome'.Suspended? ==> $(name)'%s(outcome'.task, g') && outcome'.task.call' == "
       "task'.call'\n"
       "  ensures hide *; outcome'.Returned? ==> $(name)'post(task'.call', outcome'.result, g')\n",
       proc->spawns ? ", born': Tasks'Born" : "", proc->spawns ? " && Globals'fixed(globals')" : "",
       has_tasks ? "can_resume" : "valid");
  if (has_tasks)
    emit(out, "  ensures Globals'invariant(g') && Globals'kept(!task'.call'.in_main', globals', g')\n");
  if (proc->is_noreturn)
    emit(out, "  decreases *\n");
  else if (proc->group->is_recursive)
    emit(out, "  decreases %s\n", measure_text(out->program, proc, "", "task'.call'"));
}

static void emit_drive(Out *out, const Machine *machine) {
  const Decl *proc = machine->proc;
  bool has_tasks = out->program->spawned.count;
  out_fill(out, "born", proc->spawns ? ", born'" : "");
  out_fill(out, "turn", machine->has_turn ? ", step'.its'turn" : "");
  emit_drive_contract(out, proc);
  emit(out,
       "{%>\n"
       "hide *; reveal $(name)'valid, $(name)'follows, $(name)'allowed, $(name)'answers%s;\n",
       proc->is_noreturn ? "" : text_format(", %s'descends", name_of_decl(out->program, proc->name)));
  emit(out, has_tasks ? "reveal $(name)'can_resume, Globals'kept, Globals'fixed;\n" : "");
  emit_for_each_callee(out, machine,
                       has_tasks ? "reveal $(callee)'valid, $(callee)'can_resume;\n"
                                 : "reveal $(callee)'valid;\n");
  emit(out, proc->spawns ? "born' := [];\n" : "");
  emit(out, "var call', step', inner' := task'.call', task'.step', task'.inner';\n"
            "ghost var last', before', after' := task'.last', task'.before', task'.after';\n"
            "g' := globals';\n"
            "while true\n"
            "  invariant $(name)'valid($(name)'Task(call', step', inner', last', before', after'), g')\n");
  emit(out, has_tasks ? "  invariant Globals'kept(!call'.in_main', globals', g')\n" : "");
  const char *rank = text_format("%s_rank(call', last', before')", name_of_decl(out->program, proc->name));
  emit(out, "  decreases %s\n", proc->is_noreturn ? "*" : rank_components(machine, rank));
  emit(out, "{%>\n"
            "var next': $(Last);\n"
            "if step'.$(name)'Go? {\n"
            "  next' := $(name)'Went(step'.at'$(turn));\n");
  EACH (Event, event, machine->events)
    emit_event_case(out, machine, event);
  emit(out, "} else {\n"
            "  return Support.Returned(step'.result'), g'$(born);\n"
            "}\n"
            "$(name)_preserves(call', last', before', step', after', next', g');\n"
            "last', before' := next', g';\n"
            "step', g' := $(name)'advance(call', next', g');\n"
            "inner', after' := $(name)'Nothing, g';\n"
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
