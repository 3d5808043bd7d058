// Each child's parent is a keeper: a fork of djinnc that adopts every orphan beneath it. When the child ends,
// its time is up or djinnc ends, the keeper kills its own children until it has none.
#include "harness/child.h"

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
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "host/progress.h"

enum { GRACE_SECONDS = 2, LONGEST_POLL_MS = 1000 * 1000, LONGEST_NAP_MS = 100 };

static int lifeline[2] = {-1, -1}; // keepers see it close

double child_clock(void) {
  struct timespec now;
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

Command shell_command(const char *text) {
  Command command = {0};
  PUSH(command.arguments, "/bin/sh");
  PUSH(command.arguments, "-c");
  PUSH(command.arguments, text);
  return command;
}

// ---- In the forks, where signals stay blocked

static bool redirect(int standard, const char *path, int flags) {
  int descriptor = open(path ? path : "/dev/null", flags | O_CLOEXEC, 0600);
  return descriptor >= 0 && dup2(descriptor, standard) >= 0;
}

static _Noreturn void be_child(const ChildPlan *plan, ChildEnd *end) {
  Strings arguments = LIST_COPY(plan->command.arguments);
  PUSH(arguments, NULL);
  EACH (const char, change, plan->command.environment)
    (void)putenv((char *)change);
  for (int number = 1; number < NSIG; number++)
    (void)signal(number, SIG_DFL);
  sigset_t none;
  (void)sigemptyset(&none);
  int writing = O_WRONLY | O_CREAT | O_TRUNC | O_APPEND;
  if (setsid() >= 0 && redirect(STDIN_FILENO, plan->input, O_RDONLY) &&
      redirect(STDOUT_FILENO, plan->output, writing) && redirect(STDERR_FILENO, plan->errors, writing) &&
      (!plan->command.directory || chdir(plan->command.directory) == 0) &&
      sigprocmask(SIG_SETMASK, &none, NULL) == 0)
    (void)execvp(arguments.items[0], (char *const *)arguments.items);
  end->result.start_error = errno;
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
    double left_ms = deadline > 0 ? 1000 * (deadline - child_clock()) : LONGEST_POLL_MS;
    if (left_ms <= 0 || watched[1].revents)
      return false;
    int longest = watched[0].fd < 0 ? LONGEST_NAP_MS : LONGEST_POLL_MS;
    struct signalfd_siginfo details;
    if (poll(watched, 2, left_ms < longest ? (int)left_ms + 1 : longest) > 0)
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

static _Noreturn void be_keeper(const ChildPlan *plan, ChildEnd *end) {
  (void)close(lifeline[1]);
  (void)setsid();
  (void)prctl(PR_SET_CHILD_SUBREAPER, 1);
  double start = child_clock();
  pid_t child = fork();
  if (child == 0)
    be_child(plan, end);
  if (child < 0) {
    end->result.start_error = errno;
    _exit(0);
  }
  int ending = 0;
  end->has_timed_out = !await_end(child, plan->deadline, lifeline[0], &ending);
  end->seconds = child_clock() - start;
  if (end->has_timed_out) {
    (void)kill(-child, SIGTERM);
    (void)await_end(child, child_clock() + GRACE_SECONDS, -1, &ending);
  } else if (!end->result.start_error) {
    end->result.status = WIFEXITED(ending) ? WEXITSTATUS(ending) : -1;
    end->result.signal = WIFEXITED(ending) ? 0 : WTERMSIG(ending);
  }
  kill_descendants();
  _exit(0);
}

// ---- In djinnc

Child child_start(const ChildPlan *plan) {
  (void)signal(SIGCHLD, SIG_DFL);
  ChildEnd *end = mmap(NULL, sizeof *end, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (end == MAP_FAILED)
    return (Child){-1, NULL};
  end->result.status = -1;
  sigset_t all, previous;
  (void)sigfillset(&all);
  (void)pthread_sigmask(SIG_SETMASK, &all, &previous);
  pid_t keeper = lifeline[0] >= 0 || pipe2(lifeline, O_CLOEXEC) == 0 ? fork() : -1;
  if (keeper == 0)
    be_keeper(plan, end);
  if (keeper < 0)
    end->result.start_error = errno;
  (void)pthread_sigmask(SIG_SETMASK, &previous, NULL);
  return (Child){keeper, end};
}

ChildEnd child_wait(Child child) {
  if (!child.end)
    return (ChildEnd){.result = {.start_error = ENOMEM, .status = -1}};
  for (int nap = 1; child.keeper > 0 && waitpid(child.keeper, NULL, WNOHANG) == 0;
       nap += nap < LONGEST_NAP_MS) {
    (void)poll(NULL, 0, nap);
    if (nap == LONGEST_NAP_MS)
      progress_tick();
  }
  ChildEnd end = *child.end;
  (void)munmap(child.end, sizeof end);
  return end;
}

ChildEnd child_run(const ChildPlan *plan) {
  return child_wait(child_start(plan));
}

const char *child_describe(const ChildEnd *end) {
  return end->has_timed_out ? "was stopped at the time limit" : process_describe(&end->result);
}

void children_stop(void) {
  if (lifeline[1] < 0)
    return;
  (void)close(lifeline[1]);
  while (wait(NULL) > 0 || errno == EINTR)
    continue;
}
