// The values that cross between a program and the runtime, in a form that suits any backend.
#ifndef DJINN_RUNTIME_CORE_TYPES_H
#define DJINN_RUNTIME_CORE_TYPES_H

#include <errno.h>
#include <stddef.h>
#include <stdint.h>

// An effect's parameters. What they point to is borrowed for the one call.
typedef int64_t Int;   // a backend passes INT64_MIN or INT64_MAX for an integer beyond them
typedef uint32_t Char; // a Unicode scalar value
typedef int64_t Handle;
typedef int64_t Listener;
typedef enum { MODE_READ, MODE_WRITE, MODE_APPEND } Mode;
enum { SIGNAL_INT, SIGNAL_TERM, SIGNAL_HUP }; // in an answer

typedef struct {
  const Char *items;
  size_t count;
} Text;

typedef struct {
  const uint8_t *items;
  size_t count;
} Bytes;

// No sequence in an answer is longer, so that every backend can hold it.
enum { LONGEST_SEQUENCE = 2000000000 };

// What an effect gives. The items belong to the runtime and last until the next effect.
typedef struct {
  int64_t number;    // an Int, Char or Handle
  const void *items; // of bytes, characters or Texts
  size_t count;
} Answer;

// One of the following, or a positive errno, which is the Err of an Io. io/declarations/errors.def names
// those.
typedef int Outcome;
enum {
  READY = 0,
  PENDING = -1, // the task will be woken, and must then repeat the call with the same arguments
  ABSENT = -2,  // the None of an Option
};

// Errors that the runtime finds by itself.
enum {
  ERROR_CLOSED = EBADF,
  ERROR_TOO_LONG = EMSGSIZE,
  ERROR_TRUNCATED = ENODATA,
  ERROR_NO_HOST = EDESTADDRREQ
};

#endif
