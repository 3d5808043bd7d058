// Closing a socket without losing what was written to it. If input is unread at the close, or arrives later,
// the kernel resets the connection and drops whatever the peer has not yet received.
#ifndef DJINN_RUNTIME_LINGER_H
#define DJINN_RUNTIME_LINGER_H

// Takes over the descriptor. The peer sees the end at once; the close follows when it can do no harm.
void linger_and_close(int descriptor);
// Reads and drops what has arrived. Safe in a signal handler.
void linger_discard_input(int descriptor);

#endif
