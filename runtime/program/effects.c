// Every effect of every backend passes through here.
#include "runtime/program/effects.h"

#include <string.h>

#include "io/bindings.h"
#include "runtime/core/stack.h"
#include "runtime/journal/journal.h"
#include "runtime/journal/watched.h"
#include "runtime/loop/loop.h"
#include "runtime/loop/tasks.h"

// A task that is about to wait for a change must not yield instead, or it could miss the change. No
// other task may run once one has ended the program. The names are compared at compile time.
static inline bool may_go_on(const char *name, Answer *answer) {
  *answer = (Answer){0};
  return strcmp(name, "await_change") == 0 || strcmp(name, "exit") == 0 || !tasks_must_yield();
}

static Outcome after(Outcome outcome) {
  if (outcome != PENDING) {
    *loop_operation() = (Operation){0};
  }
  return outcome;
}

// For each kind of value: its letters in runtime/journal/call.h and, if it can be an input, its form there.
#define LETTERS_Nothing ""
#define LETTERS_Int "n"
#define LETTERS_Char "c"
#define LETTERS_Handle "h"
#define LETTERS_Listener "h"
#define LETTERS_Mode "m"
#define LETTERS_Signal "s"
#define LETTERS_Bytes "y"
#define LETTERS_Text "t"
#define LETTERS_Texts "T"
#define LETTERS_OptionChar "?c"
#define LETTERS_OptionText "?t"
#define LETTERS_IoUnit "!"
#define LETTERS_IoInt "!n"
#define LETTERS_IoHandle "!h"
#define LETTERS_IoListener "!h"
#define LETTERS_IoBytes "!y"
#define LETTERS_IoTexts "!T"
#define VALUE_Int(name) .number = name
#define VALUE_Char(name) .number = name
#define VALUE_Handle(name) .number = name
#define VALUE_Listener(name) .number = name
#define VALUE_Mode(name) .number = name
#define VALUE_Bytes(name) .items = name.items, .count = name.count
#define VALUE_Text(name) .items = name.items, .count = name.count

// The inputs are needed in four forms, so each becomes a parenthesised pair. Two macros take turns to consume
// the pairs, since a macro cannot call itself, and END removes the one left over.
#define IN(kind, name) (kind, name)
#define PARAMETERS(kind, name) kind name, PARAMETERS_AGAIN
#define PARAMETERS_AGAIN(kind, name) kind name, PARAMETERS
#define ARGUMENTS(kind, name) name, ARGUMENTS_AGAIN
#define ARGUMENTS_AGAIN(kind, name) name, ARGUMENTS
#define LETTERS(kind, name) LETTERS_##kind LETTERS_AGAIN
#define LETTERS_AGAIN(kind, name) LETTERS_##kind LETTERS
#define VALUES(kind, name) {VALUE_##kind(name)}, VALUES_AGAIN
#define VALUES_AGAIN(kind, name) {VALUE_##kind(name)}, VALUES
#define END(...) END_EXPANDED(__VA_ARGS__)
#define END_EXPANDED(...) __VA_ARGS__##_END
#define PARAMETERS_END
#define PARAMETERS_AGAIN_END
#define ARGUMENTS_END
#define ARGUMENTS_AGAIN_END
#define LETTERS_END
#define LETTERS_AGAIN_END
#define VALUES_END
#define VALUES_AGAIN_END

// The argument of await_change is a line number, which may differ in a replay.
static Routine wait_until = {"wait_until", "", "", .may_wait = true};

#define PERFORM(name, inputs)                                                                                \
  (may_go_on(#name, answer) ? after(io_##name(END(ARGUMENTS inputs) answer)) : PENDING)
#define EFFECT(name, inputs, result, pre, post)                                                              \
  __attribute__((noinline)) static Outcome watch_##name(END(PARAMETERS inputs) Answer *answer) {             \
    static Routine routine = {#name, "" END(LETTERS inputs), LETTERS_##result, .may_wait = true};            \
    const Answer arguments[] = {END(VALUES inputs){0}};                                                      \
    Call call = {strcmp(#name, "await_change") == 0 ? &wait_until : &routine, arguments, answer, READY};     \
    if (!journal_begin(&call)) {                                                                             \
      call.outcome = PERFORM(name, inputs);                                                                  \
    }                                                                                                        \
    return journal_finish(&call);                                                                            \
  }                                                                                                          \
  Outcome djinn_##name(END(PARAMETERS inputs) Answer *answer) {                                              \
    stack_check();                                                                                           \
    return djinn_watched ? watch_##name(END(ARGUMENTS inputs) answer) : PERFORM(name, inputs);               \
  }
#include "io/declarations/effects.def"
