#include "runtime/core/ending.h"

#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "runtime/core/descriptor.h"
#include "runtime/core/errors.h"

enum { PATIENCE_SECONDS = 3 };

static EndingSteps steps;

static struct {
  int error;
  char destination[PATH_MAX];
} first_loss;

static volatile sig_atomic_t fatal_signal, is_success_forbidden;
static volatile sig_atomic_t hold_count, held_signal;

void ending_set_steps(EndingSteps given) {
  steps = given;
}

// ---- Holding signals

void ending_hold_signals(void) {
  hold_count++;
  atomic_signal_fence(memory_order_seq_cst);
}

void ending_release_signals(void) {
  atomic_signal_fence(memory_order_seq_cst);
  if (--hold_count == 0 && held_signal) {
    ending_by_signal(held_signal);
  }
}

void ending_by_signal_unless_held(int signal) {
  if (hold_count == 0) {
    ending_by_signal(signal);
  } else if (!held_signal) {
    held_signal = signal;
  }
}

// ---- Losses and messages

// Appends as much as fits.
static void append(char *line, size_t capacity, const char *text) {
  size_t length = strlen(line);
  size_t added = strnlen(text, capacity - length - 1);
  memcpy(line + length, text, added);
  line[length + added] = '\0';
}

void ending_note_lost_output(const char *destination, int error) {
  ending_hold_signals();
  // A broken pipe goes unmentioned, so it must not hide a failure that deserves a message.
  if (!first_loss.error || (first_loss.error == EPIPE && error != EPIPE)) {
    first_loss.error = error;
    first_loss.destination[0] = '\0';
    append(first_loss.destination, sizeof first_loss.destination, destination);
  }
  ending_release_signals();
}

void ending_report(const char *problem, const char *subject, const char *detail) {
  char line[PATH_MAX + 1024] = "";
  const char *parts[] = {program_invocation_short_name, ": ", problem, subject, detail ? ": " : "",
                         detail ? detail : ""};
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
    append(line, sizeof line - 1, parts[i]);
  }
  append(line, sizeof line, "\n");
  if (steps.note_message) {
    steps.note_message(line);
  }
  descriptor_write_all(STDERR_FILENO, (Bytes){(const uint8_t *)line, strlen(line)});
}

void ending_report_loss(const char *destination, int error) {
  ending_report("cannot write to ", destination, djinn_error_message(error));
}

void ending_forbid_success(void) {
  is_success_forbidden = true;
}

// ---- The ways out

// Gives whether any loss was reported.
static bool deliver_and_report(void) {
  // The ending may have come in the middle of a change that has not yet begun to show.
  hold_count = 1;
  ending_release_signals();
  return steps.deliver_output && steps.deliver_output();
}

static void note_end(int status, int signal) {
  if (steps.note_end) {
    steps.note_end(status, signal);
  }
}

static _Noreturn void end_with(int status) {
  note_end(status, 0);
  _exit(status);
}

static _Noreturn void die_of(int signal) {
  note_end(0, signal);
  sigaction(signal, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, signal);
  pthread_sigmask(SIG_UNBLOCK, &only, NULL);
  (void)raise(signal);
  _exit(128 + signal); // the first process of a container is immune to its own signals
}

static _Noreturn void end_for_loss(bool has_reported) {
  if (first_loss.error == EPIPE) {
    die_of(SIGPIPE);
  }
  if (!has_reported) {
    ending_report_loss(first_loss.destination, first_loss.error);
  }
  end_with(STATUS_IO_FAILED);
}

void ending_exit(int status) {
  bool has_reported = deliver_and_report();
  if (status == 0 && first_loss.error) {
    end_for_loss(has_reported);
  }
  note_end(status, 0);
  exit(status == 0 && is_success_forbidden ? STATUS_IO_FAILED : status);
}

void ending_after_lost_output(void) {
  end_for_loss(deliver_and_report());
}

void ending_fail_for(int status, const char *problem, const char *subject, const char *detail) {
  deliver_and_report();
  ending_report(problem, subject, detail);
  end_with(status);
}

void ending_fail(int status, const char *problem, const char *detail) {
  ending_fail_for(status, problem, "", detail);
}

void ending_by_crash(int signal, const char *culprit) {
  deliver_and_report();
  char problem[256] = "the extern `";
  append(problem, sizeof problem, culprit);
  ending_report(problem, "` crashed", sigdescr_np(signal));
  ending_by_signal(signal);
}

void djinn_out_of_memory(void) {
  ending_fail(STATUS_ABORTED, "out of memory", NULL);
}

void djinn_internal_error(const char *description) {
  ending_fail(STATUS_ABORTED, "the program cannot go on", description);
}

void ending_note_progress(void) {
  if (fatal_signal) {
    alarm(PATIENCE_SECONDS);
  }
}

static void on_patience_lost(int signal) {
  (void)signal;
  die_of(fatal_signal);
}

void ending_by_signal(int signal) {
  // A second signal must not cut this short: timeout(1), for one, always sends two.
  sigset_t blocked;
  sigfillset(&blocked);
  pthread_sigmask(SIG_SETMASK, &blocked, NULL);
  fatal_signal = signal;
  held_signal = 0;
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_patience_lost}, NULL);
  alarm(PATIENCE_SECONDS);
  sigdelset(&blocked, SIGALRM);
  pthread_sigmask(SIG_SETMASK, &blocked, NULL);
  deliver_and_report();
  die_of(signal);
}
