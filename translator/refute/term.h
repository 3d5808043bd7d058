// What an expression evaluates to: a value, parts of which may be holes that a solver has yet to fill, or the
// reason why there is no value.
#ifndef DJINN_REFUTE_TERM_H
#define DJINN_REFUTE_TERM_H

#include "refute/world.h"

// Arithmetic that leaves this range is unknown.
__extension__ typedef __int128 Integer;

typedef enum {
  TERM_INT,
  TERM_CHAR,
  TERM_BOOL,
  TERM_SEQ,
  TERM_SET,      // items ascend, and hold no holes
  TERM_MULTISET, // likewise, with repeats
  TERM_MAP,      // pairs, whose keys are as a set's items
  TERM_DATA,     // a tuple if it has no constructor
  TERM_FUNCTION,
  TERM_HOLE,
  // The rest are not values. Where two operands have none, the later kind here prevails.
  TERM_FAULT,    // undefined
  TERM_UNKNOWN,  // beyond the evaluator or its budget
  TERM_BLOCKED,  // needs `hole` to be filled
  TERM_CHOICE,   // needs an output for `call`, a call of a rel with the arguments `items`
  TERM_EXCLUDED, // a backward call misses its `requires`, which makes the constraint false
} TermKind;

typedef enum {
  FAULT_INDEX,    // [sequence, index]
  FAULT_SLICE,    // [sequence, low, high]
  FAULT_KEY,      // [map, key]
  FAULT_DIVISION, // []
  FAULT_FIELD,    // [object]
  FAULT_CASE,     // [subject]
  FAULT_LENGTH,   // [length]
  FAULT_TYPE,     // [value], which does not fit `shape`
  FAULT_REQUIRES, // the arguments of `name`, which miss `clause`
} FaultKind;

typedef struct {
  FaultKind kind;
  const Expr *expr;
  const Env *env;
  const Term *values; // a tuple
  const char *name;
  const Expr *clause;
  const Shape *shape;
} Fault;

struct Term {
  TermKind kind;
  uint32_t count;
  const Shape *shape; // an integer's newtype, or what a sequence was declared as; may be NULL
  union {
    Integer number; // also of a character or a bool
    Hole *hole;
    const Fault *fault;
    struct {
      const Term **items;
      const Constructor *constructor;
      union {
        const Declared *datatype;
        const Expr *call;
      };
    };
    struct {
      const Declared *function; // or else:
      const Expr *lambda;
      const Env *closure;
    };
  };
};

// One end of the values that a hole may take, and the goal that says so.
typedef struct {
  bool is_set;
  Integer number;
  const struct Goal *reason;
} Limit;

struct Hole {
  const Term *value; // NULL while it is empty
  const Term *self;
  const struct Solver *owner; // no other may fill it
  const Shape *shape;         // without its constraints, which are goals
  const Shape *declared;
  const Term *length; // of a sequence

  const Hole *parent; // of an item, a field or a length
  const char *name;   // of a variable or a field
  size_t index;       // of an item
  bool is_length;

  bool was_chosen; // among several values that `filler` allows
  const struct Goal *filler;
  Hole *filled_before;

  // Worked out afresh before each choice:
  Limit low, high;
  bool is_needed, is_defined, is_gathered, is_size;
};

extern const Term UNKNOWN, EXCLUDED;

static inline bool is_value(const Term *term) {
  return term->kind < TERM_FAULT;
}
static inline bool is_true(const Term *term) {
  return term->kind == TERM_BOOL && term->number;
}
static inline bool is_false(const Term *term) {
  return term->kind == TERM_BOOL && !term->number;
}
static inline bool has_items(const Term *term) {
  return TERM_SEQ <= term->kind && term->kind <= TERM_DATA;
}

const Term *term_bool(bool value);
const Term *term_number(World *world, TermKind kind, Integer number);
const Term *term_int(World *world, Integer number);
// Its items are left for the caller to set.
Term *term_list(World *world, TermKind kind, size_t count);
const Term *term_tuple(World *world, size_t count, const Term *const *items);
#define TUPLE(world, ...)                                                                                    \
  term_tuple(world, sizeof((const Term *[]){__VA_ARGS__}) / sizeof(Term *), (const Term *[]){__VA_ARGS__})
const Term *term_slice(World *world, const Term *sequence, size_t low, size_t high);
// A set, multiset or map of the items of `list`. Of two pairs with one key, the later stays.
const Term *term_collect(World *world, TermKind kind, const Term *list);
const Term *term_fault(World *world, Fault fault);

// A list that grows. A zeroed one is empty.
typedef struct {
  const Term **items;
  size_t count, capacity;
} Terms;
void terms_add(World *world, Terms *terms, const Term *term);

// Past any holes that are filled.
const Term *term_resolved(const Term *term);
// The same, but TERM_BLOCKED for an empty hole.
const Term *term_needed(World *world, const Term *term);
// The first empty hole at any depth, or NULL.
Hole *term_first_hole(World *world, const Term *term);
// A copy that stays as it is when holes are emptied again.
const Term *term_frozen(World *world, const Term *term);
// Frozen, or blocked if it has an empty hole.
const Term *term_complete(World *world, const Term *term);
// Whichever is not a value, or the one that prevails. `a` may be NULL, and the result is NULL for two values.
const Term *term_obstacle(const Term *a, const Term *b);

// A bool, or why that cannot be said yet.
const Term *term_equal(World *world, const Term *a, const Term *b);
// An item of a collection, or a map's key.
const Term *term_member(const Term *collection, size_t index);

#endif
