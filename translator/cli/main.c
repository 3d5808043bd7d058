// djinnc's entry point: sets the process up, performs the command, and makes sure that its output arrived.
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "dafny/relay.h"
#include "host/progress.h"
#include "host/scratch.h"
#include "support/pool.h"

// The translator recurses along a proc as well as into it. Only the pages that it touches cost memory.
enum { LARGEST_STACK = 1 << 30, SMALLEST_STACK = 1 << 24 };

typedef struct {
  Options options;
  sigset_t signal_mask;
  Launch launch;
  Status status;
} Work;

// Otherwise a file that djinnc opens would take the place of a closed standard stream. Using the stand-in
// fails as using a closed stream does, and a program that `run` starts finds the stream closed again.
static void reserve_standard_descriptors(void) {
  for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
    if (fcntl(descriptor, F_GETFD) < 0)
      (void)open("/dev/null", O_PATH | O_CLOEXEC);
}

static void *work_on_large_stack(void *argument) {
  Work *work = argument;
  (void)pthread_sigmask(SIG_SETMASK, &work->signal_mask, NULL);
  work->status = command_perform(&work->options, &work->launch);
  return NULL;
}

// This thread blocks signals meanwhile, so that a handler interrupts the work instead of racing with it.
static void perform(Work *work) {
  sigset_t all;
  (void)sigfillset(&all);
  (void)pthread_sigmask(SIG_SETMASK, &all, &work->signal_mask);
  pthread_t thread;
  int error = EAGAIN;
  for (size_t size = LARGEST_STACK; error && size >= SMALLEST_STACK; size /= 2) {
    pthread_attr_t attributes;
    (void)pthread_attr_init(&attributes);
    (void)pthread_attr_setstacksize(&attributes, size);
    error = pthread_create(&thread, &attributes, work_on_large_stack, work);
    (void)pthread_attr_destroy(&attributes);
  }
  if (error) {
    report_error("cannot start a thread: %s", strerror(error));
    work->status = STATUS_TOOLCHAIN;
  } else {
    (void)pthread_join(thread, NULL);
  }
  (void)pthread_sigmask(SIG_SETMASK, &work->signal_mask, NULL);
}

static Status launch_program(Launch launch) {
  PUSH(launch.arguments, NULL);
  (void)execv(launch.path, (char *const *)launch.arguments.items);
  report_error("cannot run %s: %s\nDJINN_CACHE must be a folder from which programs may be run.", launch.path,
               strerror(errno));
  return STATUS_TOOLCHAIN;
}

static Status finish_output(Status status) {
  bool failed_earlier = ferror(stdout), fails_now = fflush(stdout) != 0;
  if (!failed_earlier && !fails_now)
    return status;
  report_error("cannot write to standard output%s", fails_now ? text_format(": %s", strerror(errno)) : "");
  return status ? status : STATUS_REFUSED;
}

int main(int count, char **arguments) {
  solver_relay_if_asked(arguments);
  reserve_standard_descriptors();
  scratch_watch_signals();
  Strings words = {0};
  for (int i = 1; i < count; i++)
    PUSH(words, arguments[i]);

  Work work = {0};
  work.status = options_parse(words, &work.options);
  if (work.status == STATUS_SUCCESS && work.options.action != ACTION_NONE)
    perform(&work);
  Status status = finish_output(work.status);
  if (status == STATUS_SUCCESS && work.launch.path)
    status = launch_program(work.launch);
  pool_release();
  return (int)status;
}
