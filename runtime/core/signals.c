#include "runtime/core/signals.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "runtime/core/ending.h"
#include "runtime/core/stack.h"

static const int requests[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU};
static const int crashes[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT};

static pthread_t program_thread;

static volatile sig_atomic_t is_awaited, awaiting_doorbell, has_come[NSIG];
static const char *volatile crashed_extern;
_Thread_local const char *volatile signals_culprit;

static void on_request(int signal) {
  if (!pthread_equal(pthread_self(), program_thread)) {
    pthread_kill(program_thread, signal);
  } else if (is_awaited && (signal == SIGTERM || signal == SIGINT || signal == SIGHUP)) {
    int error = errno;
    has_come[signal] = true;
    (void)eventfd_write(awaiting_doorbell, 1);
    errno = error;
  } else {
    ending_by_signal_unless_held(signal);
  }
}

static void on_crash(int signal, siginfo_t *details, void *context) {
  (void)context;
  crashed_extern = signals_culprit ? signals_culprit : crashed_extern;
  if (!pthread_equal(pthread_self(), program_thread)) {
    on_request(signal);
    for (;;) {
      pause(); // to return would repeat the fault
    }
  }
  if (crashed_extern) {
    ending_by_crash(signal, crashed_extern);
  }
  if (signal == SIGSEGV && details->si_code > 0 && stack_is_overflow(details->si_addr)) {
    stack_overflow();
  }
  ending_by_signal(signal);
}

void signals_start(void) {
  program_thread = pthread_self();
  static char spare_stack[256 * 1024];
  sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, NULL);

  // A write then fails with EPIPE or EFBIG, and the other streams are still delivered.
  sigaction(SIGPIPE, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
  sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);

  // Without SA_RESTART, so that a write that blocks on a stopped terminal comes back to its release.
  struct sigaction request = {.sa_handler = on_request, .sa_flags = SA_ONSTACK};
  for (size_t i = 0; i < sizeof requests / sizeof *requests; i++) {
    struct sigaction inherited;
    if (sigaction(requests[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN) { // as under nohup
      sigaction(requests[i], &request, NULL);
    }
  }
  struct sigaction crash = {.sa_sigaction = on_crash, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  for (size_t i = 0; i < sizeof crashes / sizeof *crashes; i++) {
    sigaction(crashes[i], &crash, NULL);
  }
}

void signals_start_worker(void) {
  enum { SPARE_STACK_SIZE = 64 * 1024 };
  static _Thread_local void *spare_stack; // lasts as long as the thread, which is for ever
  spare_stack = malloc(SPARE_STACK_SIZE);
  if (spare_stack) {
    sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = SPARE_STACK_SIZE}, NULL);
  }
  sigset_t blocked;
  sigemptyset(&blocked);
  for (size_t i = 0; i < sizeof requests / sizeof *requests; i++) {
    sigaddset(&blocked, requests[i]);
  }
  pthread_sigmask(SIG_BLOCK, &blocked, NULL);
}

int signals_take_or_await(int doorbell) {
  static const int by_urgency[] = {SIGTERM, SIGINT, SIGHUP};
  awaiting_doorbell = doorbell;
  is_awaited = true;
  for (size_t i = 0; i < sizeof by_urgency / sizeof *by_urgency; i++) {
    if (has_come[by_urgency[i]]) {
      has_come[by_urgency[i]] = false;
      is_awaited = false;
      return by_urgency[i];
    }
  }
  return 0;
}
