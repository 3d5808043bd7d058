// The entry points. Every effect of every backend passes through `may_go_on` and `after`.
#include "io/bindings.h"

#include <string.h>

#include "runtime/loop.h"
#include "runtime/stack.h"
#include "runtime/tasks.h"

// A task that is about to wait for a change must not yield instead, or it could miss the change. No
// other task may run once one has ended the program. The names are compared at compile time.
static inline bool may_go_on(const char *name, Answer *answer) {
  stack_check();
  *answer = (Answer){0};
  return strcmp(name, "await_change") == 0 || strcmp(name, "exit") == 0 || !tasks_must_yield();
}

static Outcome after(Outcome outcome) {
  if (outcome != PENDING) {
    *loop_operation() = (Operation){0};
  }
  return outcome;
}

// The inputs are needed both as parameters and as arguments, so each becomes a parenthesised pair. Two macros
// take turns to consume the pairs, since a macro cannot call itself, and END removes the one left over.
#define IN(kind, name) (kind, name)
#define PARAMETERS(kind, name) kind name, PARAMETERS_AGAIN
#define PARAMETERS_AGAIN(kind, name) kind name, PARAMETERS
#define ARGUMENTS(kind, name) name, ARGUMENTS_AGAIN
#define ARGUMENTS_AGAIN(kind, name) name, ARGUMENTS
#define END(...) END_EXPANDED(__VA_ARGS__)
#define END_EXPANDED(...) __VA_ARGS__##_END
#define PARAMETERS_END
#define PARAMETERS_AGAIN_END
#define ARGUMENTS_END
#define ARGUMENTS_AGAIN_END

#define EFFECT(name, inputs, result, pre, post)                                                              \
  Outcome djinn_##name(END(PARAMETERS inputs) Answer *answer) {                                              \
    return may_go_on(#name, answer) ? after(io_##name(END(ARGUMENTS inputs) answer)) : PENDING;              \
  }
#include "io/effects.def"
