// The program's stack, which is large because recursion in a program is recursion on this stack.
#ifndef DJINN_RUNTIME_CORE_STACK_H
#define DJINN_RUNTIME_CORE_STACK_H

#include <stdbool.h>
#include <stdint.h>

// Runs `body`, which must end the process, on a thread of its own.
_Noreturn void stack_run(void (*body)(void));

// Both are safe in a signal handler.
bool stack_is_overflow(const void *faulting_address);
_Noreturn void stack_overflow(void);

extern uintptr_t stack_floor; // below this there is no room for an effect

// Overflows now if little is left, rather than halfway through a change to a queue.
static inline void stack_check(void) {
  if ((uintptr_t)__builtin_frame_address(0) < stack_floor) {
    stack_overflow();
  }
}

#endif
