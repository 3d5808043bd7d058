// Calls of C functions, through libffi. The translator generates a table of a program's externs, and for each
// an entry point, djinn_foreign_N, that a backend calls as it does an effect.
#ifndef DJINN_RUNTIME_PROGRAM_FOREIGN_H
#define DJINN_RUNTIME_PROGRAM_FOREIGN_H

#include "runtime/core/types.h"

// A signature is a letter for the result and then one for each parameter:
//   b h i l  signed, of 8 to 64 bits    B H I L  unsigned    t  bool    f d  float, double    p  pointer
//   y  bytes    s  C string    o  C string or null    v  nothing
// `>` before a letter means `out`, `=` means `inout`, and `.` stands before the variadic parameters.
typedef struct {
  const char *name, *library, *symbol;
  void (*function)(void); // the linker's, unless there is a library
  const char *signature;
  int is_pure, is_blocking;
  struct Prepared *prepared;
} Extern;

// Before `main`: opens the libraries and prepares each call. Ends the process if something is missing.
void djinn_prepare_externs(Extern *externs, size_t count);

// There is an argument for each parameter: a scalar's bits or an `out` buffer's size in `number`, or else
// items. The answer is the result's bits, if it is a scalar.
Outcome djinn_call_extern(const Extern *callee, const Answer *arguments, Answer *answer);

// What else came back from the call that has just answered. Each parameter has a place; then come the result
// and errno. Bytes and text must be fetched exactly once.
Outcome djinn_foreign_number(Int place, Answer *answer);
Outcome djinn_foreign_bytes(Int place, Answer *answer);
Outcome djinn_foreign_text(Int place, Answer *answer);

// Ends the program, as a C function has broken its `ensures`.
Outcome djinn_foreign_breach(Text message, Answer *answer);

#endif
