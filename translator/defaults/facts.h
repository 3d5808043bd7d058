// What is known at each point of a proc: the strongest postcondition of the way there, with loops cut by
// their invariants. Nothing here is trusted, since the driver has Dafny check that it all holds.
//
// Facts are gathered in links. A link is a predicate that states a few facts, and that the link before it
// held of some earlier values. So each fact is written once, and the text grows in step with the proc.
#ifndef DJINN_DEFAULTS_FACTS_H
#define DJINN_DEFAULTS_FACTS_H

#include "lower/machine.h"

typedef const Value *const *Values; // by slot
typedef LIST_OF(const Value) ValueList;
typedef struct Link Link;
typedef LIST_OF(Link) LinkList;

// What passing one node shows.
typedef struct Fact {
  struct Fact *previous; // in the same link
  const Node *node;
  size_t branch;
  Values before, after;
} Fact;

typedef struct {
  Link *link;
  Values values;
} Arrival;

typedef enum { LINK_START, LINK_STEPS, LINK_JOIN, LINK_LOOP } LinkKind;

struct Link {
  LinkKind kind;
  size_t number;
  Link *parent;
  size_t depth;
  Values before, after;
  Fact *facts;               // LINK_STEPS: the latest
  const Point *point;        // LINK_JOIN and LINK_LOOP
  LIST_OF(Arrival) arrivals; // LINK_JOIN
  // Earlier links whose values it keeps. Paths that meet again pin the link at which they parted, so that the
  // prover sees one history and not one for each path.
  LinkList pins;
  // The prover follows a chain of links only so far. So now and then a link is a checkpoint, which also
  // states the checkpoint before it and the entry of each loop that it is in.
  Link *checkpoint; // the latest, perhaps itself
  LinkList shortcuts;
  ValueList parameters;
  bool is_used;
};

// A node as one path from a point meets it.
typedef struct Trace {
  const Node *node;
  Values before, after;
  Link *closed; // ends at this node
  LIST_OF(struct Trace) next;
} Trace;

typedef struct {
  Link *link;
  Values values;
  LIST_OF(Arrival) arrivals;
  Trace *trace;
} Known;

typedef struct {
  const Machine *machine;
  Known *known; // by point
  LinkList links;
  size_t value_count;
  Strings incidental; // see incidental.h
  // Proofs first try without those, and without distant history, which would make their time quadratic.
  bool is_sparing;
} Facts;

Facts *facts_gather(const Program *program, const Machine *machine);

// The links through which history older than the horizon is reached from `link`.
LinkList facts_beyond_horizon(const Facts *facts, const Link *link);

#endif
