#include "defaults/proc_defaults.h"

#include "check/effects.h"
#include "defaults/guesses.h"
#include "defaults/known.h"
#include "defaults/rank.h"
#include "defaults/writing.h"
#include "lower/data.h"
#include "lower/expr.h"
#include "lower/names.h"
#include "lower/parts.h"
#include "lower/proc.h"
#include "lower/step.h"
#include "lower/walk.h"
#include "support/pool.h"

// ---- The step from each point. Its assertions are there so that a failure names its own cause.

static void assert_claim(Out *out, const Claim *claim) {
  Mark *mark = out_begin(out, claim->blame);
  emit(out, "assert ");
  emit_claim(out, claim);
  emit(out, ";\n");
  out_end(out, mark);
}

static Mark descent_blame(const Decl *proc, Span call) {
  Mark blame = {.span = call, .kind = DIAG_ENDING, .failure = "this recursion may not end"};
  bool is_written = false;
  EACH (Decl, member, proc->group->members)
    is_written |= member->decreases.count > 0;
  if (!proc->is_noreturn) {
    blame.hint = "say what shrinks with `decreases` in the proc's header, or mark the proc `noreturn`";
  } else if (is_written) {
    blame.hint = "a `decreases` must get smaller in every recursive call, even in a `noreturn` proc";
  } else {
    blame.failure = "this recursion may go on for ever without an effect, and so keep `main` from ending";
    blame.hint = "other tasks run only during an effect: add one, such as `do sleep(0)`, before the call; or "
                 "say what shrinks with `decreases`; or mark `main` `noreturn`";
  }
  return blame;
}

static void assert_call(Out *out, const Machine *machine, const Node *call) {
  const Effect *effect = call->callee->effect;
  const char *arguments = event_arguments(call->event, "step'"), *name = call->callee->name;
  if (effect && effect->precondition) {
    Mark *mark = BEGIN(
        out, .span = call->span, .kind = DIAG_REQUIRES,
        .failure = text_format("this call may not meet what `%s` requires: %s", name, effect->requirement));
    emit(out, "assert Effects.%s_pre(%s);\n", name, arguments);
    out_end(out, mark);
  } else if (call->is_spawn && call->callee->decl->requires.count) {
    Mark *mark = BEGIN(out, .span = call->span, .note = "this is the requirement", .kind = DIAG_START,
                       .failure = text_format("what `%s` requires may not hold when its task starts", name));
    emit(out, "assert %s'can_start(%s);\n", name_of_symbol(out->program, call->callee), arguments);
    out_end(out, mark);
  } else if (!effect && (call->callee->decl->requires.count || !call->callee->decl->body)) {
    Mark *mark = BEGIN(out, .span = call->span, .note = "this is the requirement", .kind = DIAG_REQUIRES,
                       .failure = text_format("this call may not meet what `%s` requires", name));
    emit(out, "assert %s_pre(%s);\n", name_of_symbol(out->program, call->callee), arguments);
    out_end(out, mark);
  }
  if (call->must_descend) {
    Mark *mark = out_begin(out, descent_blame(machine->proc, call->span));
    emit(out, "assert %s;\n", recursion_descent(out, machine->proc, call->event, arguments));
    out_end(out, mark);
  }
}

static void assert_return(Out *out, const Decl *proc, const Node *leaf) {
  bool is_written = leaf->span.start != proc->span.start;
  assert_clauses(out, proc->ensures,
                 (Mark){.kind = DIAG_ENSURES,
                        .failure = "this `ensures` may not hold",
                        .note = is_written ? "when the proc returns here" : NULL,
                        .note_span = leaf->span});
  if (proc == out->program->main && proc->result) {
    Mark *mark = BEGIN(out, .span = leaf->span, .kind = DIAG_STATUS,
                       .failure = "this exit status may not lie in 0..255");
    emit(out, "assert 0 <= $(r) as int <= 255;\n");
    out_end(out, mark);
  }
}

static void skip_claim(Out *out, const Claim *claim) {
  (void)out, (void)claim;
}

static void give_bare_step(Out *out, const Machine *machine, const Node *leaf) {
  (void)machine;
  emit(out, "(");
  emit_step(out, leaf);
  emit(out, ", g')\n");
}

static void give_step(Out *out, const Machine *machine, const Node *leaf) {
  emit(out, "var step': $(Step) := ");
  emit_step(out, leaf);
  emit(out, ";\n");
  if (leaf->kind == NODE_DO)
    assert_call(out, machine, leaf);
  if (leaf->kind == NODE_RETURN)
    assert_return(out, machine->proc, leaf);
  emit(out, "(step', g')\n");
}

static void hide_history(Out *out, const Part *part, const void *facts) {
  emit_hide(out, hidden_in_part(out->program, facts, part));
}

static void step_at(Out *out, const Point *point, const void *facts) {
  const Machine *machine = ((const Facts *)facts)->machine;
  Mark *mark = begin_proc_part(out, machine->proc, PROC_STEP_IS_CORRECT, point->span);
  emit_answer(out, point, NULL);
  TreeForm proving = {assert_claim, give_step, true}, bare = {skip_claim, give_bare_step, true};
  emit_tree(out, machine, point->body, out_is_filled(out, "_step_is_correct") ? &bare : &proving);
  out_end(out, mark);
}

// ---- What is known after each step. The lemma walks the tree and names each link on the way, which is
// the witness that the next point's predicate needs.

static const char *snapshots_text(const Loop *loop, Values values) {
  Strings names = {0};
  EACH (Var, snapshot, loop->snapshots)
    PUSH(names, values[snapshot->slot]->name);
  return names.count ? text_join(names, ", ") : "0";
}

static bool proves_descent(const Out *out) {
  return !out->spelling.decl->is_noreturn && !out_is_filled(out, "_preserves");
}

// For a guessed measure. A written one is a claim of the step.
static void assert_descent(Out *out, const Loop *loop, Values before, Values after) {
  if (loop->stmt->decreases.count || !proves_descent(out) || out_is_filled(out, "_rank"))
    return;
  const char *hint = "say what shrinks with a `decreases` clause after the condition; if it need not end, "
                     "or ends only when input does, mark the proc `noreturn`";
  Mark *mark = BEGIN(out, .span = loop->stmt->span, .kind = DIAG_ENDING, .failure = "this loop may not end",
                     .hint = hint);
  emit(out, "assert (%s decreases to %s);\n", snapshots_text(loop, before), snapshots_text(loop, after));
  out_end(out, mark);
}

static void try_guesses(Out *out, const Link *head) {
  out->spelling.old_values = head->before;
  EACH (Guess, guess, head->point->loop->guesses) {
    if (guess->is_refuted)
      continue;
    // Each is tried apart, so that a wrong one hides no other.
    Mark *mark = BEGIN(out, .refuted = &guess->is_refuted);
    emit(out, "assert true by { assert %e; }\n", guess->formula);
    out_end(out, mark);
  }
  out->spelling.old_values = NULL;
}

static void assert_closed(Out *out, const Trace *trace) {
  if (trace->closed && trace->closed->is_used)
    emit(out, "assert %s;\n", link_text(out, trace->closed, NULL));
}

static void prove_arrival(Out *out, const Facts *facts, const Known *start, const Trace *trace) {
  const Node *node = trace->node;
  const Var *answer = node->point->answer;
  if (!node->point->body)
    return;
  if (answer)
    emit(out, "var %s := next'.%s'answer;\n", trace->after[answer->slot]->name, node->event->label);
  if (trace->after[0] != trace->before[0])
    emit(out, "var %s := resumed';\n", trace->after[0]->name);
  assert_closed(out, trace);
  const Link *link = facts->known[node->point->number].link;
  if (node->is_repeat)
    assert_descent(out, node->point->loop, start->values, trace->before);
  if (link->point != node->point)
    return;
  if (link->kind == LINK_LOOP)
    try_guesses(out, link);
  emit(out, "assert %s;\n", link_text(out, link, trace->before));
}

static void prove_trace(Out *out, const Facts *facts, const Known *start, const Trace *trace);

static void prove_cases(Out *out, const Facts *facts, const Known *start, const Trace *trace) {
  const Node *node = trace->node;
  Mark *mark = BEGIN(out, .span = node->span);
  emit_match_head(out, node->expr, node->patterns);
  emit(out, " {%>\n");
  for (size_t i = 0; i < node->patterns.count; i++) {
    emit_case(out, node->patterns.items[i]);
    emit(out, "%>\n");
    VarList bound = {0};
    pattern_vars(node->patterns.items[i], &bound);
    EACH (Var, var, bound)
      emit(out, "var %s := %s;\n", trace->next.items[i]->before[var->slot]->name, var->dafny_name);
    prove_trace(out, facts, start, trace->next.items[i]);
    emit(out, "%<");
  }
  emit(out, "%<}\n");
  out_end(out, mark);
}

static void prove_trace(Out *out, const Facts *facts, const Known *start, const Trace *trace) {
  const Node *node = trace->node;
  out->spelling.values = trace->before;
  switch (node->kind) {
  case NODE_ASSIGN:
    emit_assignment(out, facts->machine, node, trace->next.items[0]->before, false);
    // fall through
  case NODE_CLAIM:
    prove_trace(out, facts, start, trace->next.items[0]);
    break;
  case NODE_IF:
    assert_closed(out, trace);
    emit(out, "if (%e) {%>\n", node->expr);
    prove_trace(out, facts, start, trace->next.items[0]);
    emit(out, "%<} else {%>\n");
    prove_trace(out, facts, start, trace->next.items[1]);
    emit(out, "%<}\n");
    break;
  case NODE_MATCH:
    assert_closed(out, trace);
    prove_cases(out, facts, start, trace);
    break;
  case NODE_GO:
  case NODE_DO:
    prove_arrival(out, facts, start, trace);
    break;
  case NODE_RETURN:
    break;
  }
}

static void find_successors(const Node *node, PointList *successors) {
  if (node->point && node->point->body)
    PUSH_NEW(*successors, node->point);
  EACH (Node, next, node->next)
    find_successors(next, successors);
}

// Of the functions with a case for each point, only the cases for this part and its successors are needed.
static void hide_other_points(Out *out, const Part *own, const void *context) {
  const Machine *machine = ((const Facts *)context)->machine;
  PointList points = LIST_COPY(own->points);
  LIST_OF(Part) parts = {0};
  EACH (Point, point, own->points)
    if (point->body)
      find_successors(point->body, &points);
  EACH (Point, needed, points)
    for (Part *part = needed->part; part; part = part->outer)
      PUSH_NEW(parts, part);
  const char *name = out_hole(out, "name");
  Strings hidden = {0};
  EACH (Part, part, parts) {
    EACH (Point, other, part->points)
      if (other->body && !HAS(points, other))
        PUSH(hidden, text_format("%s'known_%zu", name, other->number));
    EACH (Part, other, part->parts) {
      if (HAS(parts, other))
        continue;
      PUSH(hidden, text_format("%s'known_in_%zu", name, other->number));
      if (!machine->proc->is_noreturn && !out_is_filled(out, "_rank"))
        PUSH(hidden, text_format("%s'rank_in_%zu", name, other->number));
    }
  }
  hide_history(out, own, context);
  emit_hide(out, text_join(hidden, ", "));
}

static void preserve_at(Out *out, const Point *point, const void *context) {
  const Facts *facts = context;
  const Known *known = &facts->known[point->number];
  Mark *mark = begin_proc_part(out, facts->machine->proc, PROC_PRESERVES, point->span);
  emit_answer(out, point, point->answer ? known->values[point->answer->slot]->name : NULL);
  EACH (Var, field, point->fields)
    emit(out, "var %s := %s;\n", known->values[field->slot]->name, field->dafny_name);
  emit(out, "var %s := g';\n", known->values[0]->name);
  const char *past = past_values(out, facts, point), *link = link_text(out, known->link, NULL);
  // With `var ... :|`, Dafny would try every combination of simple values as a witness.
  if (*past)
    emit(out, "if %s {:trigger %s} :|\n    %s\n{%>\n", past, link, link);
  prove_trace(out, facts, known, known->trace);
  emit(out, *past ? "%<}\n" : "");
  out->spelling.values = NULL;
  out_end(out, mark);
}

// ---- The obligations

static void emit_plain(Out *out, const Machine *machine, ProcObligation obligation, const char *body) {
  Mark *mark = emit_proc_header(out, machine, obligation);
  emit(out, body);
  out_end_default(out, mark);
}

static void emit_by_cases(Out *out, const Machine *machine, ProcObligation obligation,
                          const Dispatch *cases) {
  Mark *mark = emit_proc_header(out, machine, obligation);
  emit_dispatch(out, machine, cases);
  out_end_default(out, mark);
}

static void rank_case(Out *out, const Point *point, const void *machine) {
  emit(out, "%s\n", rank_at(machine, point));
}

static void emit_rank(Out *out, const Machine *machine) {
  const Dispatch cases = {
      .header =
          "ghost function $(name)'rank_in_$(number)$(T)(call': $(Call)$(part_declared)): $(name)'Rank$(A)\n",
      .over_parts = "",
      .in_part = "$(name)'rank_in_$(number)(call', part'inner)",
      .at_point = rank_case,
      .context = machine};
  emit_by_cases(out, machine, PROC_RANK, &cases);
}

// The helper's postcondition is the proof, as only there are the step's own assertions at hand. If the
// solution has a proof, the helper is bare code.
static void emit_step_function(Out *out, const Facts *facts) {
  const Machine *machine = facts->machine;
  static const char has_invariant[] = "  requires $(within)$(name)_invariant(call', last', g')\n";
  const char *is_correct =
      text_format("  ensures $(spec)(call', last', g'$(part), chosen'.0, chosen'.1)\n  ensures %s\n",
                  step_limits(out, "chosen'.0", "chosen'.1"));
  const Dispatch cases = {
      .header = text_format("function $(name)'step_in_$(number)$(Teq)($(state)$(part_declared)): "
                            "(chosen': ($(Step), $(Globals)))\n"
                            "  requires $(known)(call', last', g'$(part))\n%s%s",
                            out_is_filled(out, "_invariant") ? has_invariant : "",
                            out_is_filled(out, "_step_is_correct") ? "" : is_correct),
      .whole_has_share = true,
      .over_parts = "hide *; reveal $(known), $(spec);\n",
      .in_part = "$(name)'step_in_$(number)(call', last', g', part'inner)",
      .over_points = hide_history,
      .at_point = step_at,
      .at_dead_end = "Prelude.unreachable'value()\n",
      .context = facts};
  emit_plain(out, machine, PROC_STEP, "{\n  hide *;\n  $(name)'step_in_0(call', last', g')\n}\n");
  if (out_is_filled(out, "_step")) {
    emit_plain(out, machine, PROC_STEP_IS_CORRECT, "{}\n");
    return;
  }
  emit_plain(out, machine, PROC_STEP_IS_CORRECT, "{\n  hide *; reveal $(name)_step;\n}\n");
  Mark *mark = begin_proc_part(out, machine->proc, PROC_STEP_IS_CORRECT, machine->proc->span);
  emit_dispatch(out, machine, &cases);
  out_end(out, mark);
}

static void emit_starts(Out *out, const Machine *machine) {
  Buffer body = {0};
  buffer_add(&body, "{\n  hide *; reveal $(name)_pre, $(name)_invariant, $(name)'context, $(name)'facts_0, "
                    "$(name)'known_0");
  for (const Part *part = machine->points.items[0]->part; part->outer; part = part->outer)
    buffer_printf(&body, ", $(name)'known_in_%zu", part->number);
  buffer_add(&body, ", $(name)'known;\n}\n");
  emit_plain(out, machine, PROC_STARTS, out_is_filled(out, "_invariant") ? "{}\n" : body.data);
}

static void nothing_more(Out *out, const Point *point, const void *context) {
  (void)out, (void)point, (void)context;
}

static void emit_unambiguity(Out *out, const Machine *machine) {
  const Dispatch cases = {
      .header = "lemma $(name)'unambiguous_in_$(number)$(T)($(state)$(part_declared), step': $(Step), "
                "after': $(Globals),\n"
                "    other': $(Step), other_after': $(Globals))\n"
                "  requires $(spec)(call', last', g', part', step', after')\n"
                "  requires $(spec)(call', last', g', part', other', other_after')\n"
                "  ensures step' == other' && after' == other_after'\n",
      .over_parts = "hide *; reveal $(spec);\n",
      .in_part = "$(name)'unambiguous_in_$(number)(call', last', g', part'inner, step', after', other', "
                 "other_after');",
      .at_point = nothing_more};
  emit_by_cases(out, machine, PROC_STEP_IS_UNAMBIGUOUS, &cases);
}

// If the solution has a proof, the helpers still show that the facts are kept, which also sifts the guesses.
static void emit_preserves(Out *out, const Facts *facts) {
  static const char keeps_invariant[] = "  requires $(name)_invariant(call', last', g')\n"
                                        "  ensures $(name)_invariant(call', next', resumed')\n";
  static const char descends[] = "  ensures $(name)'descends$(A)($(name)_rank(call', last', g'), "
                                 "$(name)_rank(call', next', resumed'))\n";
  bool is_filled = out_is_filled(out, "_preserves");
  const Dispatch cases = {
      .header =
          text_format("lemma $(name)'preserves_in_$(number)$(T)($(state)$(part_declared), step': $(Step),\n"
                      "    after': $(Globals), next': $(Last), resumed': $(Globals))\n"
                      "  requires $(within)$(spec)(call', last', g'$(part), step', after')\n"
                      "  requires $(name)'answers(call', step', after', next', resumed')\n%s"
                      "  ensures $(name)'known(call', next', resumed')\n%s",
                      out_is_filled(out, "_invariant") && !is_filled ? keeps_invariant : "",
                      proves_descent(out) ? descends : ""),
      .whole_has_share = is_filled,
      .over_parts = "hide *; reveal $(spec), $(name)_invariant;\n",
      .in_part =
          "$(name)'preserves_in_$(number)(call', last', g', part'inner, step', after', next', resumed');",
      .over_points = hide_other_points,
      .at_point = preserve_at,
      .at_dead_end = "",
      .context = facts};
  const Machine *machine = facts->machine;
  if (!is_filled) {
    emit_by_cases(out, machine, PROC_PRESERVES, &cases);
    return;
  }
  Mark *mark = begin_proc_part(out, machine->proc, PROC_PRESERVES, machine->proc->span);
  emit_dispatch(out, machine, &cases);
  out_end(out, mark);
}

void emit_proc_defaults(Out *out, const Facts *facts) {
  const Machine *machine = facts->machine;
  fill_proc(out, machine);
  emit(out, "// ---- proc $(name)\n\n");
  emit_plain(out, machine, PROC_INVARIANT, "{\n  true // nothing is needed beyond $(name)'known\n}\n");
  if (!machine->proc->is_noreturn)
    emit_rank(out, machine);
  emit_starts(out, machine);
  emit_step_function(out, facts);
  emit_unambiguity(out, machine);
  emit_preserves(out, facts);
  emit(out, "\n");
}
