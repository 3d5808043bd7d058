#include "system/relay.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/files.h"
#include "system/commands.h"

// In Dafny's environment only: the cap, a space, and the path of Z3.
#define RELAY_SETTING "DJINN_RELAYED_SOLVER"

void solvers_relay(Prover *prover, Solvers solvers) {
  // By way of /proc, djinnc is found even if its file has been replaced since it started.
  prover->relay = text_format("%s/exe", path_resolved("/proc/self"));
  prover->cores = solvers.count;
  PUSH(prover->environment, text_format(RELAY_SETTING "=%ld %s", solvers.megabytes, prover->toolchain->z3));
}

// Boogie follows each request with this one, and reads until it is answered.
#define PING "(get-info :name)"
#define PONG "(:name "

enum { Z3_OUT_OF_MEMORY = 101, CANNOT_RUN = 127, CHUNK = 1 << 14 };

typedef struct {
  Process process;
  Buffer unsent, said, complaints;
  const char *ending; // once it has ended, the answer to `(get-info :reason-unknown)`
} Z3;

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
    processes_stop();
  ProcessResult result = process_wait(&z3->process);
  bool ran_out = has_told || result.status == Z3_OUT_OF_MEMORY || result.signal == SIGKILL;
  if (!ran_out)
    pass_on(&z3->complaints, stderr);
  z3->ending = text_format("(:reason-unknown \"%s\")\n",
                           ran_out ? "memout" : text_format("the solver %s", process_describe(&result)));
}

// Sends all that is unsent, and listens meanwhile, so that neither side waits for the other.
static void exchange(Z3 *z3, bool awaits_pong) {
  while (!z3->ending && (z3->unsent.length || (awaits_pong && !has_pong(&z3->said)))) {
    struct pollfd ends[] = {{.fd = z3->unsent.length ? z3->process.input : -1, .events = POLLOUT},
                            {.fd = z3->process.output, .events = POLLIN},
                            {.fd = z3->process.errors, .events = POLLIN}};
    if (poll(ends, sizeof ends / sizeof *ends, -1) <= 0)
      continue;
    if (ends[0].revents)
      give(&z3->process.input, &z3->unsent);
    if (ends[1].revents)
      process_read(&z3->process.output, &z3->said);
    if (ends[2].revents)
      process_read(&z3->process.errors, &z3->complaints);
    if ((z3->process.output < 0 && z3->process.errors < 0) || tells_of_memory(&z3->said) ||
        tells_of_memory(&z3->complaints))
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

static _Noreturn void relay(const Command *command) {
  Z3 z3 = {.process = process_start(command)};
  (void)signal(SIGPIPE, SIG_IGN);
  (void)fcntl(z3.process.input, F_SETFL, O_NONBLOCK);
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
  processes_stop();
  _exit(0);
}

void solver_relay_if_asked(char **arguments) {
  const char *setting = getenv(RELAY_SETTING), *space = setting ? strchr(setting, ' ') : NULL;
  if (!space)
    return;
  Command command = {0};
  PUSH(command.arguments, text_format("%s", space + 1));
  for (char **argument = arguments + 1; *argument; argument++)
    PUSH(command.arguments, *argument);
  command.is_dialogue = strings_contain(command.arguments, "-in");
  PUSH(command.arguments,
       command.is_dialogue ? text_format("-memory:%.*s", (int)(space - setting), setting) : NULL);
  (void)unsetenv(RELAY_SETTING);
  if (command.is_dialogue)
    relay(&command);
  // Dafny only asks for the version.
  (void)execv(command.arguments.items[0], (char *const *)command.arguments.items);
  (void)fprintf(stderr, "cannot run %s: %s\n", command.arguments.items[0], strerror(errno));
  _exit(CANNOT_RUN);
}
