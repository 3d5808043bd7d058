#include "runtime/streams/linger.h"

#include <event2/event.h>
#include <linux/sockios.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

enum { MOST_READS = 16 };

// Its stream stays in the table, where the end of the program finds it.
typedef struct {
  Stream *stream;
  struct event *event;
  int64_t deadline;
} Lingerer;

static int count_of(int descriptor, unsigned long request) {
  int count = 0;
  return ioctl(descriptor, request, &count) == 0 ? count : 0;
}

// Counts the bytes that a reset would drop, and gives whether they are fewer than before.
static bool recount(Stream *stream) {
  int descriptor = stream->descriptor.number;
  int count = count_of(descriptor, SIOCOUTQ);
  if (count > 0 && ioctl(descriptor, SIOCOUTQNSD, &(int){0}) != 0) {
    count = 0; // not TCP: a Unix socket's peer holds them already
  }
  bool are_fewer = count < stream->output.in_transit;
  stream->output.in_transit = count;
  return are_fewer;
}

// Gives whether more may come.
static bool discard_input(int descriptor) {
  static char nowhere[64 * 1024];
  for (int i = 0; i < MOST_READS; i++) {
    ssize_t count = recv(descriptor, nowhere, sizeof nowhere, MSG_DONTWAIT);
    if (count <= 0) {
      return count < 0 && (errno == EAGAIN || errno == EINTR);
    }
  }
  return true;
}

// This also holds if the process dies first.
static void reset_on_close(Stream *stream, bool resets) {
  if (stream->output.resets != resets) {
    struct linger option = {.l_onoff = resets};
    (void)setsockopt(stream->descriptor.number, SOL_SOCKET, SO_LINGER, &option, sizeof option);
    stream->output.resets = resets;
  }
}

static void finish(Stream *stream, Lingerer *lingerer) {
  if (lingerer && lingerer->event) {
    event_free(lingerer->event);
  }
  free(lingerer);
  (void)stream_close_descriptor(stream);
  stream_release(stream);
}

static void on_event(evutil_socket_t descriptor, short what, void *context) {
  (void)what;
  Lingerer *lingerer = context;
  if (recount(lingerer->stream)) {
    lingerer->deadline = loop_after_ms(PEER_PATIENCE_MS);
  }
  if (!discard_input(descriptor) || loop_now_ns() >= lingerer->deadline) {
    finish(lingerer->stream, lingerer);
  }
}

static bool is_at_risk(Stream *stream) {
  if (stream->output.failure || stream->input.peer_is_done) {
    return false;
  }
  (void)recount(stream);
  return stream->output.in_transit > 0 || count_of(stream->descriptor.number, SIOCINQ) > 0;
}

void linger_and_release(Stream *stream) {
  int descriptor = stream->descriptor.number;
  reset_on_close(stream, stream->output.failure != 0);
  Lingerer *lingerer = is_at_risk(stream) ? malloc(sizeof *lingerer) : NULL;
  if (lingerer) {
    struct event *event = event_new(loop_base(), descriptor, EV_READ | EV_PERSIST, on_event, lingerer);
    *lingerer = (Lingerer){stream, event, loop_after_ms(PEER_PATIENCE_MS)};
    if (event && shutdown(descriptor, SHUT_WR) == 0 &&
        event_add(event, &(struct timeval){.tv_sec = 1}) == 0) {
      stream_free_queues(stream);
      return;
    }
    (void)discard_input(descriptor);
  }
  finish(stream, lingerer);
}

bool linger_at_end(Stream *stream) {
  bool has_queued = queue_length(&stream->output.queue) > 0;
  bool has_failed = stream->output.failure != 0;
  reset_on_close(stream, has_queued || has_failed);
  bool more_may_come = discard_input(stream->descriptor.number);
  if (has_queued) {
    return false;
  }
  if (!has_failed) {
    (void)shutdown(stream->descriptor.number, SHUT_WR);
  }
  bool has_advanced = recount(stream);
  if (has_failed || !more_may_come || stream->output.in_transit <= 1) { // the end itself counts as one
    (void)stream_close_descriptor(stream);
  }
  return has_advanced;
}
