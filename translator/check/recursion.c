#include "check/recursion.h"

#include <stdlib.h>
#include <string.h>

#include "check/flow.h"
#include "support/pool.h"

// ---- One component: declarations that all reach each other. Those that they use are finished already.

static int by_position(const void *a, const void *b) {
  size_t left = (*(Entry *const *)a)->position;
  size_t right = (*(Entry *const *)b)->position;
  return (left > right) - (left < right);
}

static int by_name(const void *a, const void *b) {
  return strcmp((*(Var *const *)a)->name, (*(Var *const *)b)->name);
}

// A reference from `entry` into its own component, or NULL.
static const Reference *circular_reference(const Entry *entry, EntryList component) {
  EACH (Reference, reference, entry->references)
    if (bsearch(&reference->target, component.items, component.count, sizeof(Entry *), by_position))
      return reference;
  return NULL;
}

static bool is_func_or_rel(const Entry *entry) {
  return entry_is_decl(entry, DECL_FUNC) || entry_is_decl(entry, DECL_REL);
}

static bool is_proc(const Entry *entry) {
  return entry_is_decl(entry, DECL_PROC);
}

static bool is_datatype(const Entry *entry) {
  return entry_is_decl(entry, DECL_DATATYPE);
}

static size_t count_passing(EntryList entries, EntryTest *test) {
  size_t count = 0;
  EACH (Entry, entry, entries)
    count += test(entry);
  return count;
}

// What is proved of one member at smaller inputs is used by the others, at the same types. Rels that promise
// nothing need no such proof.
static void check_type_parameters(EntryList component, Diagnostics *diagnostics) {
  const Decl *first = component.items[0]->symbol.decl, *other = NULL;
  bool promises = false;
  EACH (Entry, entry, component) {
    const Decl *decl = entry->symbol.decl;
    promises |= decl->kind == DECL_FUNC || decl->ensures.count || decl->is_total;
    other = decl->type_parameters.count != first->type_parameters.count ? decl : other;
  }
  if (promises && other)
    diag_note(diag_error(diagnostics, DIAG_RULE, other->span,
                         "`%s` and `%s` call each other, so they need the same number of type parameters",
                         first->name, other->name),
              first->span, "`%s` has %zu", first->name, first->type_parameters.count);
}

static void check_cycle(EntryList component, Diagnostics *diagnostics) {
  if (count_passing(component, is_func_or_rel) == component.count)
    check_type_parameters(component, diagnostics);
  if (count_passing(component, entry_is_type) == component.count && count_passing(component, is_datatype) > 0)
    return;
  EACH (Entry, entry, component) {
    const Reference *reference = circular_reference(entry, component);
    if (!reference || is_func_or_rel(entry) || is_proc(entry))
      continue;
    const char *name = entry->symbol.name;
    const char *through =
        reference->target == entry ? "" : text_format(", through `%s`", reference->target->symbol.name);
    Diagnostic *error = diag_error(diagnostics, DIAG_RULE, reference->span,
                                   "`%s` is %s that depends on itself%s", name, entry_noun(entry), through);
    diag_note(error, NOWHERE, "only funcs and rels, procs, or datatypes may refer to each other in a circle");
    return;
  }
}

// In the order of their names, so that nothing depends on the order of declarations.
static VarList modified_globals(EntryList procs) {
  VarList globals = {0};
  EACH (Entry, proc, procs) {
    EACH (Var, global, proc->symbol.decl->modifies)
      PUSH_NEW(globals, global);
    EACH (Reference, reference, proc->references)
      EACH (Var, global, reference->target->symbol.decl->modifies)
        PUSH_NEW(globals, global);
  }
  if (globals.count > 1)
    qsort(globals.items, globals.count, sizeof(Var *), by_name);
  return globals;
}

static void finish_component(EntryList component, Diagnostics *diagnostics) {
  qsort(component.items, component.count, sizeof(Entry *), by_position);
  Group *group = MAKE(Group, .is_recursive = circular_reference(component.items[0], component) != NULL);
  if (group->is_recursive)
    check_cycle(component, diagnostics);
  VarList globals = modified_globals(component);
  EACH (Entry, entry, component) {
    Decl *decl = entry->symbol.decl;
    if (entry_is_callable(entry)) {
      decl->group = group;
      PUSH(group->members, decl);
    }
    if (is_proc(entry)) {
      decl->modifies = (VarList)LIST_COPY(globals);
      decl->never_returns = !flow_may_return(decl, diagnostics) && !group->is_recursive;
    }
  }
}

// ---- Tarjan's algorithm, with a stack of its own since a chain of calls may be of any length

typedef struct {
  size_t number; // in the order of discovery, from 1
  size_t lowest; // the least number of an unfinished declaration that it is known to reach
  size_t next_reference;
  bool is_finished;
} Visit;

typedef struct {
  Visit *visits; // by position
  size_t discovered;
  EntryList path, unfinished;
} Search;

static void discover(Search *search, Entry *entry) {
  search->discovered++;
  search->visits[entry->position] = (Visit){.number = search->discovered, .lowest = search->discovered};
  PUSH(search->path, entry);
  PUSH(search->unfinished, entry);
}

static EntryList take_component(Search *search, const Entry *root) {
  EntryList component = {0};
  do {
    Entry *member = search->unfinished.items[--search->unfinished.count];
    search->visits[member->position].is_finished = true;
    PUSH(component, member);
  } while (LAST(component) != root);
  return component;
}

static void step(Search *search, Diagnostics *diagnostics) {
  const Entry *entry = LAST(search->path);
  Visit *visit = &search->visits[entry->position];
  if (visit->next_reference == entry->references.count) {
    search->path.count--;
    if (visit->lowest == visit->number)
      finish_component(take_component(search, entry), diagnostics);
    return;
  }
  Entry *target = entry->references.items[visit->next_reference]->target;
  const Visit *reached = &search->visits[target->position];
  if (reached->number == 0) {
    discover(search, target); // this reference is looked at again on the way back
    return;
  }
  if (!reached->is_finished && reached->lowest < visit->lowest)
    visit->lowest = reached->lowest;
  visit->next_reference++;
}

void check_recursion(EntryList entries, Diagnostics *diagnostics) {
  Search search = {.visits = NEW_ARRAY(Visit, entries.count)};
  EACH (Entry, entry, entries) {
    if (search.visits[entry->position].number == 0)
      discover(&search, entry);
    while (search.path.count > 0)
      step(&search, diagnostics);
  }
}
