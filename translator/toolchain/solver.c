#include "toolchain/solver.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runtime/core/machine.h"

// In Dafny's environment only: the cap, a space, and the path of Z3.
#define RELAY_SETTING "DJINN_RELAYED_SOLVER"

// ---- How many, and how large

// In megabytes. A proof that needs the largest share has almost always gone astray.
enum { DAFNY_SHARE = 1024, SMALLEST_SHARE = 256, USEFUL_SHARE = 1024, LARGEST_SHARE = 4096 };
enum { LEAST_SETTING = 64, MOST_SETTING = 1000 * 1000 };

static long clamped(long number, long least, long most) {
  return number < least ? least : number > most ? most : number;
}

// A quarter is left for other programs, and for what Z3 uses without counting it.
Solvers solvers_fitting(uint64_t memory, int cores, long megabytes) {
  long spare = (long)(memory >> 20) / 4 * 3 - DAFNY_SHARE;
  long count = clamped(spare / (megabytes ? megabytes : USEFUL_SHARE), 1, cores);
  return (Solvers){(int)count, megabytes ? megabytes : clamped(spare / count, SMALLEST_SHARE, LARGEST_SHARE)};
}

Solvers solvers_allowed(void) {
  const char *setting = getenv("DJINN_MEMORY_LIMIT");
  long megabytes = 0;
  if (setting && *setting) {
    char *end;
    megabytes = strtol(setting, &end, 10);
    if (*end || megabytes < LEAST_SETTING || megabytes > MOST_SETTING)
      return (Solvers){0};
  }
  return solvers_fitting(machine_memory(THIS_MACHINE), machine_cores(THIS_MACHINE), megabytes);
}

void solvers_add(Command *dafny, const char *z3) {
  Solvers solvers = solvers_allowed();
  // By way of /proc, djinnc is found even if its file has been replaced since it started.
  char self[PATH_MAX];
  PUSH(dafny->arguments, text_format("--solver-path=%s/exe", realpath("/proc/self", self) ? self : "/proc"));
  PUSH(dafny->arguments, text_format("--cores=%d", solvers.count));
  PUSH(dafny->environment, text_format(RELAY_SETTING "=%ld %s", solvers.megabytes, z3));
}

// ---- The relay

// Boogie follows each request with this one, and reads until it is answered.
#define PING "(get-info :name)"
#define PONG "(:name "

enum { Z3_OUT_OF_MEMORY = 101, CANNOT_RUN = 127, CHUNK = 1 << 14 };

typedef struct {
  pid_t id;
  int input, output, errors; // -1 once closed
  Buffer unsent, said, complaints;
  const char *ending; // once it has ended, the answer to `(get-info :reason-unknown)`
} Z3;

static _Noreturn void become(Strings command) {
  (void)execv(command.items[0], (char *const *)command.items);
  (void)fprintf(stderr, "cannot run %s: %s\n", command.items[0], strerror(errno));
  _exit(CANNOT_RUN);
}

static Z3 start(Strings command) {
  int input[2], output[2], errors[2];
  if (pipe2(input, O_CLOEXEC) != 0 || pipe2(output, O_CLOEXEC) != 0 || pipe2(errors, O_CLOEXEC) != 0)
    _exit(CANNOT_RUN);
  pid_t id = fork();
  if (id == 0 && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && dup2(input[0], STDIN_FILENO) >= 0 &&
      dup2(output[1], STDOUT_FILENO) >= 0 && dup2(errors[1], STDERR_FILENO) >= 0)
    become(command);
  if (id <= 0)
    _exit(CANNOT_RUN);
  (void)signal(SIGPIPE, SIG_IGN);
  (void)close(input[0]);
  (void)close(output[1]);
  (void)close(errors[1]);
  (void)fcntl(input[1], F_SETFL, O_NONBLOCK);
  return (Z3){.id = id, .input = input[1], .output = output[0], .errors = errors[0]};
}

static void take(int *from, Buffer *into) {
  char chunk[CHUNK];
  ssize_t count = read(*from, chunk, sizeof chunk);
  if (count > 0)
    buffer_add_bytes(into, chunk, (size_t)count);
  else if (count == 0 || errno != EINTR)
    *from = -1;
}

static void give(int *to, Buffer *from) {
  ssize_t count = write(*to, from->data, from->length);
  if (count > 0) {
    from->length -= (size_t)count;
    memmove(from->data, from->data + count, from->length);
  } else if (errno != EINTR && errno != EAGAIN) {
    *to = -1;
  }
}

static void clear(Buffer *text) {
  text->length = 0;
  buffer_add(text, "");
}

static void pass_on(Buffer *text, FILE *stream) {
  (void)fputs(buffer_text(text), stream);
  (void)fflush(stream);
  clear(text);
}

static bool has_pong(const Buffer *said) {
  const char *pong = strstr(buffer_text(said), PONG);
  return pong && strchr(pong, '\n');
}

static bool tells_of_memory(const Buffer *text) {
  return strstr(buffer_text(text), "out of memory\")") || strstr(buffer_text(text), "memory exceeded\")");
}

// SIGKILL is how the kernel ends a process for want of memory. Any other reason is an error to Boogie.
static void bury(Z3 *z3) {
  bool has_told = tells_of_memory(&z3->said) || tells_of_memory(&z3->complaints);
  if (has_told)
    (void)kill(z3->id, SIGKILL);
  int status = 0;
  (void)waitpid(z3->id, &status, 0);
  ProcessResult result = {.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1,
                          .signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0};
  bool ran_out = has_told || result.status == Z3_OUT_OF_MEMORY || result.signal == SIGKILL;
  if (!ran_out)
    pass_on(&z3->complaints, stderr);
  z3->ending = text_format("(:reason-unknown \"%s\")\n",
                           ran_out ? "memout" : text_format("the solver %s", process_describe(&result)));
}

// Sends all that is unsent, and listens meanwhile, so that neither side waits for the other.
static void exchange(Z3 *z3, bool awaits_pong) {
  while (!z3->ending && (z3->unsent.length || (awaits_pong && !has_pong(&z3->said)))) {
    struct pollfd ends[] = {{.fd = z3->unsent.length ? z3->input : -1, .events = POLLOUT},
                            {.fd = z3->output, .events = POLLIN},
                            {.fd = z3->errors, .events = POLLIN}};
    if (poll(ends, sizeof ends / sizeof *ends, -1) <= 0)
      continue;
    if (ends[0].revents)
      give(&z3->input, &z3->unsent);
    if (ends[1].revents)
      take(&z3->output, &z3->said);
    if (ends[2].revents)
      take(&z3->errors, &z3->complaints);
    if ((z3->output < 0 && z3->errors < 0) || tells_of_memory(&z3->said) || tells_of_memory(&z3->complaints))
      bury(z3);
  }
  z3->unsent.length = 0;
}

// What to say for a Z3 that has ended.
static const char *substitute_answer(const Z3 *z3, const char *request) {
  return text_starts_with(request, "(get-info :reason-unknown") ? z3->ending
         : text_starts_with(request, "(get-info :rlimit")       ? "(:rlimit 0)\n"
         : *request                                             ? "unknown\n"
                                                                : "";
}

static _Noreturn void relay(Z3 z3) {
  char *line = NULL;
  size_t capacity = 0;
  Buffer request = {0};
  while (getline(&line, &capacity, stdin) > 0) {
    bool is_ping = text_starts_with(line, PING);
    buffer_add(&z3.unsent, line);
    if (is_ping || z3.unsent.length >= CHUNK)
      exchange(&z3, is_ping);
    if (!is_ping) {
      if (text_starts_with(line, "(check-sat") || text_starts_with(line, "(get-"))
        buffer_add(&request, line);
      continue;
    }
    if (z3.ending) {
      (void)printf("%s" PONG "\"Z3\")\n", substitute_answer(&z3, buffer_text(&request)));
      (void)fflush(stdout);
    } else {
      pass_on(&z3.complaints, stderr);
      pass_on(&z3.said, stdout);
    }
    clear(&request);
  }
  if (!z3.ending && kill(z3.id, SIGKILL) == 0)
    (void)waitpid(z3.id, NULL, 0);
  _exit(0);
}

void solver_relay_if_asked(char **arguments) {
  const char *setting = getenv(RELAY_SETTING), *space = setting ? strchr(setting, ' ') : NULL;
  if (!space)
    return;
  Strings command = {0};
  PUSH(command, text_format("%s", space + 1));
  bool is_dialogue = false;
  for (char **argument = arguments + 1; *argument; argument++) {
    PUSH(command, *argument);
    is_dialogue = is_dialogue || text_equal(*argument, "-in");
  }
  if (is_dialogue)
    PUSH(command, text_format("-memory:%.*s", (int)(space - setting), setting));
  PUSH(command, NULL);
  (void)unsetenv(RELAY_SETTING);
  if (!is_dialogue) // Dafny asks for the version
    become(command);
  relay(start(command));
}
