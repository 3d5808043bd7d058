// Reads and writes that do not block. O_NONBLOCK is shared by every process that holds the same open file, so
// it is never set on a descriptor that the program inherited. Everything here is safe in a signal handler.
#ifndef DJINN_RUNTIME_CORE_DESCRIPTOR_H
#define DJINN_RUNTIME_CORE_DESCRIPTOR_H

#include <stdbool.h>

#include "runtime/core/types.h"

typedef enum {
  ACCESS_DIRECT,      // a file on disk, which is always ready
  ACCESS_NONBLOCKING, // opened by the runtime with O_NONBLOCK
  ACCESS_SOCKET,      // the same, and made by `listen`, `accept` or `connect`
  ACCESS_NOWAIT,      // inherited; each write asks the kernel not to wait
  ACCESS_POLLED,      // inherited, and the kernel cannot do that: small writes, each after a poll
} Access;

typedef struct {
  int number; // -1 once it is closed
  Access access;
} Descriptor;

bool descriptor_has_input(const Descriptor *descriptor);
// Follows descriptor_has_input. `size` goes in as the room and comes out as the count, which is 0 at the end.
Outcome descriptor_read(const Descriptor *descriptor, uint8_t *into, size_t *size);
// May write only some of the bytes; none if a signal interrupts it.
Outcome descriptor_write(Descriptor *descriptor, Bytes bytes, size_t *written);
Outcome descriptor_close(Descriptor *descriptor);

// Occupies a standard descriptor's number with something that refuses its reads or writes, so that a file
// opened later is never taken for it.
bool descriptor_plug(int number);

// For the runtime's own messages: blocks, and ignores a failure. Safe in a signal handler.
void descriptor_write_all(int number, Bytes bytes);

#endif
