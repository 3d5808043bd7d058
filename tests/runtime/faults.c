// Preloaded into a program to trace its system calls on sockets and its allocations, and to make them fail.
//
// FAULT_TRACE names a file that gets a line for each call, ending in `!` if it was tampered with.
// FAULT is `CALL FIRST LAST ERRNO`: those turns of that call, counted from 1, fail. Errno 0 makes them short.
//
// It also stands in for the name service, so that no query leaves the machine:
//   slow.test   127.0.0.1, once the file `resolved` exists
//   two.test    127.0.0.2, then 127.0.0.1
//   localhost   127.0.0.1
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

static int trace = -1;
static char faulty_call[32];
static long first_turn, last_turn;
static int fault;
static atomic_long turn;

static bool is_due(const char *call) {
  bool due = false;
  if (strcmp(call, faulty_call) == 0) {
    long now = ++turn;
    due = first_turn <= now && now <= last_turn;
  }
  if (trace >= 0) {
    int kept = errno;
    char line[40];
    syscall(SYS_write, trace, line, snprintf(line, sizeof line, "%s%s\n", call, due ? "!" : ""));
    errno = kept;
  }
  return due;
}

static bool fails(const char *call) {
  if (!is_due(call)) {
    return false;
  }
  errno = fault;
  return true;
}

static bool transfer_fails(const char *call, int descriptor, size_t *size) {
  struct stat file;
  if (fstat(descriptor, &file) != 0 || !S_ISSOCK(file.st_mode) || !is_due(call)) {
    return false;
  }
  if (fault == 0) {
    *size = *size > 1 ? 1 : *size;
    return false;
  }
  errno = fault;
  return true;
}

static void *allocate(size_t size) {
  return fails("allocate") ? NULL : malloc(size);
}

static void *reallocate(void *block, size_t size) {
  return fails("allocate") ? NULL : realloc(block, size);
}

__attribute__((constructor)) static void start(void) {
  const char *path = getenv("FAULT_TRACE");
  trace = path ? open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600) : -1;
  const char *setting = getenv("FAULT");
  if (setting) {
    size_t length = strcspn(setting, " ");
    (void)snprintf(faulty_call, sizeof faulty_call, "%.*s", (int)length, setting);
    char *rest = NULL;
    first_turn = strtol(setting + length, &rest, 10);
    last_turn = strtol(rest, &rest, 10);
    fault = (int)strtol(rest, NULL, 10);
  }
  void (*set_allocator)(void *(*)(size_t), void *(*)(void *, size_t), void (*)(void *)) =
      dlsym(RTLD_DEFAULT, "event_set_mem_functions");
  if (set_allocator) {
    set_allocator(allocate, reallocate, free);
  }
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved

void *reallocarray(void *block, size_t count, size_t size) {
  return fails("allocate") ? NULL : REAL(reallocarray)(block, count, size);
}

ssize_t read(int descriptor, void *into, size_t size) {
  return transfer_fails("read", descriptor, &size) ? -1 : REAL(read)(descriptor, into, size);
}

ssize_t recv(int descriptor, void *into, size_t size, int flags) {
  return transfer_fails("read", descriptor, &size) ? -1 : REAL(recv)(descriptor, into, size, flags);
}

ssize_t write(int descriptor, const void *bytes, size_t size) {
  return transfer_fails("write", descriptor, &size) ? -1 : REAL(write)(descriptor, bytes, size);
}

ssize_t send(int descriptor, const void *bytes, size_t size, int flags) {
  return transfer_fails("write", descriptor, &size) ? -1 : REAL(send)(descriptor, bytes, size, flags);
}

int socket(int family, int type, int protocol) {
  return fails("socket") ? -1 : REAL(socket)(family, type, protocol);
}

int setsockopt(int descriptor, int level, int name, const void *value, socklen_t size) {
  return fails("setsockopt") ? -1 : REAL(setsockopt)(descriptor, level, name, value, size);
}

int bind(int descriptor, __CONST_SOCKADDR_ARG address, socklen_t size) {
  return fails("bind") ? -1 : REAL(bind)(descriptor, address, size);
}

int listen(int descriptor, int backlog) {
  return fails("listen") ? -1 : REAL(listen)(descriptor, backlog);
}

int accept4(int descriptor, __SOCKADDR_ARG address, socklen_t *size, int flags) {
  return fails("accept") ? -1 : REAL(accept4)(descriptor, address, size, flags);
}

int connect(int descriptor, __CONST_SOCKADDR_ARG address, socklen_t size) {
  return fails("connect") ? -1 : REAL(connect)(descriptor, address, size);
}

int epoll_ctl(int poller, int operation, int descriptor, struct epoll_event *event) {
  // Only a registration takes memory, and so only it can fail.
  bool has_failed = fails(operation == EPOLL_CTL_ADD ? "epoll_add" : "epoll_change");
  return has_failed ? -1 : REAL(epoll_ctl)(poller, operation, descriptor, event);
}

int epoll_wait(int poller, struct epoll_event *events, int room, int timeout) {
  return fails("epoll_wait") ? -1 : REAL(epoll_wait)(poller, events, room, timeout);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *), void *input) {
  return is_due("pthread_create") ? fault : REAL(pthread_create)(thread, attributes, body, input);
}

int getaddrinfo(const char *host, const char *service, const struct addrinfo *hints,
                struct addrinfo **found) {
  struct addrinfo numeric = hints ? *hints : (struct addrinfo){0};
  bool takes_names = host && !(numeric.ai_flags & AI_NUMERICHOST);
  numeric.ai_flags |= AI_NUMERICHOST;
  if (!takes_names) {
    return REAL(getaddrinfo)(host, service, &numeric, found);
  }
  if (fails("getaddrinfo")) {
    return fault == ENOMEM ? EAI_MEMORY : fault == EAGAIN ? EAI_AGAIN : EAI_SYSTEM;
  }
  bool is_slow = strcmp(host, "slow.test") == 0;
  while (is_slow && access("resolved", F_OK) != 0) {
    usleep(5000);
  }
  if (strcmp(host, "two.test") == 0) {
    int error = REAL(getaddrinfo)("127.0.0.2", service, &numeric, found);
    return error ? error : REAL(getaddrinfo)("127.0.0.1", service, &numeric, &(*found)->ai_next);
  }
  return REAL(getaddrinfo)(is_slow || strcmp(host, "localhost") == 0 ? "127.0.0.1" : host, service, &numeric,
                           found);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
