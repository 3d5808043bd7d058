// Closing a socket without losing what was written to it. If input is unread at the close, or arrives later,
// the kernel resets the connection and drops whatever the peer has not yet received. Conversely, a connection
// whose output was cut short is reset on purpose, so that its peer cannot take a part for the whole.
#ifndef DJINN_RUNTIME_STREAMS_LINGER_H
#define DJINN_RUNTIME_STREAMS_LINGER_H

#include "runtime/streams/stream.h"

enum { PEER_PATIENCE_MS = 5000 }; // for a peer that takes nothing

// Takes over a closed stream with nothing queued. The peer sees the end at once; the descriptor is closed and
// the stream released when that can do no harm.
void linger_and_release(Stream *stream);

// For the end of the program, to be repeated until it has closed the descriptor. Gives whether the peer has
// taken more from the kernel. Safe in a signal handler.
bool linger_at_end(Stream *stream);

#endif
