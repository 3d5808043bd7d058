#include "host/progress.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"

static const char *activity, *count;
static struct timespec started;
static volatile sig_atomic_t is_showing;

// A job in the background must not draw over the shell's prompt.
static bool owns_terminal(void) {
  const char *terminal = getenv("TERM");
  if (!isatty(STDERR_FILENO) || (terminal && text_equal(terminal, "dumb")))
    return false;
  pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return foreground <= 0 || foreground == getpgrp();
}

// A line that wraps could not be erased.
static int fitting_length(const char *line) {
  struct winsize window;
  size_t room = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col ? window.ws_col - 1U : 79;
  size_t length = strlen(line);
  if (length > room)
    for (length = room; length && (line[length] & 0xC0) == 0x80;)
      length--;
  return (int)length;
}

void progress_show(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *text = text_vformat(format, arguments);
  va_end(arguments);
  for (char *at = text; *at; at++)
    if ((unsigned char)*at < ' ')
      *at = '?';
  activity = text;
  status_line = (StatusLine){progress_tick, progress_clear};
  count = "";
  (void)clock_gettime(CLOCK_MONOTONIC, &started);
  progress_tick();
}

static void progress_count(long done, long total) {
  count = text_format(" (%ld of %ld)", done, total);
  progress_tick();
}

void progress_tick(void) {
  if (!activity || !owns_terminal())
    return;
  struct timespec now;
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  long seconds = now.tv_sec - started.tv_sec - (now.tv_nsec < started.tv_nsec);
  const char *line = text_format("%s%s...%s", activity, count, seconds ? text_format(" %ld s", seconds) : "");
  is_showing = true;
  (void)fprintf(stderr, ERASE_LINE "%.*s", fitting_length(line), line);
}

void progress_clear(void) {
  if (is_showing && write(STDERR_FILENO, ERASE_LINE, strlen(ERASE_LINE)) >= 0)
    is_showing = false;
  activity = NULL;
}

void progress_follow_dafny(const Buffer *output) {
  static const char lead[] = "\"" DAFNY_PROGRESS_REMARK;
  const char *text = buffer_text(output), *line_end = memrchr(text, '\n', output->length);
  const char *previous = line_end ? memrchr(text, '\n', (size_t)(line_end - text)) : NULL;
  const char *found = previous ? strstr(previous, lead) : NULL;
  if (!found)
    return;
  char *slash;
  long done = strtol(found + strlen(lead), &slash, 10);
  if (*slash == '/')
    progress_count(done, strtol(slash + 1, NULL, 10));
}
