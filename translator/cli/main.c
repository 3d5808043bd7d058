// djinnc's entry point: sets the process up, performs the command, and makes sure that its output arrived.
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "host/scratch.h"
#include "support/pool.h"
#include "support/report.h"
#include "support/stack.h"
#include "system/relay.h"

typedef struct {
  Options options;
  Launch launch;
} Work;

// Otherwise a file that djinnc opens would take the place of a closed standard stream. Using the stand-in
// fails as using a closed stream does, and a program that `run` starts finds the stream closed again.
static void reserve_standard_descriptors(void) {
  for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
    if (fcntl(descriptor, F_GETFD) < 0)
      (void)open("/dev/null", O_PATH | O_CLOEXEC);
}

static Status perform(void *context) {
  Work *work = context;
  return command_perform(&work->options, &work->launch);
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
  Status status = options_parse(words, &work.options);
  if (status == STATUS_SUCCESS && work.options.action != ACTION_NONE)
    status = run_on_large_stack(perform, &work);
  status = finish_output(status);
  if (status == STATUS_SUCCESS && work.launch.path)
    status = launch_program(work.launch);
  pool_release();
  return (int)status;
}
