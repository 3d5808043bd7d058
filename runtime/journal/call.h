// A call of an effect as plain bytes, which can be stored, compared and shown. docs/replay.md has the format.
#ifndef DJINN_RUNTIME_JOURNAL_CALL_H
#define DJINN_RUNTIME_JOURNAL_CALL_H

#include <stdbool.h>

#include "runtime/streams/queue.h"

// Each value has a letter:
//   n  number    c  character    h  stream    m  mode    s  signal    y  bytes    t  text    T  texts
// A result has one or none, after `?` if it is an Option or `!` if it is an Io.
typedef struct {
  const char *name, *inputs, *result;
  bool may_wait;
  uint64_t number; // in the recording that is being written, from 1; or 0
} Routine;

enum { KEPT_OF_ARGUMENT = 100, LONGEST_NUMBER = 10 }; // bytes

// How a run that cannot be recorded or replayed ends; EX_DATAERR in sysexits.h.
enum { STATUS_BAD_RECORDING = 65 };

static inline bool letter_is_sequence(char letter) {
  return letter == 'y' || letter == 't' || letter == 'T';
}

// '\0' if it gives nothing.
static inline char routine_result(const Routine *routine) {
  return routine->result[routine->result[0] == '?' || routine->result[0] == '!'];
}

// Gives the number of bytes used.
size_t number_encode(int64_t number, uint8_t bytes[LONGEST_NUMBER]);
// Takes the number off the front. False if there is none.
bool number_decode(Bytes *bytes, int64_t *number);

// Text is UTF-8, and each of several texts ends with a NUL. The bytes last until the next call.
Bytes value_flattened(char letter, const Answer *value);

// The arguments, with the tail of each long one replaced by a hash. They last until the next call.
Bytes call_summary(const Routine *routine, const Answer *arguments);

#endif
