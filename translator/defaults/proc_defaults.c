#include "defaults/proc_defaults.h"

#include "defaults/known.h"
#include "io/effects.h"
#include "lower/expr.h"
#include "lower/names.h"
#include "lower/proc.h"
#include "lower/rank.h"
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

static void assert_call(Out *out, const Machine *machine, const Node *call) {
  const Effect *effect = call->callee->effect;
  const char *arguments = event_arguments(call->event, "step'"), *name = call->callee->name;
  if (effect && effect->precondition) {
    Mark *mark = BEGIN(
        out, .span = call->span,
        .failure = text_format("this call may not meet what `%s` requires: %s", name, effect->requirement));
    emit(out, "assert Effects.%s_pre(%s);\n", name, arguments);
    out_end(out, mark);
  } else if (!effect && call->callee->decl->requires.count) {
    Mark *mark = BEGIN(out, .span = call->span, .note = "this is the requirement",
                       .failure = text_format("this call may not meet what `%s` requires", name));
    emit(out, "assert %s_pre(%s);\n", name_of_symbol(out->program, call->callee), arguments);
    out_end(out, mark);
  }
  const char *descent = recursion_descent(out, machine->proc, call->event, arguments);
  if (descent) {
    Mark *mark =
        BEGIN(out, .span = call->span, .failure = "this recursion may not end",
              .hint = "say what shrinks with `decreases` in the proc's header, or mark the proc `noreturn`");
    emit(out, "assert %s;\n", descent);
    out_end(out, mark);
  }
}

static void give_step(Out *out, const Machine *machine, const Node *leaf) {
  emit(out, "var step': $(Step) := ");
  emit_step(out, leaf);
  emit(out, ";\n");
  if (leaf->kind == NODE_DO)
    assert_call(out, machine, leaf);
  if (leaf->kind == NODE_RETURN) {
    bool is_written = leaf->span.start != machine->proc->span.start;
    Mark *mark = BEGIN(out, .span = leaf->span, .failure = "this `ensures` may not hold",
                       .blames_clause = true, .note = is_written ? "when the proc returns here" : NULL);
    emit(out, "assert $(name)'post(call', step'.result', g');\n");
    out_end(out, mark);
  }
  emit(out, "(step', g')\n");
}

static void emit_point_step(Out *out, const Machine *machine, const Point *point) {
  VarList state = point_state(machine, point);
  const char *arguments = state_passed(state, NULL);
  Mark *mark = begin_proc_part(out, machine->proc, PROC_STEP_IS_CORRECT, point->span);
  emit(out, "function $(name)'step_%z$(Teq)(%s): (chosen': ($(Step), $(Globals)))\n", point->number,
       state_declared(out, state, NULL, true));
  emit(out, "  requires $(name)'known_%z(%s)\n", point->number, arguments);
  emit(out, "  ensures $(name)'from_%z(%s, chosen'.0, chosen'.1)\n", point->number, arguments);
  emit(out, "  ensures $(name)'allowed(call', chosen'.0, chosen'.1)\n{%>\n");
  emit(out, "%s", point->proof_scope);
  emit_tree(out, machine, point->body, &(TreeForm){assert_claim, give_step, true});
  emit(out, "%<}\n");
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

static void assert_descent(Out *out, const Decl *proc, const Loop *loop, Values before, Values after) {
  if (proc->is_noreturn && !loop->snapshots.count)
    return;
  const char *hint = "say what shrinks with a `decreases` clause after the condition; if it need not end, "
                     "or ends only when input does, mark the proc `noreturn`";
  Mark *mark =
      BEGIN(out, .span = loop->stmt->span, .failure = "this loop may not end",
            .hint = loop->stmt->decreases.count
                        ? "its `decreases` must get smaller in every iteration, and not start one below zero"
                        : hint);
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
    assert_descent(out, facts->machine->proc, node->point->loop, start->values, trace->before);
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
    emit(out, "case ");
    emit_pattern(out, node->patterns.items[i]);
    emit(out, " =>%>\n");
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

static void emit_point_proof(Out *out, const Facts *facts, const Point *point) {
  const Machine *machine = facts->machine;
  const Known *known = &facts->known[point->number];
  VarList state = point_state(machine, point);
  const char *arguments = state_passed(state, known->values);
  Mark *mark = begin_proc_part(out, machine->proc, PROC_PRESERVES, point->span);
  emit(out, "lemma $(name)'preserves_%z$(T)(%s,\n", point->number,
       state_declared(out, state, known->values, false));
  emit(out, "    step': $(Step), after': $(Globals), next': $(Last), resumed': $(Globals))\n");
  emit(out, "  requires $(name)'from_%z(%s, step', after')\n", point->number, arguments);
  emit(out, "  requires $(name)'answers(step', after', next', resumed')\n  ensures hide *; false\n");
  PointList successors = {0};
  find_successors(point->body, &successors);
  EACH (Point, next, successors) {
    emit(out, "    || (next'.at'.$(name)'At_%z? && %s && ", next->number, point_test(out, next, "next'"));
    emit(out, next->fields.count ? "var %s := next'.at';\n" : "\n", point_text(out, next));
    emit(out, "        $(name)'known_%z(%s)", next->number, point_arguments(next, "next'", "resumed'"));
    if (!machine->proc->is_noreturn)
      emit(out, " && $(name)'descends$(A)(%s, %s)", rank_at(machine, point, known->values),
           rank_at(machine, next, NULL));
    emit(out, ")\n");
  }
  emit(out, "{%>\n%s", point->proof_scope);
  const char *past = past_values(out, facts, point), *link = link_text(out, known->link, NULL);
  // With `var ... :|`, Dafny would try every combination of simple values as a witness.
  if (*past)
    emit(out, "if %s {:trigger %s} :|\n    %s\n{%>\n", past, link, link);
  prove_trace(out, facts, known, known->trace);
  emit(out, *past ? "%<}\n" : "");
  out->spelling.values = NULL;
  emit(out, "%<}\n");
  out_end(out, mark);
}

// ---- The obligations themselves, which only dispatch

static void emit_rank(Out *out, const Machine *machine) {
  Mark *mark = emit_proc_header(out, machine, PROC_RANK);
  emit(out, "{%>\nhide *;\nmatch last'.at' {%>\n");
  EACH (Point, point, machine->points)
    emit(out, "case %s => %s\n", point_text(out, point), rank_at(machine, point, NULL));
  emit(out, "%<}\n%<}\n");
  out_end(out, mark);
}

static void emit_dispatcher(Out *out, const Machine *machine, ProcObligation obligation, const char *opening,
                            const char *each, const char *otherwise) {
  Mark *mark = emit_proc_header(out, machine, obligation);
  emit(out, "{%>\n");
  emit(out, opening);
  if (each)
    emit_dispatch(out, machine, each, otherwise);
  emit(out, "%<}\n");
  out_end(out, mark);
}

void emit_proc_defaults(Out *out, const Facts *facts) {
  const Machine *machine = facts->machine;
  bool must_end = !machine->proc->is_noreturn;
  fill_proc(out, machine->proc);
  emit(out, "// ---- proc $(name)\n\n");
  emit_dispatcher(out, machine, PROC_INVARIANT, "true // nothing is needed beyond $(name)'known\n", NULL,
                  NULL);
  if (must_end)
    emit_rank(out, machine);
  emit_dispatcher(out, machine, PROC_STEP, "hide *; reveal $(name)'known;\n",
                  "$(name)'step_$(number)($(fields))", "Prelude.unreachable'value()");
  emit_dispatcher(out, machine, PROC_STARTS,
                  "hide *; reveal $(name)'known, $(name)'known_0, $(name)'facts_0, $(name)'context, "
                  "$(name)_pre, $(name)_invariant;\n",
                  NULL, NULL);
  emit_dispatcher(out, machine, PROC_STEP_IS_CORRECT,
                  "hide *; reveal $(name)'known, $(name)_step, $(name)_step_spec;\n", "", "");
  emit_dispatcher(out, machine, PROC_STEP_IS_UNAMBIGUOUS, "hide *; reveal $(name)_step_spec;\n",
                  "reveal $(name)'from_$(number);", "");
  emit_dispatcher(out, machine, PROC_PRESERVES,
                  must_end
                      ? "hide *; reveal $(name)'known, $(name)_step_spec, $(name)_invariant, $(name)_rank;\n"
                      : "hide *; reveal $(name)'known, $(name)_step_spec, $(name)_invariant;\n",
                  "$(name)'preserves_$(number)($(fields), step', after', next', resumed');", "");
  EACH (Point, point, machine->points) {
    if (!point->body)
      continue;
    emit(out, "\n");
    out_quote(out, point->span);
    emit_point_step(out, machine, point);
    emit_point_proof(out, facts, point);
  }
  emit(out, "\n");
}
