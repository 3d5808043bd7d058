#include "defaults/known.h"

#include "check/effects.h"
#include "defaults/guesses.h"
#include "defaults/writing.h"
#include "lower/expr.h"
#include "lower/names.h"
#include "lower/parts.h"
#include "lower/proc.h"
#include "lower/sharing.h"
#include "lower/step.h"
#include "lower/walk.h"

const char *link_text(const Out *out, const Link *link, Values arriving) {
  Buffer text = {0};
  buffer_printf(&text, "%s'facts_%zu(call'", out_hole(out, "name"), link->number);
  EACH (const Value, value, link->parameters) {
    size_t slot = value->var->slot;
    bool is_new = arriving && value == link->after[slot] && value != link->before[slot];
    buffer_printf(&text, ", %s", is_new ? arriving[slot]->name : value->name);
  }
  buffer_add(&text, ")");
  return text.data;
}

static const char *declared_unless(const Out *out, ValueList values, ValueList excluded) {
  Strings parts = {0};
  EACH (const Value, value, values)
    if (!HAS(excluded, value))
      PUSH(parts, text_format("%s: %s", value->name, type_of_var(out->program, value->var)));
  return text_join(parts, ", ");
}

const char *past_values(const Out *out, const Facts *facts, const Point *point) {
  const Known *known = &facts->known[point->number];
  ValueList present = {0};
  VarList state = point_state(facts->machine, point);
  EACH (Var, var, state)
    PUSH(present, known->values[var->slot]);
  return declared_unless(out, known->link->parameters, present);
}

// The definitions that a proof at `link` is to do without, between commas.
static const char *hidden_at(const Program *program, const Facts *facts, const Link *link) {
  LinkList beyond = facts_beyond_horizon(facts, link);
  Strings names = facts->is_sparing ? (Strings)LIST_COPY(facts->incidental) : (Strings){0};
  EACH (Link, hidden, beyond)
    PUSH(names,
         text_format("%s'facts_%zu", name_of_decl(program, facts->machine->proc->name), hidden->number));
  return text_join(names, ", ");
}

static const Link *earliest_link(const Facts *facts, const Part *part) {
  const Link *earliest = facts->known[part->points.items[0]->number].link;
  EACH (Point, point, part->points)
    if (facts->known[point->number].link->depth < earliest->depth)
      earliest = facts->known[point->number].link;
  return earliest;
}

const char *hidden_in_part(const Program *program, const Facts *facts, const Part *part) {
  return part->points.count ? hidden_at(program, facts, earliest_link(facts, part)) : "";
}

void emit_hide(Out *out, const char *hidden) {
  emit(out, *hidden ? "hide %s;\n" : "", hidden);
}

// Opens a parenthesis.
static void emit_held(Out *out, const Link *link, const char *past) {
  const char *text = link_text(out, link, NULL);
  if (*past)
    emit(out, "(exists %s {:trigger %s} ::\n      %s", past, text, text);
  else
    emit(out, "(%s", text);
}

// ---- Facts

static void emit_case_fact(Out *out, const Fact *fact) {
  const Node *node = fact->node;
  Mark *mark = BEGIN(out, .span = node->span);
  emit(out, "&& (");
  emit_match_head(out, node->expr, node->patterns);
  emit(out, " {");
  for (size_t i = 0; i < node->patterns.count; i++) {
    emit(out, " case ");
    emit_pattern(out, node->patterns.items[i]);
    emit(out, i == fact->branch ? " => true" : " => false");
    VarList bound = {0};
    if (i == fact->branch)
      pattern_vars(node->patterns.items[i], &bound);
    EACH (Var, var, bound)
      emit(out, " && %s == %s", fact->after[var->slot]->name, var->dafny_name);
  }
  emit(out, " })\n");
  out_end(out, mark);
}

static void emit_answer_fact(Out *out, const Fact *fact) {
  const Node *call = fact->node;
  const Var *answer = call->point->answer;
  bool is_effect = call->callee->effect;
  Mark *mark = BEGIN(out, .span = call->span);
  emit(out, is_effect ? "&& Effects.%s_post(" : "&& %s'post(",
       is_effect ? call->callee->name : name_of_symbol(out->program, call->callee));
  emit_call_arguments(out, call);
  emit(out, "%s%s", is_effect && !call->values.count ? "" : ", ",
       answer ? fact->after[answer->slot]->name : "()");
  emit(out, is_effect ? ")\n" : ", %s)\n", fact->after[0]->name);
  if (is_effect && call->changes_globals)
    emit(out, "&& %s\n", after_waiting(out, fact->before[0]->name, fact->after[0]->name));
  out_end(out, mark);
}

static void emit_claim_fact(Out *out, const Claim *claim) {
  emit(out, "&& ");
  emit_claim(out, claim);
  emit(out, "\n");
}

static void emit_facts(Out *out, const Machine *machine, const Fact *fact) {
  if (!fact)
    return;
  emit_facts(out, machine, fact->previous);
  const Node *node = fact->node;
  out->spelling.values = fact->before;
  VarList targets = assignment_targets(machine, node);
  EACH (Var, target, targets) {
    Mark *mark = begin_assignment(out, node);
    emit(out, "&& %s == ", fact->after[target->slot]->name);
    emit_assigned_value(out, node, target);
    emit(out, "\n");
    out_end(out, mark);
  }
  if (node->kind == NODE_CLAIM)
    emit_claim_fact(out, node->claim);
  else if (node->kind == NODE_IF)
    emit(out, "&& %c\n", fact->branch ? make_not(node->expr) : node->expr);
  else if (node->kind == NODE_MATCH)
    emit_case_fact(out, fact);
  else if (node->kind == NODE_DO)
    emit_answer_fact(out, fact);
}

static void emit_join_facts(Out *out, const Machine *machine, const Link *link) {
  VarList state = point_state(machine, link->point);
  emit(out, "&& (%>\n");
  EACH (Arrival, arrival, link->arrivals) {
    emit(out, "|| ");
    emit_held(out, arrival->link, declared_unless(out, arrival->link->parameters, link->parameters));
    EACH (Var, var, state)
      if (link->after[var->slot] != arrival->values[var->slot])
        emit(out, " && %s == %s", link->after[var->slot]->name, arrival->values[var->slot]->name);
    emit(out, ")\n");
  }
  emit(out, "%<)\n");
}

static void emit_loop_facts(Out *out, const Link *link) {
  const Loop *loop = link->point->loop;
  const char *before = link->before[0]->name, *after = link->after[0]->name;
  if (before != after)
    emit_unchanged(out, after, before, loop->modified);
  out->spelling.values = link->after;
  out->spelling.old_values = link->before;
  EACH (Guess, guess, loop->guesses) {
    if (guess->is_refuted)
      continue;
    Mark *mark = BEGIN(out, .refuted = &guess->is_refuted);
    emit(out, "&& %c\n", guess->formula);
    out_end(out, mark);
  }
  out->spelling.old_values = NULL;
  EACH (Claim, claim, loop->holds)
    emit_claim_fact(out, claim);
  for (size_t i = 0; i < loop->snapshots.count; i++) {
    emit(out, "&& %s == ", link->after[loop->snapshots.items[i]->slot]->name);
    emit_expr(out, loop->measure.items[i], BINDS_AS_SHIFT);
    emit(out, "\n");
  }
}

// Dafny would otherwise copy a link's body, and the history in it, into every assertion of the link.
static void emit_link(Out *out, const Facts *facts, const Link *link) {
  const Machine *machine = facts->machine;
  emit(out, "ghost predicate {:no_inline} $(name)'facts_%z$(T)(call': $(Call), %s) {%>\n", link->number,
       declared_unless(out, link->parameters, (ValueList){0}));
  emit_hide(out, hidden_at(out->program, facts, link));
  emit(out, "&& $(name)'context(call', %s)\n",
       (link->kind == LINK_STEPS ? link->before : link->after)[0]->name);
  if (link->parent) {
    emit(out, "&& ");
    emit_held(out, link->parent, declared_unless(out, link->parent->parameters, link->parameters));
    EACH (Link, shortcut, link->shortcuts)
      emit(out, " && %s", link_text(out, shortcut, NULL));
    emit(out, ")\n");
  }
  switch (link->kind) {
  case LINK_START:
    emit(out, "&& %s == call'.entry'\n", link->after[0]->name);
    break;
  case LINK_STEPS:
    emit_facts(out, machine, link->facts);
    break;
  case LINK_JOIN:
    emit_join_facts(out, machine, link);
    break;
  case LINK_LOOP:
    emit_loop_facts(out, link);
    break;
  }
  out->spelling.values = NULL;
  emit(out, "%<}\n");
}

static void emit_known_case(Out *out, const Point *point, const void *context) {
  (void)context;
  emit(out, "$(test) && $(turn)$(name)'known_%z(%s%s$(answer), g')\n", point->number,
       state_passed(point->fields, NULL), point->answer ? ", " : "");
}

static void emit_reached(Out *out, const Facts *facts, const Choice *choice) {
  emit(out, "ghost predicate %s'reached$(T)(%s) {%>\n", name_of_symbol(out->program, choice->func),
       vars_declared(out->program, choice->func->decl->parameters, "'input"));
  EACH (Point, point, choice->points) {
    const Known *known = &facts->known[point->number];
    emit(out, "|| ");
    emit_held(out, known->link,
              comma_joined(text_format("call': %s", out_hole(out, "Call")),
                           declared_unless(out, known->link->parameters, (ValueList){0})));
    out->spelling.values = known->values;
    for (size_t i = 0; i < choice->inputs.count; i++)
      emit(out, " && %s'input == %s", choice->func->decl->parameters.items[i]->dafny_name,
           spell_var(out, choice->inputs.items[i]));
    out->spelling.values = NULL;
    emit(out, ")\n");
  }
  emit(out, "%<}\n");
}

void emit_known(Out *out, const Facts *facts) {
  const Machine *machine = facts->machine;
  fill_proc(out, machine);
  emit(out, "// ---- proc $(name)\n\n");
  Mark *mark = begin_proc_part(out, machine->proc, PROC_STEP_IS_CORRECT, machine->proc->span);
  EACH (Link, link, facts->links)
    if (link->is_used)
      emit_link(out, facts, link);
  EACH (Point, point, machine->points) {
    const Known *known = &facts->known[point->number];
    if (!point->body)
      continue;
    out_quote(out, point->span);
    emit(out, "ghost predicate {:no_inline} $(name)'known_%z$(T)(%s) {\n  $(name)'context(call', %s) && ",
         point->number, state_declared(out, point_state(machine, point), known->values),
         known->values[0]->name);
    emit_held(out, known->link, past_values(out, facts, point));
    emit(out, ")\n}\n");
  }
  EACH (Choice, choice, machine->choices)
    emit_reached(out, facts, choice);
  const Dispatch cases = {.header = "ghost predicate {:no_inline} $(known)$(T)($(state)$(part_declared))\n",
                          .whole_has_share = true,
                          .over_parts = "hide *;\n",
                          .in_part = "$(name)'known_in_$(number)(call', last', g', part'inner)",
                          .at_point = emit_known_case,
                          .at_dead_end = "false\n"};
  emit_dispatch(out, machine, &cases);
  emit(out, "\n");
  out_end(out, mark);
}
