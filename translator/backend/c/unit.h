// What the files that compile nodes share. A node's value is the registers that hold it.
#ifndef DJINN_BACKEND_C_UNIT_H
#define DJINN_BACKEND_C_UNIT_H

#include "backend/c/code.h"

#define PLAIN ((Extent){0, 1})
#define COUNTED ((Extent){1, 1})
#define NOTHING ((Words){0})

// One run of a routine's body, in a function of its own or inlined.
typedef struct {
  Table variables, labels;
  Words parameters;
  Block *start; // where a tail call goes
} Frame;

typedef struct {
  Table layouts, routines;
  LIST_OF(struct Routine) owed;
  Table defined; // the names of definitions that are made on demand
  size_t name_count;
  Buffer declarations, functions;
  Buffer start;        // statements that run first
  const char *refusal; // the first thing that cannot be compiled

  Code *code;
  Frame *frame;
} Unit;

// A family of forms, ending with a blank entry.
typedef struct {
  const char *form;
  Words (*compile)(Unit *unit, const Node *node);
} Form;
extern const Form control_forms[], routine_forms[], datatype_forms[], number_forms[], collection_forms[];

// ---- unit.c

Layout *layout_named(const Unit *unit, const char *name);
Layout *layout_of(const Unit *unit, const Node *node);
Layout *part_layout(const Unit *unit, const Node *node, size_t i);
Extent extent_of(const Unit *unit, const Node *node); // zero for a statement
const char *shape_of(Unit *unit, Layout *layout);
bool is_first_use(Unit *unit, const char *definition);
Words refuse(Unit *unit, const Node *node, const char *what);

Words compile(Unit *unit, const Node *node);
Words compile_part(Unit *unit, const Node *node, size_t i);
// Gives their values in order, but may compute them in any.
Words *compile_each(Unit *unit, NodeList nodes);
Words compile_joined(Unit *unit, NodeList nodes);

// ---- control.c

void variable_bind(Unit *unit, const Node *variable, Words value);
void compile_condition(Unit *unit, const Node *node, Block *yes, Block *no);

// ---- routines.c

void routines_read(Unit *unit, NodeList nodes);
const char *routine_of_main(Unit *unit, const Node *node); // its name in C
void routines_write(Unit *unit);                           // all that have been asked for
Words *method_call(Unit *unit, const Node *call);          // gives each result

// A function that is to be applied. A lambda is then compiled in place, and `value` is not needed.
typedef struct {
  const Node *node;
  Words value;
} Callable;
Callable callable_of(Unit *unit, const Node *node);
Words callable_apply(Unit *unit, Callable callable, Words arguments);

// ---- datatypes.c

Words datatype_make(Unit *unit, const Layout *layout, size_t variant, Words fields);
Words datatype_field(Unit *unit, const Layout *layout, Words value, const Member *member);
void datatype_branch(Unit *unit, const Layout *layout, Words value, size_t variant, Block *yes, Block *no);
Words box_make(Unit *unit, Extent contents, Words words);

// ---- numbers.c

Words number_convert(Unit *unit, const Layout *from, const Layout *to, Words value);
// These give a plain word, which is too large if the number is out of range.
Words index_of_value(Unit *unit, const Layout *layout, Words value);
Words compile_index(Unit *unit, const Node *node);
Words values_equal(Unit *unit, Layout *layout, Words a, Words b);

// ---- collections.c

Words collection_operate(Unit *unit, const Node *node); // Add, Sub, Mul, Lt or Le
void item_store(Unit *unit, const Node *target, const Words *operands,
                Words value); // in an `index` of an array

// What is compiled between loop_begin and loop_end runs for each item of a sequence or key of a table.
typedef struct {
  Block *head, *exit;
  Words item, value; // the value is a map's or a multiset's
} Loop;
Loop loop_begin(Unit *unit, Layout *layout, Words collection);
Loop loop_counting(Unit *unit, Words count);            // the item is a plain word, from 0
void loop_unless(Unit *unit, Loop loop, Words goes_on); // leaves the loop if that is 0
void loop_end(Unit *unit, Loop loop);

// ---- effects.c

Words extern_call(Unit *unit, const Node *declaration, Words arguments);

#endif
