// Listening for connections. A listener is a stream that neither reads nor writes.
#include <fcntl.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "io/addresses.h"
#include "io/bindings.h"
#include "runtime/streams/output.h"

enum { FIRST_INHERITED = 3, MOST_INHERITED = 64, RETRY_ACCEPT_NS = 50 * NS_PER_MS };

static long number_in(const char *variable) {
  const char *text = getenv(variable);
  return text ? strtol(text, NULL, 10) : 0;
}

static bool turn_on(int descriptor, int level, int option) {
  return setsockopt(descriptor, level, option, &(int){1}, sizeof(int)) == 0;
}

// ---- Sockets that systemd, or anything that follows its convention, has opened for this process

typedef enum { FIT_NONE, FIT_PORT, FIT_EXACT } Fit;

static Fit fit_of(int descriptor, const Addresses *wanted, Int port) {
  union {
    struct sockaddr any;
    struct sockaddr_un local;
    struct sockaddr_storage room;
  } own = {0};
  socklen_t size = sizeof own;
  int listens = 0;
  if (getsockopt(descriptor, SOL_SOCKET, SO_ACCEPTCONN, &listens, &(socklen_t){sizeof listens}) != 0 ||
      !listens || getsockname(descriptor, &own.any, &size) != 0) {
    return FIT_NONE;
  }
  if (own.any.sa_family == AF_UNIX || wanted->path.sun_family == AF_UNIX) {
    return own.any.sa_family == AF_UNIX && strcmp(own.local.sun_path, wanted->host) == 0 ? FIT_EXACT
                                                                                         : FIT_NONE;
  }
  if (size == wanted->next->ai_addrlen && memcmp(&own, wanted->next->ai_addr, size) == 0) {
    return FIT_EXACT;
  }
  return port == 0 || port == address_port(&own.any) ? FIT_PORT : FIT_NONE;
}

static int take_inherited(const Addresses *wanted, Int port) {
  static bool is_taken[FIRST_INHERITED + MOST_INHERITED];
  long count = number_in("LISTEN_PID") == getpid() ? number_in("LISTEN_FDS") : 0;
  int best = -1;
  Fit best_fit = FIT_NONE;
  for (int i = 0; i < count && i < MOST_INHERITED; i++) {
    int descriptor = FIRST_INHERITED + i;
    Fit fit = is_taken[descriptor] ? FIT_NONE : fit_of(descriptor, wanted, port);
    if (fit > best_fit) {
      best = descriptor;
      best_fit = fit;
    }
  }
  if (best >= 0) {
    is_taken[best] = true;
    // Otherwise an accept would block when another process had been quicker.
    (void)fcntl(best, F_SETFL, fcntl(best, F_GETFL) | O_NONBLOCK);
    (void)fcntl(best, F_SETFD, FD_CLOEXEC);
  }
  return best;
}

// ---- New sockets

// A Unix socket's file outlives a process that was killed.
static bool remove_if_abandoned(const struct addrinfo *address) {
  const char *path = ((const struct sockaddr_un *)address->ai_addr)->sun_path;
  struct stat file;
  int probe = lstat(path, &file) == 0 && S_ISSOCK(file.st_mode)
                  ? socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)
                  : -1;
  bool is_abandoned =
      probe >= 0 && connect(probe, address->ai_addr, address->ai_addrlen) != 0 && errno == ECONNREFUSED;
  if (probe >= 0) {
    close(probe);
  }
  is_abandoned = is_abandoned && unlink(path) == 0;
  errno = EADDRINUSE;
  return is_abandoned;
}

static bool bind_to(int descriptor, const struct addrinfo *address) {
  bool is_local = address->ai_family == AF_UNIX;
  if (!is_local && (!turn_on(descriptor, SOL_SOCKET, SO_REUSEADDR) ||
                    (number_in("DJINN_REUSEPORT") && !turn_on(descriptor, SOL_SOCKET, SO_REUSEPORT)))) {
    return false;
  }
  if (bind(descriptor, address->ai_addr, address->ai_addrlen) == 0) {
    return true;
  }
  return is_local && errno == EADDRINUSE && remove_if_abandoned(address) &&
         bind(descriptor, address->ai_addr, address->ai_addrlen) == 0;
}

// Goes on to a name's next address only if this machine lacks the first, so that a second server is refused.
static int listen_at(Addresses *addresses) {
  for (const struct addrinfo *address = addresses->next; address; address = address->ai_next) {
    int descriptor = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (descriptor >= 0 && bind_to(descriptor, address) && listen(descriptor, SOMAXCONN) == 0) {
      return descriptor;
    }
    addresses->failure = errno;
    if (descriptor >= 0) {
      close(descriptor);
    }
    if (addresses->failure != EAFNOSUPPORT && addresses->failure != EADDRNOTAVAIL) {
      break;
    }
  }
  return -1;
}

// The usual soft limit of 1,024 is there for `select`, which nothing here uses.
static void allow_many_descriptors(void) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max;
    (void)setrlimit(RLIMIT_NOFILE, &limit);
  }
}

Outcome io_listen(Text host, Int port, Answer *answer) {
  Addresses *addresses = addresses_find(host, port);
  if (!addresses) {
    return PENDING;
  }
  allow_many_descriptors();
  int descriptor = addresses->next ? take_inherited(addresses, port) : -1;
  bool owns_path = descriptor < 0 && addresses->path.sun_family == AF_UNIX;
  descriptor = descriptor >= 0 ? descriptor : listen_at(addresses);
  if (descriptor < 0) {
    return addresses_finish(addresses, addresses->failure);
  }
  (void)turn_on(descriptor, IPPROTO_TCP, TCP_NODELAY); // connections inherit it; writes are batched already
  Stream *listener = stream_adopt_socket(descriptor, owns_path ? addresses->host : NULL);
  if (listener) {
    listener->reads = listener->writes = false;
    answer->number = listener->handle;
  }
  return addresses_finish(addresses, listener ? READY : EMFILE);
}

Outcome io_local_port(Listener l, Answer *answer) {
  const Stream *listener = stream_find(l);
  struct sockaddr_storage own = {0};
  if (listener &&
      getsockname(listener->descriptor.number, (struct sockaddr *)&own, &(socklen_t){sizeof own}) == 0) {
    answer->number = address_port((struct sockaddr *)&own);
  }
  return READY;
}

Outcome io_accept(Listener l, Answer *answer) {
  Stream *listener = stream_find(l);
  if (!listener) {
    return ERROR_CLOSED;
  }
  int descriptor = accept4(listener->descriptor.number, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
  const Stream *connection = descriptor >= 0 ? stream_adopt_socket(descriptor, NULL) : NULL;
  if (connection) {
    answer->number = connection->handle;
    return READY;
  }
  Watch *watch = &listener->input.watch;
  if (descriptor < 0 && (errno == EAGAIN || errno == EINTR || errno == ECONNABORTED)) {
    watch_arm(watch, listener->descriptor.number, WATCH_READABLE);
    return loop_wait_on(&watch->waiters);
  }
  // Another process has shut the socket down. The pause below keeps a program that tries again from spinning.
  if (descriptor < 0 && errno == EINVAL && loop_operation()->progress++) {
    return EINVAL;
  }
  // Out of descriptors or memory, most likely. The listener stays readable, so watching it would spin.
  return loop_wait(&watch->waiters, loop_now_ns() + RETRY_ACCEPT_NS);
}

Outcome io_stop_listening(Listener l, Answer *answer) {
  (void)answer;
  Stream *listener = stream_find(l);
  if (listener) {
    if (listener->name) {
      (void)unlink(listener->name);
    }
    (void)output_close(listener);
  }
  return READY;
}
