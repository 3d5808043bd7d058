#include "runtime/core/ending.h"

#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "runtime/core/signals.h"
#include "runtime/journal/journal.h"
#include "runtime/journal/record.h"
#include "runtime/program/program.h"
#include "runtime/streams/linger.h"
#include "runtime/streams/output.h"

enum { PATIENCE_SECONDS = 3, POLLED_AT_ONCE = 64, POLL_MS = 20 };

static struct {
  int error;
  char destination[PATH_MAX];
} first_loss;

static volatile sig_atomic_t fatal_signal, has_lost_recording;

const char *djinn_error_message(int error) {
  if (error == ERROR_TRUNCATED) {
    return "the input ended too soon";
  }
  if (error == ERROR_NO_HOST) {
    return "no such host";
  }
  if (error == ERROR_CLOSED) {
    return "it is closed";
  }
  const char *message = strerrordesc_np(error);
  return message ? message : "unknown error";
}

// Appends as much as fits.
static void append(char *line, size_t capacity, const char *text) {
  size_t length = strlen(line);
  size_t added = strnlen(text, capacity - length - 1);
  memcpy(line + length, text, added);
  line[length + added] = '\0';
}

void ending_note_lost_output(const char *destination, int error) {
  signals_hold();
  // A broken pipe goes unmentioned, so it must not hide a failure that deserves a message.
  if (!first_loss.error || (first_loss.error == EPIPE && error != EPIPE)) {
    first_loss.error = error;
    first_loss.destination[0] = '\0';
    append(first_loss.destination, sizeof first_loss.destination, destination);
  }
  signals_release();
}

// Writes "program: PROBLEMSUBJECT: DETAIL" straight to standard error, whose queue must be empty.
static void report(const char *problem, const char *subject, const char *detail) {
  char line[PATH_MAX + 1024] = "";
  const char *parts[] = {program_invocation_short_name, ": ", problem, subject, detail ? ": " : "",
                         detail ? detail : ""};
  for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
    append(line, sizeof line - 1, parts[i]);
  }
  append(line, sizeof line, "\n");
  record_message(line);
  descriptor_write_all(STDERR_FILENO, (Bytes){(const uint8_t *)line, strlen(line)});
}

void ending_note_lost_recording(const char *path, int error) {
  has_lost_recording = true;
  report("the recording stops here, as nothing more can be written to ", path, djinn_error_message(error));
}

static void report_loss(const char *destination, int error) {
  report("cannot write to ", destination, djinn_error_message(error));
}

// Serves all streams side by side, since one reader may be waiting for another. A connection is given up once
// none has taken anything for a while. Gives whether any was.
static bool deliver_output(void) {
  for (int64_t deadline = loop_after_ms(PEER_PATIENCE_MS);;) {
    struct pollfd stalled[POLLED_AT_ONCE];
    nfds_t stalled_count = 0;
    bool only_peers_remain = true;
    bool any_lingers = false;
    for (size_t i = 0; i < stream_count(); i++) {
      Stream *stream = stream_at(i);
      bool has_sent = output_send_last(stream);
      deadline = has_sent ? loop_after_ms(PEER_PATIENCE_MS) : deadline;
      if (has_sent && fatal_signal) {
        alarm(PATIENCE_SECONDS);
      }
      if (queue_length(&stream->output.queue) == 0) {
        any_lingers = any_lingers || (stream_is_socket(stream) && stream->descriptor.number >= 0);
        continue;
      }
      only_peers_remain = only_peers_remain && stream_is_socket(stream);
      if (stalled_count < POLLED_AT_ONCE) {
        stalled[stalled_count++] = (struct pollfd){.fd = stream->descriptor.number, .events = POLLOUT};
      }
    }
    if ((stalled_count == 0 && !any_lingers) || (only_peers_remain && loop_now_ns() >= deadline)) {
      return stalled_count > 0;
    }
    poll(stalled, stalled_count, POLL_MS);
  }
}

// Reports the failures that the program never heard of, and gives whether there were any.
static bool deliver_and_report(void) {
  signals_release_all();
  if (deliver_output()) {
    report("gave up on connections that were taking no output", "", NULL);
  }
  bool has_reported = false;
  for (size_t i = 0; i < stream_count(); i++) {
    Stream *stream = stream_at(i);
    Output *output = &stream->output;
    if (output->failure && output->failure != EPIPE && !output->failure_was_told &&
        !stream_is_socket(stream)) {
      output->failure_was_told = true;
      report_loss(stream->name, output->failure);
      has_reported = true;
    }
  }
  return has_reported;
}

static _Noreturn void end_with(int status) {
  journal_end(status, 0);
  _exit(status);
}

static _Noreturn void die_of(int signal) {
  journal_end(0, signal);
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
    report_loss(first_loss.destination, first_loss.error);
  }
  end_with(STATUS_IO_FAILED);
}

void ending_exit(int status) {
  bool has_reported = deliver_and_report();
  if (status == 0 && first_loss.error) {
    end_for_loss(has_reported);
  }
  journal_end(status, 0);
  exit(status == 0 && has_lost_recording ? STATUS_IO_FAILED : status);
}

void ending_after_lost_output(void) {
  end_for_loss(deliver_and_report());
}

void ending_fail_for(int status, const char *problem, const char *subject, const char *detail) {
  deliver_and_report();
  report(problem, subject, detail);
  end_with(status);
}

void ending_fail(int status, const char *problem, const char *detail) {
  ending_fail_for(status, problem, "", detail);
}

void ending_by_crash(int signal, const char *culprit) {
  deliver_and_report();
  char problem[256] = "the extern `";
  append(problem, sizeof problem, culprit);
  report(problem, "` crashed", sigdescr_np(signal));
  ending_by_signal(signal);
}

void djinn_out_of_memory(void) {
  ending_fail(STATUS_ABORTED, "out of memory", NULL);
}

void djinn_internal_error(const char *description) {
  ending_fail(STATUS_ABORTED, "the program cannot go on", description);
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
  signals_forget();
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_patience_lost}, NULL);
  alarm(PATIENCE_SECONDS);
  sigdelset(&blocked, SIGALRM);
  pthread_sigmask(SIG_SETMASK, &blocked, NULL);
  deliver_and_report();
  die_of(signal);
}
