#include "io/addresses.h"

#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/core/memory.h"
#include "runtime/core/unicode.h"

static Outcome failure_of_lookup(int error) {
  switch (error) {
  case EAI_SYSTEM:
    return errno ? errno : EIO;
  case EAI_MEMORY:
    return ENOMEM;
  case EAI_AGAIN:
  case EAI_FAIL:
    return ENETUNREACH;
  default:
    return ERROR_NO_HOST;
  }
}

static void resolve(Addresses *addresses, int flags) {
  struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = flags | AI_NUMERICSERV};
  int error = getaddrinfo(addresses->host, addresses->port, &hints, &addresses->all);
  addresses->next = addresses->all = error ? NULL : addresses->all;
  addresses->failure = failure_of_lookup(error);
}

static void look_up(Job *job) {
  resolve((Addresses *)job, 0);
}

static void take_path(Addresses *addresses) {
  size_t size = strlen(addresses->host) + 1;
  addresses->failure = ENAMETOOLONG;
  if (size <= sizeof addresses->path.sun_path) {
    addresses->path.sun_family = AF_UNIX;
    memcpy(addresses->path.sun_path, addresses->host, size);
    addresses->local = (struct addrinfo){.ai_family = AF_UNIX,
                                         .ai_addr = (struct sockaddr *)&addresses->path,
                                         .ai_addrlen = sizeof addresses->path};
    addresses->next = &addresses->local;
  }
}

static Addresses *begin(Text host, Int port) {
  Addresses *addresses = memset(memory_resize(NULL, 1, sizeof *addresses), 0, sizeof *addresses);
  addresses->failure = port < 0 || port > UINT16_MAX || host.count == 0
                           ? EINVAL
                           : unicode_to_c_string(host, addresses->host, sizeof addresses->host);
  if (addresses->failure) {
    return addresses;
  }
  (void)snprintf(addresses->port, sizeof addresses->port, "%u", (unsigned)(uint16_t)port);
  if (strchr(addresses->host, '/')) {
    take_path(addresses);
    return addresses;
  }
  resolve(addresses, AI_NUMERICHOST);
  addresses->job.run = !addresses->all && addresses->failure == ERROR_NO_HOST ? look_up : NULL;
  return addresses;
}

Addresses *addresses_find(Text host, Int port) {
  Operation *operation = loop_operation();
  Addresses *addresses = operation->work = operation->work ? operation->work : begin(host, port);
  return addresses->job.run && workers_await(&addresses->job) == PENDING ? NULL : addresses;
}

Outcome addresses_finish(Addresses *addresses, Outcome outcome) {
  if (addresses->all) {
    freeaddrinfo(addresses->all);
  }
  free(addresses);
  return outcome;
}

int address_port(const struct sockaddr *address) {
  if (address->sa_family == AF_INET) {
    return ntohs(((const struct sockaddr_in *)address)->sin_port);
  }
  return address->sa_family == AF_INET6 ? ntohs(((const struct sockaddr_in6 *)address)->sin6_port) : 0;
}
