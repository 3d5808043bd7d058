// What a search for counterexamples works with: its memory, its budget and its variables. The budget is
// counted in steps rather than in time, so the same program always gets the same messages.
#ifndef DJINN_REFUTE_WORLD_H
#define DJINN_REFUTE_WORLD_H

#include "refute/library.h"

typedef struct Term Term;
typedef struct Shape Shape;
typedef struct Hole Hole;
typedef struct Seeds Seeds;

// The declaration whose text is being evaluated.
typedef struct {
  const Decl *decl;
  Origin origin;
  const Shape *const *type_arguments; // NULL if they are not known
  const Term *self;                   // in a member of a type
} Frame;

// The innermost variable, and the way to the others. The outermost link binds nothing.
typedef struct Env {
  const Var *var;
  const Expr *call;  // instead of `var`: a call of a rel, for which an output has been chosen
  const Term *value; // NULL while a proc's variable has none
  const Frame *frame;
  const struct Env *outer;
} Env;

typedef struct {
  Library *library;
  char *memory;
  size_t used;
  long steps; // what is left. At 0, everything evaluates to unknown
  size_t depth;
  const Env *globals, *old_globals;
  Seeds *literals, *nearby; // values worth trying: those in the source, and those in the present input
  DeclList promised;        // the funcs and rels whose `ensures` are all proved
  const struct Memo *memos; // the calls of funcs that have been evaluated
  uint64_t random;
  LIST_OF(const Hole) * consulted; // if set, gathers the filled holes that evaluation reads
} World;

World *world_new(const Program *program);
void world_free(World *world);

// Zeroed, and paid for in steps.
void *world_alloc(World *world, size_t size) __attribute__((returns_nonnull));
void *world_copy(World *world, const void *data, size_t size) __attribute__((returns_nonnull));
#define SCRATCH(world, Type, ...) ((Type *)world_copy(world, &(Type){__VA_ARGS__}, sizeof(Type)))
#define SCRATCH_ARRAY(world, Type, count) ((Type *)world_alloc(world, sizeof(Type) * (count)))

// A piece of work that may spend only so much. What it allocates is gone when it ends.
typedef struct {
  size_t used;
  long steps_withheld;
  const struct Memo *memos;
} Allowance;
Allowance allowance_begin(World *world, long steps);
void allowance_end(World *world, Allowance allowance);

size_t world_random(World *world, size_t limit);

Env *env_new(World *world, Frame frame);
Env *env_bind(World *world, const Env *env, const Var *var, const Term *value);
// The link for a variable, a global included, or NULL.
Env *env_find(const World *world, const Env *env, const Var *var);

#endif
