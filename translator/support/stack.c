#include "support/stack.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>

// Only the pages that are touched cost memory.
enum { LARGEST_STACK = 1 << 30, SMALLEST_STACK = 1 << 24 };

typedef struct {
  Status (*perform)(void *context);
  void *context;
  sigset_t signal_mask;
  Status status;
} Work;

static void *work_on_large_stack(void *argument) {
  Work *work = argument;
  (void)pthread_sigmask(SIG_SETMASK, &work->signal_mask, NULL);
  work->status = work->perform(work->context);
  return NULL;
}

// This thread blocks signals meanwhile, so that a handler interrupts the work instead of racing with it.
Status run_on_large_stack(Status (*perform)(void *context), void *context) {
  Work work = {perform, context, .status = STATUS_TOOLCHAIN};
  sigset_t all;
  (void)sigfillset(&all);
  (void)pthread_sigmask(SIG_SETMASK, &all, &work.signal_mask);
  pthread_t thread;
  int error = EAGAIN;
  for (size_t size = LARGEST_STACK; error && size >= SMALLEST_STACK; size /= 2) {
    pthread_attr_t attributes;
    (void)pthread_attr_init(&attributes);
    (void)pthread_attr_setstacksize(&attributes, size);
    error = pthread_create(&thread, &attributes, work_on_large_stack, &work);
    (void)pthread_attr_destroy(&attributes);
  }
  if (error)
    report_error("cannot start a thread: %s", strerror(error));
  else
    (void)pthread_join(thread, NULL);
  (void)pthread_sigmask(SIG_SETMASK, &work.signal_mask, NULL);
  return work.status;
}
