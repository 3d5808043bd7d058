#include "runtime/linger.h"

#include <event2/event.h>
#include <linux/sockios.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "runtime/loop.h"

enum { PATIENCE_MS = 5000, MOST_READS = 64 };

typedef struct {
  struct event *event;
  int undelivered;
  int64_t deadline;
} Lingerer;

static int count_of(int descriptor, unsigned long request) {
  int count = 0;
  return ioctl(descriptor, request, &count) == 0 ? count : 0;
}

// Gives whether more may come.
static bool discard(int descriptor) {
  static char nowhere[64 * 1024];
  for (int i = 0; i < MOST_READS; i++) {
    ssize_t count = recv(descriptor, nowhere, sizeof nowhere, MSG_DONTWAIT);
    if (count <= 0) {
      return count < 0 && (errno == EAGAIN || errno == EINTR);
    }
  }
  return true;
}

void linger_discard_input(int descriptor) {
  (void)discard(descriptor);
}

static void on_event(evutil_socket_t descriptor, short what, void *context) {
  (void)what;
  Lingerer *lingerer = context;
  int undelivered = count_of(descriptor, SIOCOUTQ);
  if (undelivered < lingerer->undelivered) {
    lingerer->undelivered = undelivered;
    lingerer->deadline = loop_after_ms(PATIENCE_MS);
  }
  if (!discard(descriptor) || loop_now_ns() >= lingerer->deadline) {
    event_free(lingerer->event);
    free(lingerer);
    close(descriptor);
  }
}

void linger_and_close(int descriptor) {
  int undelivered = count_of(descriptor, SIOCOUTQ);
  Lingerer *lingerer = undelivered || count_of(descriptor, SIOCINQ) ? malloc(sizeof *lingerer) : NULL;
  if (lingerer) {
    *lingerer = (Lingerer){event_new(loop_base(), descriptor, EV_READ | EV_PERSIST, on_event, lingerer),
                           undelivered, loop_after_ms(PATIENCE_MS)};
    if (lingerer->event && shutdown(descriptor, SHUT_WR) == 0 &&
        event_add(lingerer->event, &(struct timeval){.tv_sec = 1}) == 0) {
      return;
    }
    if (lingerer->event) {
      event_free(lingerer->event);
    }
    free(lingerer);
  }
  close(descriptor);
}
