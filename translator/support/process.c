// Each program's parent is a keeper: a fork of djinnc that adopts every orphan beneath it. When the program
// ends, its time is up or djinnc ends, even by SIGKILL, the keeper kills its own children until it has none.
#include "support/process.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "support/report.h"

enum { NOTICE_SECONDS = 2, TICK_MS = 250 };
enum { STREAMS = 3, ENDING = STREAMS, READ_END = 0, WRITE_END = 1 };

// Keepers see djinnc's end close, and djinnc sees theirs close when the last has gone.
enum { KEEPERS, DJINNC };
static int lifeline[2] = {-1, -1};

double process_clock(void) {
  struct timespec now;
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void close_end(int *end) {
  if (*end >= 0)
    (void)close(*end);
  *end = -1;
}

// ---- In the forks, where signals stay blocked

static bool redirect(int standard, int pipe, const char *path) {
  int flags = standard == STDIN_FILENO ? O_RDONLY : O_WRONLY | O_CREAT | O_TRUNC | O_APPEND;
  int descriptor = pipe >= 0 ? pipe : open(path ? path : "/dev/null", flags | O_CLOEXEC, 0600);
  return descriptor >= 0 && dup2(descriptor, standard) >= 0;
}

static _Noreturn void be_program(const Command *command, const int *pipes, ProcessResult *result) {
  Strings arguments = LIST_COPY(command->arguments);
  PUSH(arguments, NULL);
  EACH (const char, change, command->environment)
    (void)putenv((char *)change);
  for (int number = 1; number < NSIG; number++)
    (void)signal(number, SIG_DFL);
  sigset_t none;
  (void)sigemptyset(&none);
  if (setsid() >= 0 && redirect(STDIN_FILENO, pipes[STDIN_FILENO], command->input) &&
      redirect(STDOUT_FILENO, pipes[STDOUT_FILENO], command->output) &&
      redirect(STDERR_FILENO, pipes[STDERR_FILENO], command->errors) &&
      (!command->directory || chdir(command->directory) == 0) && sigprocmask(SIG_SETMASK, &none, NULL) == 0)
    (void)execvp(arguments.items[0], (char *const *)arguments.items);
  result->start_error = errno;
  _exit(127);
}

// False if the deadline or the end of djinnc comes first.
static bool await_end(pid_t child, double deadline, int watched_lifeline, int *ending) {
  sigset_t only;
  (void)sigemptyset(&only);
  (void)sigaddset(&only, SIGCHLD);
  struct pollfd watched[] = {{.fd = signalfd(-1, &only, SFD_NONBLOCK), .events = POLLIN},
                             {.fd = watched_lifeline, .events = POLLIN}};
  for (;;) {
    for (pid_t ended; (ended = waitpid(-1, ending, WNOHANG)) > 0;)
      if (ended == child)
        return true;
    double left_ms = deadline > 0 ? 1000 * (deadline - process_clock()) : TICK_MS;
    if (left_ms <= 0 || watched[1].revents)
      return false;
    struct signalfd_siginfo details;
    if (poll(watched, 2, left_ms < TICK_MS ? (int)left_ms + 1 : TICK_MS) > 0)
      while (read(watched[0].fd, &details, sizeof details) > 0)
        continue;
  }
}

static bool is_own_child(const char *id) {
  char text[512] = "";
  (void)snprintf(text, sizeof text, "/proc/%s/stat", id);
  int descriptor = open(text, O_RDONLY);
  ssize_t length = read(descriptor, text, sizeof text - 1);
  (void)close(descriptor);
  text[length > 0 ? length : 0] = '\0';
  const char *after_name = strrchr(text, ')'); // then ` STATE PARENT`
  return after_name && strlen(after_name) > 3 && strtol(after_name + 3, NULL, 10) == getpid();
}

// A child's id cannot be reused before it has been waited for, so no stranger is ever signalled.
static void kill_descendants(void) {
  for (bool has_killed = true; has_killed && waitpid(-1, NULL, WNOHANG) >= 0;) {
    has_killed = false;
    DIR *processes = opendir("/proc");
    for (const struct dirent *entry; processes && (entry = readdir(processes));) {
      pid_t id = (pid_t)strtol(entry->d_name, NULL, 10);
      if (id > 0 && is_own_child(entry->d_name) && kill(id, SIGKILL) == 0)
        has_killed = waitpid(id, NULL, 0) == id || has_killed;
    }
    if (processes)
      (void)closedir(processes);
  }
}

static _Noreturn void be_keeper(const Command *command, const int *pipes, ProcessResult *result) {
  (void)close(lifeline[DJINNC]);
  (void)setsid();
  (void)prctl(PR_SET_CHILD_SUBREAPER, 1);
  double start = process_clock();
  pid_t child = fork();
  if (child == 0)
    be_program(command, pipes, result);
  if (child < 0) {
    result->start_error = errno;
    _exit(0);
  }
  int ending = 0;
  result->was_stopped = !await_end(child, command->deadline, lifeline[KEEPERS], &ending);
  result->seconds = process_clock() - start;
  if (result->was_stopped) {
    (void)kill(-child, command->gets_notice ? SIGTERM : SIGKILL);
    (void)await_end(child, process_clock() + NOTICE_SECONDS, -1, &ending);
  } else if (!result->start_error) {
    result->status = WIFEXITED(ending) ? WEXITSTATUS(ending) : -1;
    result->signal = WIFEXITED(ending) ? 0 : WTERMSIG(ending);
  }
  kill_descendants();
  _exit(0);
}

// ---- In djinnc

// Opens a pipe for each standard stream that has no file, and one for `ending`.
static bool open_pipes(const Command *command, int *ours, int *theirs) {
  bool is_wanted[] = {command->is_dialogue, !command->output, !command->errors, true};
  for (int i = 0, ends[2]; i <= ENDING; i++) {
    if (!is_wanted[i])
      continue;
    if (pipe2(ends, O_CLOEXEC) != 0)
      return false;
    ours[i] = ends[i == STDIN_FILENO ? WRITE_END : READ_END];
    theirs[i] = ends[i == STDIN_FILENO ? READ_END : WRITE_END];
  }
  return lifeline[DJINNC] >= 0 || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, lifeline) == 0;
}

Process process_start(const Command *command) {
  ProcessResult *result =
      mmap(NULL, sizeof *result, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (result == MAP_FAILED)
    return (Process){-1, -1, -1, -1, -1, NULL, NULL};
  result->status = -1;
  // The forks must not run djinnc's signal handlers.
  sigset_t all, previous;
  (void)sigfillset(&all);
  (void)pthread_sigmask(SIG_SETMASK, &all, &previous);
  int ours[] = {-1, -1, -1, -1}, theirs[] = {-1, -1, -1, -1};
  pid_t keeper = open_pipes(command, ours, theirs) ? fork() : -1;
  if (keeper < 0)
    result->start_error = errno;
  for (int i = 0; i <= ENDING; i++)
    close_end(keeper == 0 ? &ours[i] : &theirs[i]);
  if (keeper == 0) {
    (void)signal(SIGCHLD, SIG_DFL); // if it were ignored, the program's status would be thrown away
    be_keeper(command, theirs, result);
  }
  (void)pthread_sigmask(SIG_SETMASK, &previous, NULL);
  return (Process){ours[STDIN_FILENO], ours[STDOUT_FILENO], ours[STDERR_FILENO], ours[ENDING], keeper, result,
                   command->watch};
}

void process_read(int *pipe, Buffer *buffer) {
  char chunk[65536];
  ssize_t count = read(*pipe, chunk, sizeof chunk);
  if (count > 0)
    buffer_add_bytes(buffer, chunk, (size_t)count);
  else if (count == 0 || errno != EINTR)
    close_end(pipe);
}

ProcessResult process_wait(Process *process) {
  if (!process->result)
    return (ProcessResult){.start_error = ENOMEM, .status = -1};
  Buffer output = {0}, errors = {0};
  for (bool has_more = true; has_more;) {
    struct pollfd watched[] = {{.fd = process->output, .events = POLLIN},
                               {.fd = process->errors, .events = POLLIN},
                               {.fd = process->ending, .events = POLLIN}};
    int ready = poll(watched, sizeof watched / sizeof *watched, process->ending >= 0 ? TICK_MS : 0);
    if (watched[0].revents)
      process_read(&process->output, &output);
    if (watched[1].revents)
      process_read(&process->errors, &errors);
    if (watched[2].revents)
      close_end(&process->ending);
    if (!ready && status_line.tick)
      status_line.tick();
    else if (ready && process->watch)
      process->watch(&output);
    has_more = ready || process->ending >= 0;
  }
  close_end(&process->input);
  close_end(&process->output);
  close_end(&process->errors);
  if (process->keeper > 0)
    (void)TEMP_FAILURE_RETRY(waitpid(process->keeper, NULL, 0));
  ProcessResult result = *process->result;
  (void)munmap(process->result, sizeof result);
  result.output = output;
  result.errors = errors;
  return result;
}

ProcessResult process_run(const Command *command) {
  Process process = process_start(command);
  return process_wait(&process);
}

void processes_stop(void) {
  char nothing;
  close_end(&lifeline[KEEPERS]);
  if (shutdown(lifeline[DJINNC], SHUT_WR) == 0)
    (void)TEMP_FAILURE_RETRY(read(lifeline[DJINNC], &nothing, 1));
  close_end(&lifeline[DJINNC]);
}
