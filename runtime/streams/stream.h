// Streams, and the handles by which a program knows them. A handle is never given out twice.
#ifndef DJINN_RUNTIME_STREAMS_STREAM_H
#define DJINN_RUNTIME_STREAMS_STREAM_H

#include <sys/queue.h>
#include <sys/stat.h>

#include "runtime/core/descriptor.h"
#include "runtime/loop/loop.h"
#include "runtime/streams/queue.h"

enum { HANDLE_STDIN, HANDLE_STDOUT, HANDLE_STDERR };

typedef struct {
  Queue queue;      // read ahead, and not yet given to the program
  int64_t position; // how many bytes it has been given
  bool has_ended;   // the end follows the queue, and the program has not been told
  bool is_drained; // a socket that gave less than was asked, so another read before its watch fires is futile
  bool peer_is_done; // a socket that has ended or failed
  Watch watch;
} Input;

typedef enum { SEND_WHEN_FULL, SEND_EACH_LINE, SEND_AT_ONCE } SendPolicy;

typedef struct {
  Queue queue;        // accepted from the program, and not yet delivered
  uint64_t delivered; // how many bytes the system has taken
  SendPolicy policy;
  struct Stream *twin; // another stream to the same place; at most one of the two has anything queued
  Handle stands_for;   // while observed: standard output or error, if this leads there; else 0
  bool is_shut_down;
  bool holds_print;      // the queue has text from an effect that cannot answer with an error
  int failure;           // the errno that lost output, for good
  bool failure_was_told; // to the program
  bool is_listed;        // among the streams that are to be pushed
  bool resets;           // a socket whose close would now reset the connection
  int in_transit;        // bytes that a closing socket's peer had yet to receive, when last counted
  LIST_ENTRY(Stream) listing;
  Watch watch;
} Output;

typedef struct Stream {
  Handle handle;
  bool is_open; // false from the start of a close, which may have to wait
  bool reads, writes;
  char *name;         // for messages. A socket has none, but for a listener whose file is to be removed
  int64_t timeout_ms; // or 0
  Descriptor descriptor;
  Input input;
  Output output;
  struct Stream *next_free;
} Stream;

void streams_start(void);
// For output_observe_standard: from now on, sets `stands_for`.
void streams_mark_standard(void);

// Takes over a descriptor that was opened with O_NONBLOCK.
Outcome stream_adopt(int descriptor, Mode mode, const char *name, Stream **adopted);
// The same for a socket. Gives NULL, having closed it, if there are too many streams.
Stream *stream_adopt_socket(int descriptor, const char *name);
Stream *stream_find(Handle handle); // NULL if it is closed
// The open standard output or error, if that is this file.
Stream *stream_standard_for(const struct stat *file);

extern Stream *streams_standard[HANDLE_STDERR + 1];

// Open or not.
static inline Stream *stream_standard(Handle handle) {
  return streams_standard[handle];
}

static inline bool stream_is_socket(const Stream *stream) {
  return stream->descriptor.access == ACCESS_SOCKET;
}

// Gives PENDING, or ETIMEDOUT once the running operation has waited for longer than the stream allows.
Outcome stream_wait(const Stream *stream, Watch *watch);

// Closes the descriptor, first giving back any input that was read ahead. Safe in a signal handler.
Outcome stream_close_descriptor(Stream *stream);
void stream_free_queues(Stream *stream);
// Frees what a closed stream holds, and its slot.
void stream_release(Stream *stream);

// For visiting every stream, released ones too. Safe in a signal handler.
size_t stream_count(void);
Stream *stream_at(size_t index);

#endif
