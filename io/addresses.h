// From a host and a port to socket addresses. A name is looked up on a worker, so the loop goes on meanwhile.
#ifndef DJINN_IO_ADDRESSES_H
#define DJINN_IO_ADDRESSES_H

#include <netdb.h>
#include <sys/un.h>

#include "runtime/loop/workers.h"

typedef struct {
  Job job;
  char host[NI_MAXHOST], port[8];
  Outcome failure;       // of the lookup, or of the latest address that was tried
  struct addrinfo *all;  // as getaddrinfo gave them
  struct addrinfo *next; // the first that has not been tried
  struct addrinfo local; // a Unix socket's
  struct sockaddr_un path;
} Addresses;

// The running operation keeps them until addresses_finish. A host with a `/` in it is a Unix socket's path.
// Gives NULL if the task must wait.
Addresses *addresses_find(Text host, Int port);
// Gives `outcome`.
Outcome addresses_finish(Addresses *addresses, Outcome outcome);

// The port of an IPv4 or IPv6 address, or 0.
int address_port(const struct sockaddr *address);

#endif
