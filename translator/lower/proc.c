#include "lower/proc.h"

#include "check/effects.h"
#include "lower/data.h"
#include "lower/measure.h"
#include "lower/names.h"
#include "lower/parts.h"
#include "lower/rank.h"
#include "lower/sharing.h"
#include "lower/step.h"

static const char *const obligation_suffixes[] = {
    [PROC_INVARIANT] = "_invariant",
    [PROC_RANK] = "_rank",
    [PROC_STEP] = "_step",
    [PROC_STARTS] = "_starts",
    [PROC_STEP_IS_CORRECT] = "_step_is_correct",
    [PROC_STEP_IS_UNAMBIGUOUS] = "_step_is_unambiguous",
    [PROC_PRESERVES] = "_preserves",
};

Mark *begin_proc_part(Out *out, const Decl *proc, ProcObligation obligation, Span span) {
  return BEGIN(out, .span = span, .decl = proc,
               .obligation = text_format("%s%s", proc->name, obligation_suffixes[obligation]));
}

// ---- The contract

// A task starts later than it is spawned, so its `requires` must outlast whatever happens meanwhile.
static void emit_can_start(Out *out) {
  emit(out, "ghost predicate $(name)'can_start(call': $(Call)) {\n"
            "  && !call'.in_main'\n"
            "  && (forall g' {:trigger Globals'kept(false, call'.entry', g')}\n"
            "        | Globals'invariant(g') && Globals'kept(false, call'.entry', g')\n"
            "        :: $(name)_pre(call'.(entry' := g')))\n"
            "}\n");
}

void emit_call_datatype(Out *out, VarList parameters) {
  emit(out, "datatype $(name)'Call$(A) = $(name)'Call(%s%s)\n",
       comma_joined(vars_declared(out->program, parameters, ""), "ghost entry': Globals'Record"),
       out->program->spawned.count ? ", ghost in_main': bool" : "");
}

void emit_proc_contract(Out *out, const Machine *machine) {
  const Decl *proc = machine->proc;
  fill_proc(out, machine);
  bool has_tasks = out->program->spawned.count;
  emit_call_datatype(out, proc->parameters);
  emit(out, "type $(name)'Result$(A) = $(R)\n\n"
            "ghost predicate $(name)_pre$(T)(call': $(Call)) {%>\n"
            "&& Globals'invariant(call'.entry')\n");
  emit(out, has_tasks && !proc->runs_spawned ? "&& call'.in_main'\n" : "");
  out->spelling.globals = out->spelling.old_globals;
  emit_clauses(out, proc->requires);
  emit(out, "%<}\n");
  if (HAS(out->program->spawned, proc))
    emit_can_start(out);
  emit_measure_functions(out, proc, text_format("call': %s", out_hole(out, "Call")),
                         text_format("%s_pre(call')", name_of_decl(out->program, proc->name)));
  out->spelling.globals = "g'";
  emit(out, "// Holds between any two steps.\n"
            "ghost predicate {:no_inline} $(name)'context$(T)(call': $(Call), g': $(Globals)) {%>\n"
            "&& $(name)_pre(call')\n"
            "&& Globals'invariant(g')\n");
  emit_frame(out, proc);
  emit(out, "%<}\n"
            "ghost predicate $(name)'post$(T)(call': $(Call), $(r): $(R), g': $(Globals)) {%>\n"
            "&& $(name)'context(call', g')\n");
  emit_clauses(out, proc->ensures);
  if (proc == out->program->main && proc->result)
    emit(out, "&& 0 <= $(r) as int <= 255\n");
  emit(out, proc->never_returns ? "&& false // it never returns\n%<}\n\n" : "%<}\n\n");
}

// ---- The datatypes

static const char *callee_name(const Out *out, const Event *event) {
  return event->callee->effect ? event->callee->name : name_of_symbol(out->program, event->callee);
}

static void emit_datatypes(Out *out, const Machine *machine) {
  emit(out, "// Where it can rest, with the variables that it will still need.\n");
  emit_point_datatypes(out, machine);
  const char *name = out_hole(out, "name");
  out_fill(out, "turn",
           machine->has_turn
               ? text_format(", ghost its'turn: %s'Turn%s := %s'No_turn", name, out_hole(out, "A"), name)
               : "");
  emit(out, "// What is to be done next, and where to go on afterwards.\n"
            "datatype $(name)_Step$(A) =%>\n"
            "| $(name)'Return(result': $(R))\n"
            "| $(name)'Go(at': $(Point)$(turn))\n");
  EACH (Event, event, machine->events) {
    const Effect *effect = event->callee->effect;
    emit(out, "| $(name)'Do_%s(at': $(Point)", event->label);
    for (size_t i = 0; effect && i < effect->parameter_count; i++)
      emit(out, ", %s'%s: %s", event->label, effect->parameters[i].name, effect->parameters[i].type);
    if (!effect)
      emit(out, ", %s'call: %s'Call%s", event->label, callee_name(out, event), event->type_arguments);
    emit(out, "$(turn))\n");
  }
  emit(out, "%<// What was done last, and its answer.\n"
            "datatype $(name)_Last$(A) =%>\n"
            "| $(name)'Went(at': $(Point)$(turn))\n");
  EACH (Event, event, machine->events) {
    emit(out, "| $(name)'Did_%s(at': $(Point)", event->label);
    emit(out, event->answer_type ? ", %s'answer: %s$(turn))\n" : "$(turn))\n", event->label,
         event->answer_type);
  }
  emit(out, "%<\n");
}

// ---- The relation

static void relate_claim(Out *out, const Claim *claim) {
  emit_claim(out, claim);
  emit(out, " &&\n");
}

static void relate_leaf(Out *out, const Machine *machine, const Node *leaf) {
  (void)machine;
  emit(out, "step' == ");
  emit_step(out, leaf);
  emit(out, " && after' == g'\n");
}

static void emit_proof_scope(Out *out, const Part *part, const void *context) {
  (void)context;
  emit(out, "%s", part->proof_scope);
}

static void relate_point(Out *out, const Point *point, const void *context) {
  const Machine *machine = context;
  Mark *mark = begin_proc_part(out, machine->proc, PROC_STEP_IS_CORRECT, point->span);
  emit_answer(out, point, NULL);
  emit_tree(out, machine, point->body, &(TreeForm){relate_claim, relate_leaf, false});
  out_end(out, mark);
}

const char *step_limits(const Out *out, const char *step, const char *after) {
  const char *allowed = text_format("%s'allowed(call', %s, %s)", out_hole(out, "name"), step, after);
  return out->program->spawned.count
             ? text_format("%s && Globals'kept(!call'.in_main', g', %s)", allowed, after)
             : allowed;
}

static void emit_relation(Out *out, const Machine *machine) {
  const Dispatch relation = {
      .header = "ghost predicate {:no_inline} $(spec)$(T)($(state)$(part_declared), step': $(Step), after': "
                "$(Globals))\n",
      .whole_has_share = true,
      .over_parts = "hide *;\n",
      .in_part = "$(name)'from_in_$(number)(call', last', g', part'inner, step', after')",
      .over_points = emit_proof_scope,
      .at_point = relate_point,
      .first =
          text_format("$(known)(call', last', g'$(part)) && %s &&\n", step_limits(out, "step'", "after'")),
      .at_dead_end = "false\n",
      .context = machine};
  emit(out, "// Which step comes after which.\n");
  emit_dispatch(out, machine, &relation);
}

const char *event_arguments(const Event *event, const char *step) {
  const Effect *effect = event->callee->effect;
  if (!effect)
    return text_format("%s.%s'call", step, event->label);
  Strings arguments = {0};
  for (size_t i = 0; i < effect->parameter_count; i++)
    PUSH(arguments, text_format("%s.%s'%s", step, event->label, effect->parameters[i].name));
  return text_join(arguments, ", ");
}

const char *recursion_descent(const Out *out, const Decl *proc, const Event *event, const char *callee_call) {
  return text_format("(%s decreases to %s)", measure_text(out->program, proc, "", "call'"),
                     measure_text(out->program, event->callee->decl, "", callee_call));
}

static void emit_descents(Out *out, const Machine *machine, const Event *event) {
  Strings owing = {0};
  size_t calls = 0;
  EACH (Node, call, machine->calls) {
    calls += call->event == event;
    if (call->event == event && call->must_descend)
      PUSH(owing, text_format("(%s)", point_test(out, call->point, "step'.at'")));
  }
  if (!owing.count)
    return;
  const char *descent = recursion_descent(out, machine->proc, event, event_arguments(event, "step'"));
  if (owing.count == calls)
    emit(out, " && %s", descent);
  else
    emit(out, " && (%s ==> %s)", text_join(owing, " || "), descent);
}

static void emit_allowed(Out *out, const Machine *machine) {
  emit(out, "// Every step keeps to the contract of what it calls, and a return to this proc's own.\n"
            "ghost predicate {:no_inline} $(name)'allowed$(T)(call': $(Call), step': $(Step), after': "
            "$(Globals)) {%>\n"
            "&& $(name)'context(call', after')\n"
            "&& (step'.$(name)'Return? ==> $(name)'post(call', step'.result', after'))\n");
  EACH (Event, event, machine->events) {
    const char *arguments = event_arguments(event, "step'");
    emit(out, "&& (step'.$(name)'Do_%s? ==> ", event->label);
    if (event->callee->effect)
      emit(out, "Effects.%s_pre(%s)", callee_name(out, event), arguments);
    else
      emit(out, "%s.entry' == after' && %s%s(%s)", arguments, callee_name(out, event),
           event->is_spawn ? "'can_start" : "_pre", arguments);
    if (out->program->spawned.count && !event->callee->effect && !event->is_spawn)
      emit(out, " && %s.in_main' == call'.in_main'", arguments);
    emit_descents(out, machine, event);
    emit(out, ")\n");
  }
  emit(out, "%<}\n");
}

const char *after_waiting(const Out *out, const char *before, const char *after) {
  return out->program->spawned.count
             ? text_format("Globals'invariant(%s) && Globals'kept(call'.in_main', %s, %s)", after, before,
                           after)
             : text_format("%s == %s", after, before);
}

static void emit_answers(Out *out, const Machine *machine) {
  emit(out, "// What may come of a step.\n"
            "ghost predicate {:no_inline} $(name)'answers$(T)(call': $(Call), step': $(Step), after': "
            "$(Globals), next': $(Last), "
            "resumed': $(Globals)) {%>\n"
            "&& !step'.$(name)'Return?\n"
            "&& next'.at' == step'.at'\n"
            "&& (step'.$(name)'Go? ==> next'.$(name)'Went? && resumed' == after')\n");
  emit(out, machine->has_turn ? "&& next'.its'turn == step'.its'turn\n" : "");
  EACH (Event, event, machine->events) {
    const char *answer = event->answer_type ? text_format("next'.%s'answer", event->label) : "()";
    const char *arguments = comma_joined(event_arguments(event, "step'"), answer);
    emit(out, "&& (step'.$(name)'Do_%s? ==> next'.$(name)'Did_%s? && ", event->label, event->label);
    if (event->is_spawn)
      emit(out, "resumed' == after')\n");
    else if (event->callee->effect)
      emit(out, "Effects.%s_post(%s) && %s)\n", callee_name(out, event), arguments,
           after_waiting(out, "after'", "resumed'"));
    else
      emit(out, "%s'post(%s, resumed'))\n", callee_name(out, event), arguments);
  }
  emit(out, "%<}\n");
}

void emit_proc_spec(Out *out, const Machine *machine) {
  const Decl *proc = machine->proc;
  fill_proc(out, machine);
  emit(out, "// ---- proc $(name)\n\n");
  Mark *mark = begin_proc_part(out, proc, PROC_STEP_IS_CORRECT, proc->span);
  emit_proc_contract(out, machine);
  emit_datatypes(out, machine);
  emit_allowed(out, machine);
  emit_relation(out, machine);
  emit_answers(out, machine);
  if (!proc->is_noreturn)
    emit_rank_type(out, machine);
  emit(out, "\n");
  out_end(out, mark);
}

// ---- The obligations

Mark *emit_proc_header(Out *out, const Machine *machine, ProcObligation obligation) {
  static const char holds[] =
      "  requires $(name)'known(call', last', g') && $(name)_invariant(call', last', g')\n";
  const Decl *proc = machine->proc;
  fill_proc(out, machine);
  Mark *mark = begin_proc_part(out, proc, obligation, proc->span);
  switch (obligation) {
  case PROC_INVARIANT:
    emit(out, "ghost predicate $(name)_invariant$(T)($(state))\n");
    break;
  case PROC_RANK:
    emit(out, "ghost function $(name)_rank$(T)($(state)): $(name)'Rank$(A)\n");
    break;
  case PROC_STEP:
    emit(out, "function $(name)_step$(Teq)($(state)): ($(Step), $(Globals))\n");
    emit(out, holds);
    break;
  case PROC_STARTS:
    emit(
        out,
        "lemma $(name)_starts$(T)(call': $(Call))\n"
        "  requires $(name)_pre(call')\n"
        "  ensures var first': $(Last) := $(first);\n"
        "    $(name)'known(call', first', call'.entry') && $(name)_invariant(call', first', call'.entry')\n");
    break;
  case PROC_STEP_IS_CORRECT:
    emit(out, "lemma $(name)_step_is_correct$(T)($(state))\n");
    emit(out, holds);
    emit(out, "  ensures hide *; var chosen' := $(name)_step(call', last', g');\n"
              "    $(name)_step_spec(call', last', g', chosen'.0, chosen'.1)\n");
    break;
  case PROC_STEP_IS_UNAMBIGUOUS:
    emit(out, "lemma $(name)_step_is_unambiguous$(T)($(state), step': $(Step), after': $(Globals),\n"
              "    other': $(Step), other_after': $(Globals))\n");
    emit(out, holds);
    emit(out, "  requires $(name)_step_spec(call', last', g', step', after')\n"
              "  requires $(name)_step_spec(call', last', g', other', other_after')\n"
              "  ensures step' == other' && after' == other_after'\n");
    break;
  case PROC_PRESERVES:
    emit(out, "lemma $(name)_preserves$(T)($(state), step': $(Step), after': $(Globals),\n"
              "    next': $(Last), resumed': $(Globals))\n");
    emit(out, holds);
    emit(out,
         "  requires $(name)_step_spec(call', last', g', step', after')\n"
         "  requires $(name)'answers(call', step', after', next', resumed')\n"
         "  ensures $(name)'known(call', next', resumed') && $(name)_invariant(call', next', resumed')\n");
    if (!proc->is_noreturn)
      emit(out, "  ensures $(name)'descends$(A)($(name)_rank(call', last', g'), $(name)_rank(call', next', "
                "resumed'))\n");
    break;
  }
  mark->header_end = out->text.length;
  return mark;
}
