// Making a connection.
#include <netinet/tcp.h>
#include <unistd.h>

#include "io/addresses.h"
#include "io/bindings.h"
#include "runtime/streams/output.h"

enum { RETRY_CONNECT_NS = 10 * NS_PER_MS };

// Asking again tells how an attempt is getting on: EALREADY, EISCONN, or why it failed.
static Outcome attempt(Operation *operation, const struct addrinfo *address) {
  if (!operation->stream) {
    int descriptor = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (descriptor < 0) {
      return errno;
    }
    (void)setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    operation->stream = stream_adopt_socket(descriptor, NULL);
    if (!operation->stream) {
      return EMFILE;
    }
  }
  Stream *stream = operation->stream;
  if (connect(stream->descriptor.number, address->ai_addr, address->ai_addrlen) == 0 || errno == EISCONN) {
    return READY;
  }
  if (errno == EINPROGRESS || errno == EALREADY || errno == EINTR) {
    watch_arm(&stream->output.watch, stream->descriptor.number, WATCH_WRITABLE);
    return loop_wait_on(&stream->output.watch.waiters);
  }
  // No event tells when a Unix socket's full backlog has room.
  return errno == EAGAIN && address->ai_family == AF_UNIX ? loop_wait_ns(RETRY_CONNECT_NS) : errno;
}

Outcome io_connect(Text host, Int port, Answer *answer) {
  Addresses *addresses = addresses_find(host, port);
  if (!addresses) {
    return PENDING;
  }
  Operation *operation = loop_operation();
  for (; addresses->next; addresses->next = addresses->next->ai_next) {
    Outcome outcome = attempt(operation, addresses->next);
    if (outcome == PENDING) {
      return PENDING;
    }
    if (outcome == READY && operation->stream) {
      answer->number = operation->stream->handle;
      return addresses_finish(addresses, READY);
    }
    addresses->failure = outcome;
    if (operation->stream) {
      operation->stream->writes = false; // so that it is closed at once
      (void)output_close(operation->stream);
      operation->stream = NULL;
    }
  }
  return addresses_finish(addresses, addresses->failure);
}
