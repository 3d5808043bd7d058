// Each child runs in a process group whose leader is a guard: a fork of djinnc that does nothing but wait for
// djinnc to end, and then kills the group. That covers grandchildren such as Z3, and SIGKILL too.
#include "support/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host/progress.h"
#include "support/files.h"
#include "support/pool.h"

enum { TICK_MILLISECONDS = 250 };

typedef struct {
  int read_end, write_end;
} Pipe;

typedef struct {
  Pipe lifeline; // the guard sees it close when djinnc ends
  Pipe start;    // carries an errno, or closes when the exec succeeds
  Pipe output, errors;
} Pipes;

static volatile sig_atomic_t running_group;

static bool pipe_open(Pipe *pipe) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0)
    return false;
  *pipe = (Pipe){ends[0], ends[1]};
  return true;
}

static void close_end(int *end) {
  if (*end >= 0)
    (void)close(*end);
  *end = -1;
}

static void pipe_close(Pipe *pipe) {
  close_end(&pipe->read_end);
  close_end(&pipe->write_end);
}

static bool names_same_variable(const char *a, const char *b) {
  size_t length = strcspn(a, "=");
  return length == strcspn(b, "=") && strncmp(a, b, length) == 0;
}

// NULL-terminated. Of two changes to one variable the later wins.
static Strings changed_environment(Strings changes) {
  Strings all = {0}, result = {0};
  for (char **variable = environ; *variable; variable++)
    PUSH(all, *variable);
  size_t inherited = all.count;
  EACH (const char, change, changes)
    PUSH(all, change);
  for (size_t i = 0; i < all.count; i++) {
    bool is_kept = strchr(all.items[i], '=') != NULL;
    for (size_t later = i < inherited ? inherited : i + 1; later < all.count; later++)
      is_kept = is_kept && !names_same_variable(all.items[i], all.items[later]);
    if (is_kept)
      PUSH(result, all.items[i]);
  }
  PUSH(result, NULL);
  return result;
}

// Signals stay blocked here.
static _Noreturn void be_guard(Pipe lifeline) {
  close_end(&lifeline.write_end);
  for (int standard = STDIN_FILENO; standard <= STDERR_FILENO; standard++)
    (void)close(standard);
  char nothing;
  if (setpgid(0, 0) == 0 && read(lifeline.read_end, &nothing, 1) <= 0)
    (void)kill(0, SIGKILL);
  _exit(0);
}

static _Noreturn void be_child(const Command *command, const Pipes *pipes, Strings arguments,
                               Strings environment) {
  for (int number = 1; number < NSIG; number++)
    (void)signal(number, SIG_DFL);
  sigset_t none;
  (void)sigemptyset(&none);
  int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
  if (setpgid(0, running_group) == 0 && dup2(nothing, STDIN_FILENO) >= 0 &&
      dup2(pipes->output.write_end, STDOUT_FILENO) >= 0 &&
      dup2(pipes->errors.write_end, STDERR_FILENO) >= 0 &&
      (!command->directory || chdir(command->directory) == 0) && sigprocmask(SIG_SETMASK, &none, NULL) == 0)
    (void)execvpe(arguments.items[0], (char *const *)arguments.items, (char *const *)environment.items);
  int reason = errno;
  _exit(write(pipes->start.write_end, &reason, sizeof reason) < 0 ? 126 : 127);
}

// The child's id, or -1 with errno set.
static pid_t start_group(const Command *command, Pipes *pipes) {
  Strings arguments = LIST_COPY(command->arguments), environment = changed_environment(command->environment);
  PUSH(arguments, NULL);
  if (!pipe_open(&pipes->lifeline))
    return -1;
  pid_t guard = fork();
  if (guard == 0)
    be_guard(pipes->lifeline);
  if (guard < 0)
    return -1;
  (void)setpgid(guard, guard);
  running_group = guard;

  if (!pipe_open(&pipes->start) || !pipe_open(&pipes->output) || !pipe_open(&pipes->errors))
    return -1;
  pid_t child = fork();
  if (child == 0)
    be_child(command, pipes, arguments, environment);
  if (child > 0)
    (void)setpgid(child, guard);
  return child;
}

// Waits a moment for output. False if there was none.
static bool collect_output(Pipes *pipes, ProcessResult *result, int milliseconds) {
  int *ends[] = {&pipes->output.read_end, &pipes->errors.read_end};
  Buffer *buffers[] = {&result->output, &result->errors};
  struct pollfd watched[] = {{.fd = *ends[0], .events = POLLIN}, {.fd = *ends[1], .events = POLLIN}};
  if (poll(watched, 2, milliseconds) <= 0)
    return false;
  for (size_t i = 0; i < 2; i++) {
    if (!watched[i].revents)
      continue;
    char chunk[65536];
    ssize_t count = read(*ends[i], chunk, sizeof chunk);
    if (count > 0)
      buffer_add_bytes(buffers[i], chunk, (size_t)count);
    else if (count == 0 || errno != EINTR)
      close_end(ends[i]);
  }
  return true;
}

// The pipes may stay open after the child has ended, held by something that it left running.
static void await_child(const Command *command, pid_t child, Pipes *pipes, ProcessResult *result) {
  int ending = 0;
  pid_t ended = 0;
  while (ended == 0 || (ended < 0 && errno == EINTR)) {
    bool is_open = pipes->output.read_end >= 0 || pipes->errors.read_end >= 0;
    if (is_open && !collect_output(pipes, result, TICK_MILLISECONDS))
      progress_tick();
    else if (command->watch)
      command->watch(&result->output);
    ended = waitpid(child, &ending, is_open ? WNOHANG : 0);
  }
  if (ended < 0)
    result->start_error = errno;
  else if (WIFEXITED(ending))
    result->status = WEXITSTATUS(ending);
  else
    result->signal = WTERMSIG(ending);
  process_stop();
  while (collect_output(pipes, result, 0)) {
  }
}

ProcessResult process_run(const Command *command) {
  ProcessResult result = {.status = -1};
  Pipes pipes = {{-1, -1}, {-1, -1}, {-1, -1}, {-1, -1}};
  // If the caller ignores SIGCHLD, the child's status would be thrown away.
  sighandler_t on_child = signal(SIGCHLD, SIG_DFL);

  // The forks must not run djinnc's signal handlers, and a handler must find the group complete.
  sigset_t all, previous;
  (void)sigfillset(&all);
  (void)pthread_sigmask(SIG_SETMASK, &all, &previous);
  pid_t child = start_group(command, &pipes);
  result.start_error = child < 0 ? errno : 0;
  (void)pthread_sigmask(SIG_SETMASK, &previous, NULL);

  close_end(&pipes.start.write_end);
  close_end(&pipes.output.write_end);
  close_end(&pipes.errors.write_end);
  if (child > 0) {
    await_child(command, child, &pipes, &result);
    if (read(pipes.start.read_end, &result.start_error, sizeof result.start_error) > 0)
      result.status = -1;
  }
  process_stop();
  pipe_close(&pipes.lifeline);
  pipe_close(&pipes.start);
  pipe_close(&pipes.output);
  pipe_close(&pipes.errors);
  (void)signal(SIGCHLD, on_child);
  return result;
}

void process_stop(void) {
  pid_t group = running_group;
  if (!group)
    return;
  (void)kill(-group, SIGKILL);
  running_group = 0;
  while (waitpid(-group, NULL, 0) > 0 || errno == EINTR) {
  }
}

const char *process_describe(const ProcessResult *result) {
  if (result->start_error)
    return text_format("could not be run: %s", strerror(result->start_error));
  if (result->signal)
    return text_format("was ended by signal %d (%s)", result->signal, strsignal(result->signal));
  return text_format("exited with status %d", result->status);
}

static bool is_program(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

const char *process_find(const char *name) {
  if (strchr(name, '/'))
    return is_program(name) ? path_absolute(name) : NULL;
  for (const char *rest = getenv("PATH"); rest && *rest;) {
    size_t length = strcspn(rest, ":");
    const char *path = path_join(length ? text_slice(rest, length) : ".", name);
    if (is_program(path))
      return path_absolute(path);
    rest += length + (rest[length] == ':');
  }
  return NULL;
}
