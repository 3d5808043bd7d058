// A proc as a step machine: points at which it rests, and from each a loop-free tree of what happens next.
#ifndef DJINN_LOWER_MACHINE_H
#define DJINN_LOWER_MACHINE_H

#include "lower/out.h"

typedef struct Node Node;
typedef struct Point Point;
typedef struct Loop Loop;
typedef LIST_OF(Node) NodeList;
typedef LIST_OF(Point) PointList;

// Something that must hold: `lines`, for some value of `relationals`. With no lines, the globals' invariants.
typedef struct {
  StmtList lines;
  VarList relationals;
  Mark blame;
  bool is_only_defined; // it need not be true
} Claim;

// A value that equations do not give. See choice.h.
typedef struct {
  Var *var;
  Span span;
  StmtList lines;
  VarList inputs, others; // the variables that they name: those with values, and those without
  PointList points;       // at which it is made
  Expr *callee;           // the name in each call of its func
  const Symbol *func;
} Choice;

// One callee, at one choice of its type parameters. The driver has a case for each.
typedef struct {
  const Symbol *callee;
  bool is_spawn;
  const char *label;          // names its constructors
  const char *type_arguments; // "<int>", or ""
  const char *answer_type;    // NULL if it gives nothing
} Event;

typedef enum {
  NODE_ASSIGN, // targets := values, all at once; then next[0]
  NODE_CLAIM,  // then next[0]
  NODE_IF,     // on expr: next[0] or next[1]
  NODE_MATCH,  // on expr: one of next for each of `patterns`
  NODE_GO,     // a step with no effect, to `point`
  NODE_DO,     // a step that calls `callee` with `values`, and goes on at `point`
  NODE_RETURN, // with expr, if there is a result
} NodeKind;

struct Node {
  NodeKind kind;
  Span span;
  VarList targets;
  ExprList values;
  const char *type_error; // of an assignment that the lowering adds
  const Choice *choice;   // that an assignment makes
  Claim *claim;
  Expr *expr;
  PatternList patterns;
  NodeList next;
  Point *point;
  bool is_repeat; // a NODE_GO that ends an iteration
  const Symbol *callee;
  bool is_spawn;
  bool must_descend;         // a recursive call, at which the proc's measure must fall
  bool changes_globals;      // the callee may, or other tasks while it waits
  TypeList type_arguments;   // as written at the call
  const Inferred *call_type; // typed, for a callee with type parameters
  const Event *event;
};

struct Loop {
  Stmt *stmt;
  Loop *outer;
  Point *head;
  Expr *condition;      // NULL if it is a call
  VarList disturbed;    // the globals that other tasks may assign in an iteration
  VarList modified;     // locals and globals
  LIST_OF(Claim) holds; // at the head
  NodeList arrivals;    // every NODE_GO to the head
  // The measure, taken at the head. It is kept in ghost variables for the rest of the iteration.
  ExprList measure;
  VarList snapshots;
  // See turns.h.
  bool always_waits;             // every iteration reaches an effect
  Var *has_waited;               // whether this iteration has, if that needs to be known
  LIST_OF(struct Guess) guesses; // for defaults/, which alone reads them
};

// Some of a proc's points: either a few of them, or a few smaller parts. See parts.h.
typedef struct Part {
  size_t number;
  struct Part *outer; // NULL for the whole
  PointList points;
  LIST_OF(struct Part) parts;
  const char *proof_scope; // a `hide` statement from the hints that the gate let through, or ""
} Part;

struct Point {
  Part *part;
  size_t number; // every step but a repeat leads to a higher one
  Span span;
  Loop *loop;        // the innermost one that it is in, or is the head of
  const Node *cause; // the NODE_DO that leads here, if one does
  Var *answer;       // what that call gave
  VarList fields;    // the variables whose values may still be needed
  Node *body;        // NULL after a call that never returns
};

typedef struct {
  Decl *proc;
  VarList vars;  // by slot. Slot 0 stands for the record of globals
  VarList given; // the locals and relational variables that get a value on some path
  PointList points;
  LIST_OF(Part) parts; // the whole first
  NodeList calls;
  LIST_OF(Loop) loops;
  LIST_OF(Event) events;
  LIST_OF(Choice) choices;
  bool has_turn; // some variable `is_of_turn`
} Machine;
typedef LIST_OF(Machine) MachineList;

Var *machine_add_var(Machine *machine, Var *var);
Var *machine_hidden_var(Machine *machine, const char *name, Span span);
// Puts `first`, an assignment or a claim, in the place of `node`, which then follows it.
void node_precede(Node *node, Node first);
VarList claim_vars(const Claim *claim);
bool is_loop_head(const Point *point);

// Marks as ghost the relational variables that only claims need.
void machine_find_ghosts(Machine *machine);
// These two need types, and the second needs the loops' measures.
void machine_find_events(const Program *program, Machine *machine);
void machine_find_fields(Machine *machine);

#endif
