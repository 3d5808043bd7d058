#include "defaults/facts.h"

#include "check/effects.h"
#include "defaults/incidental.h"
#include "defaults/writing.h"
#include "lower/step.h"
#include "lower/walk.h"
#include "support/pool.h"

enum { CHECKPOINT_SPACING = 8, HORIZON = 16 }; // in links

// The way from a point to the node in hand.
typedef struct {
  Link *link;
  Values at_link; // the values when the facts since `link` began
  Fact *facts;
  Values values;
  const Loop *loop; // that its point is in
} Way;

static const Value *new_value(Facts *facts, const Var *var) {
  const char *stem = var->slot ? (var->kind == VAR_HIDDEN ? var->name : var->dafny_name) : "g";
  return MAKE(Value, text_format("%s't%zu", stem, facts->value_count++), var);
}

static const Value **copy_values(const Facts *facts, Values values) {
  return pool_copy(values, facts->machine->vars.count * sizeof(Value *));
}

static Values with_new_values(Facts *facts, Values values, VarList vars) {
  const Value **changed = copy_values(facts, values);
  EACH (Var, var, vars)
    changed[var->slot] = new_value(facts, var);
  return changed;
}

static const Value **values_needed_at(const Facts *facts, const Point *point, Values values) {
  const Value **needed = NEW_ARRAY(const Value *, facts->machine->vars.count);
  VarList state = point_state(facts->machine, point);
  EACH (Var, var, state)
    needed[var->slot] = values[var->slot];
  return needed;
}

static void add_parameters(const Facts *facts, Link *link, Values values) {
  for (size_t slot = 0; slot < facts->machine->vars.count; slot++)
    if (values[slot])
      PUSH_NEW(link->parameters, values[slot]);
}

static Link *add_link(Facts *facts, Link init) {
  Link *link = pool_copy(&init, sizeof init), *parent = init.parent;
  link->number = facts->links.count;
  link->depth = parent ? parent->depth + 1 : 0;
  PUSH(facts->links, link);
  add_parameters(facts, link, link->before);
  for (const Fact *fact = link->facts; fact; fact = fact->previous)
    if (fact->after != fact->before)
      add_parameters(facts, link, fact->after);
  add_parameters(facts, link, link->after);
  if (!parent ||
      (link->kind == LINK_STEPS && link->depth >= parent->checkpoint->depth + CHECKPOINT_SPACING)) {
    link->checkpoint = link;
  } else {
    link->checkpoint = parent->checkpoint;
    PUSH(link->pins, link->checkpoint);
  }
  return link;
}

static void pin_back_to(Link *link, Link *base) {
  for (; link != base; link = link->parent)
    PUSH_NEW(link->pins, base);
}

static void add_shortcuts(const Facts *facts, Link *checkpoint, const Loop *loop) {
  PUSH(checkpoint->shortcuts, checkpoint->parent->checkpoint);
  for (; loop; loop = loop->outer) {
    Link *entry = facts->known[loop->head->number].link->parent;
    pin_back_to(checkpoint->parent, entry);
    PUSH_NEW(checkpoint->shortcuts, entry);
  }
}

// Makes a link of the facts gathered so far. After a join it makes one in any case, to shed the join's
// values.
static Link *close_link(Facts *facts, Way *way) {
  if (!way->facts && way->link->kind != LINK_JOIN)
    return NULL;
  way->link = add_link(facts, (Link){.kind = LINK_STEPS,
                                     .parent = way->link,
                                     .before = way->at_link,
                                     .after = way->values,
                                     .facts = way->facts});
  if (way->link->checkpoint == way->link)
    add_shortcuts(facts, way->link, way->loop);
  way->at_link = way->values;
  way->facts = NULL;
  return way->link;
}

static Way after_fact(Way way, const Node *node, size_t branch, Values after) {
  way.facts = MAKE(Fact, way.facts, node, branch, way.values, after);
  way.values = after;
  return way;
}

static bool answer_says_anything(const Node *call) {
  const Decl *callee = call->callee->decl;
  return !call->is_spawn && (call->point->answer || !call->point->body || call->changes_globals ||
                             (callee && callee->ensures.count));
}

static void trace_leaf(Facts *facts, Trace *trace, Way way) {
  const Node *node = trace->node;
  Known *target = &facts->known[node->point->number];
  if (node->is_repeat) {
    pin_back_to(way.link, target->link->parent);
    return;
  }
  if (node->kind == NODE_DO && answer_says_anything(node)) {
    VarList changed = {0};
    if (node->point->answer)
      PUSH(changed, node->point->answer);
    if (node->changes_globals)
      PUSH(changed, facts->machine->vars.items[0]);
    trace->after = with_new_values(facts, way.values, changed);
    way = after_fact(way, node, 0, trace->after);
  }
  if (way.facts || is_loop_head(node->point))
    trace->closed = close_link(facts, &way);
  PUSH(target->arrivals, MAKE(Arrival, way.link, way.values));
}

static Trace *trace_node(Facts *facts, const Node *node, Way way) {
  Trace *trace = MAKE(Trace, .node = node, .before = way.values, .after = way.values);
  if (node->kind == NODE_IF || node->kind == NODE_MATCH)
    trace->closed = close_link(facts, &way);
  else if (node->point)
    trace_leaf(facts, trace, way);
  for (size_t i = 0; i < node->next.count; i++) {
    VarList assigned = assignment_targets(facts->machine, node);
    if (node->kind == NODE_MATCH)
      pattern_vars(node->patterns.items[i], &assigned);
    Values after = assigned.count ? with_new_values(facts, way.values, assigned) : way.values;
    Trace *next = trace_node(facts, node->next.items[i], after_fact(way, node, i, after));
    PUSH(trace->next, next);
  }
  return trace;
}

// ---- Where paths meet

static Link *common_link(Link *a, Link *b) {
  while (a != b) {
    if (a->depth > b->depth)
      a = a->parent;
    else
      b = b->parent;
  }
  return a;
}

static void know_at_join(Facts *facts, const Point *point, Known *known) {
  const Arrival *first = known->arrivals.items[0];
  Link *base = first->link;
  const Value **values = values_needed_at(facts, point, first->values);
  VarList state = point_state(facts->machine, point);
  EACH (Var, var, state) {
    bool differs = false;
    EACH (Arrival, arrival, known->arrivals)
      differs |= arrival->values[var->slot] != first->values[var->slot];
    if (differs)
      values[var->slot] = new_value(facts, var);
  }
  EACH (Arrival, arrival, known->arrivals)
    base = common_link(base, arrival->link);
  Link *link = add_link(
      facts,
      (Link){.kind = LINK_JOIN, .parent = base, .before = base->after, .after = values, .point = point});
  PUSH_NEW(link->pins, base);
  EACH (Arrival, arrival, known->arrivals) {
    pin_back_to(arrival->link, base);
    PUSH(link->arrivals, arrival);
  }
  known->link = link;
  known->values = values;
}

static void know_at_head(Facts *facts, const Point *point, Known *known) {
  const Arrival *entry = known->arrivals.items[0];
  const Value **values = values_needed_at(facts, point, entry->values);
  const VarList changing[] = {point->loop->modified, point->loop->snapshots};
  for (size_t i = 0; i < 2; i++) {
    EACH (Var, var, changing[i]) // a global's slot is that of the record
      if (values[var->slot] && values[var->slot] == entry->values[var->slot])
        values[var->slot] = new_value(facts, facts->machine->vars.items[var->slot]);
  }
  known->link = add_link(facts, (Link){.kind = LINK_LOOP,
                                       .parent = entry->link,
                                       .before = entry->values,
                                       .after = values,
                                       .point = point});
  PUSH_NEW(known->link->pins, entry->link);
  known->values = values;
}

static void know_at(Facts *facts, const Point *point) {
  Known *known = &facts->known[point->number];
  if (!point->number) {
    VarList globals = {facts->machine->vars.items, 1, 0};
    known->values = with_new_values(facts, NEW_ARRAY(const Value *, facts->machine->vars.count), globals);
    known->link =
        add_link(facts, (Link){.kind = LINK_START, .before = known->values, .after = known->values});
  } else if (is_loop_head(point)) {
    know_at_head(facts, point, known);
  } else if (known->arrivals.count > 1) {
    know_at_join(facts, point, known);
  } else {
    known->link = known->arrivals.items[0]->link;
    known->values = values_needed_at(facts, point, known->arrivals.items[0]->values);
  }
}

static void use(Link *link) {
  for (; link && !link->is_used; link = link->parent) {
    link->is_used = true;
    EACH (Arrival, arrival, link->arrivals)
      use(arrival->link);
  }
}

Facts *facts_gather(const Program *program, const Machine *machine) {
  Facts *facts = MAKE(Facts, .machine = machine, .known = NEW_ARRAY(Known, machine->points.count));
  facts->incidental = incidental_definitions(program, machine->proc);
  facts->is_sparing = facts->incidental.count;
  EACH (Point, point, machine->points) {
    Known *known = &facts->known[point->number];
    know_at(facts, point);
    if (!point->body)
      continue;
    use(known->link);
    facts->is_sparing |= known->link->depth > HORIZON + CHECKPOINT_SPACING;
    known->trace =
        trace_node(facts, point->body, (Way){known->link, known->values, NULL, known->values, point->loop});
  }
  // A link is made after those that it pins, so theirs are complete by then.
  EACH (Link, link, facts->links)
    EACH (Link, pin, link->pins)
      EACH (const Value, value, pin->parameters)
        PUSH_NEW(link->parameters, value);
  return facts;
}

LinkList facts_beyond_horizon(const Facts *facts, const Link *link) {
  LinkList beyond = {0};
  if (!facts->is_sparing)
    return beyond;
  for (const Link *near = link->checkpoint; near->parent && !beyond.count; near = near->parent->checkpoint)
    if (near->parent->checkpoint->depth + HORIZON <= link->depth)
      beyond = (LinkList)LIST_COPY(near->shortcuts);
  return beyond;
}
