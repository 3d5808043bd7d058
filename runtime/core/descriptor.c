#include "runtime/core/descriptor.h"

#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

// An error or a hang-up counts as ready, so that the call that follows reports it.
static bool is_ready(int number, short event) {
  struct pollfd wanted = {.fd = number, .events = event};
  return poll(&wanted, 1, 0) > 0;
}

// Even a nonblocking FIFO is polled: before its first writer comes, a read would pass for the end.
bool descriptor_has_input(const Descriptor *descriptor) {
  return descriptor->access == ACCESS_DIRECT || descriptor->access == ACCESS_SOCKET ||
         is_ready(descriptor->number, POLLIN);
}

Outcome descriptor_read(const Descriptor *descriptor, uint8_t *into, size_t *size) {
  // The calls for sockets skip the kernel's work for files.
  ssize_t count =
      TEMP_FAILURE_RETRY(descriptor->access == ACCESS_SOCKET ? recv(descriptor->number, into, *size, 0)
                                                             : read(descriptor->number, into, *size));
  if (count < 0) {
    return errno == EAGAIN && descriptor->access != ACCESS_DIRECT ? PENDING : errno;
  }
  *size = (size_t)count;
  return READY;
}

static ssize_t write_some(Descriptor *descriptor, Bytes bytes) {
  if (descriptor->access == ACCESS_SOCKET) {
    return send(descriptor->number, bytes.items, bytes.count, 0);
  }
  if (descriptor->access == ACCESS_NOWAIT) {
    struct iovec piece = {(void *)bytes.items, bytes.count};
    ssize_t count = pwritev2(descriptor->number, &piece, 1, -1, RWF_NOWAIT);
    if (count >= 0 || (errno != EOPNOTSUPP && errno != ENOSYS && errno != EINVAL && errno != EPERM)) {
      return count;
    }
    descriptor->access = ACCESS_POLLED;
  }
  if (descriptor->access == ACCESS_POLLED) {
    if (!is_ready(descriptor->number, POLLOUT)) {
      errno = EAGAIN;
      return -1;
    }
    bytes.count = bytes.count < PIPE_BUF ? bytes.count : PIPE_BUF;
  }
  return write(descriptor->number, bytes.items, bytes.count);
}

Outcome descriptor_write(Descriptor *descriptor, Bytes bytes, size_t *written) {
  ssize_t count = write_some(descriptor, bytes);
  *written = count > 0 ? (size_t)count : 0;
  if (count == 0) {
    return ENOSPC; // a device that takes nothing would be retried for ever
  }
  if (count > 0 || errno == EINTR) {
    return READY;
  }
  return errno == EAGAIN && descriptor->access != ACCESS_DIRECT ? PENDING : errno;
}

void descriptor_write_all(int number, Bytes bytes) {
  for (size_t done = 0; done < bytes.count;) {
    ssize_t written = write(number, bytes.items + done, bytes.count - done);
    if (written > 0) {
      done += (size_t)written;
    } else if (written < 0 && errno == EAGAIN) {
      poll(&(struct pollfd){.fd = number, .events = POLLOUT}, 1, -1);
    } else if (written == 0 || errno != EINTR) {
      return;
    }
  }
}

Outcome descriptor_close(Descriptor *descriptor) {
  int number = descriptor->number;
  descriptor->number = -1;
  if (number < 0) {
    return READY;
  }
  Outcome outcome = close(number) == 0 || errno == EINTR ? READY : errno;
  if (number <= STDERR_FILENO) {
    (void)descriptor_plug(number); // cannot run out of descriptors, having just freed one
  }
  return outcome;
}

// The lower numbers are taken, so open gives this one. The root can always be opened as a mere path, and
// unlike the null device it cannot be written to by way of /dev/stdout either.
bool descriptor_plug(int number) {
  return open("/", O_PATH) == number;
}
