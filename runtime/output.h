// Buffered writing. A write is accepted whole or not at all, so a retry repeats nothing and no other task's
// write can split it. Once the system refuses a stream's bytes, every later call gives that same error.
#ifndef DJINN_RUNTIME_OUTPUT_H
#define DJINN_RUNTIME_OUTPUT_H

#include "runtime/stream.h"

// These wait while too much is queued.
Outcome output_write(Stream *stream, Bytes bytes);
// Gives READY or PENDING. If the text cannot be delivered, now or later, the program ends.
Outcome output_print(Stream *stream, Text text, bool adds_newline);

// The common case of printing one character. Gives false, having done nothing, in any other.
bool output_add_character(Stream *stream, Char character);

// These wait until everything queued is delivered.
Outcome output_flush(Stream *stream);
Outcome output_sync(Stream *stream);
Outcome output_shut_down(Stream *stream);
Outcome output_close(Stream *stream); // releases the stream, unless it gives PENDING

// Delivers what can be delivered now, and has the loop stop waiting when more can.
void output_push_all(void);
void output_push_sockets(void);
// Blocks until standard output and error have nothing queued, so that other code may write to them.
void output_deliver_standard(void);

// For the end of the program: delivers what it can, and closes the descriptor when nothing is left. Gives
// whether any bytes went. It does not touch the loop, and is safe in a signal handler.
bool output_send_last(Stream *stream);

#endif
