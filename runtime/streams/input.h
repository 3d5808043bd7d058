// Buffered reading. Bytes that are given out stay valid until the next effect. A read that waits or fails
// consumes nothing.
#ifndef DJINN_RUNTIME_STREAMS_INPUT_H
#define DJINN_RUNTIME_STREAMS_INPUT_H

#include "runtime/streams/stream.h"

// These three give no bytes, or ABSENT, at the end.
Outcome input_read(Stream *stream, size_t limit, Bytes *bytes);
// An empty delimiter is never found. Without one in the first `limit` bytes, anything more is too long.
Outcome input_read_until(Stream *stream, Bytes delimiter, size_t limit, Bytes *bytes);
Outcome input_read_character(Stream *stream, Char *character);

Outcome input_read_exactly(Stream *stream, size_t count, Bytes *bytes);
// Ends the life of the last answer that was read from a socket.
void input_give_back_spare_room(void);

#endif
