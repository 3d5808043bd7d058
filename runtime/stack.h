// The program's stack, which is large because recursion in a program is recursion on this stack.
#ifndef DJINN_RUNTIME_STACK_H
#define DJINN_RUNTIME_STACK_H

#include <stdbool.h>

// Runs `body`, which must end the process, on a thread of its own.
_Noreturn void stack_run(void (*body)(void));

// Overflows now if little is left, rather than halfway through a change to a queue.
void stack_check(void);

// Both are safe in a signal handler.
bool stack_is_overflow(const void *faulting_address);
_Noreturn void stack_overflow(void);

#endif
