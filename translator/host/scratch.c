// A scratch folder's owner holds a lock on it, so a folder that can be locked has been abandoned.
#include "host/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

#include "host/progress.h"
#include "support/process.h"
#include "system/folders.h"

#define PREFIX "djinnc-scratch-"

static char folder[PATH_MAX];
static volatile sig_atomic_t lock = -1;

static int open_folder(const char *path) {
  return open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
}

static void remove_abandoned(const char *parent) {
  Strings names = {0};
  (void)directory_list(parent, &names);
  EACH (const char, name, names) {
    const char *path = path_join(parent, name);
    int descriptor = text_starts_with(name, PREFIX) ? open_folder(path) : -1;
    if (descriptor < 0)
      continue;
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0)
      (void)tree_remove(path);
    (void)close(descriptor);
  }
}

const char *scratch_open(const char *parent) {
  remove_abandoned(parent);
  for (;;) {
    char *path = text_format("%s/" PREFIX "XXXXXX", parent);
    if (!mkdtemp(path))
      return NULL;
    int descriptor = open_folder(path);
    if (descriptor >= 0) {
      (void)flock(descriptor, LOCK_EX); // where the file system has no locks, nobody sweeps either
      if (realpath(path, folder)) {
        lock = descriptor;
        return text_format("%s", folder);
      }
      (void)close(descriptor);
    }
    // Another djinnc may have swept the folder away before it was locked.
    if (errno != ENOENT)
      return NULL;
  }
}

void scratch_close(void) {
  if (lock < 0)
    return;
  // The processes of a group that was just killed may still be adding files.
  for (int attempt = 0; !tree_remove(folder) && attempt < 20; attempt++)
    (void)nanosleep(&(struct timespec){.tv_nsec = 10L * 1000 * 1000}, NULL);
  (void)close(lock);
  lock = -1;
}

static const char *volatile farewell;

void scratch_set_farewell(const char *text) {
  farewell = text;
}

static void end_by_signal(int number) {
  processes_stop();
  progress_clear();
  if (farewell && write(STDERR_FILENO, farewell, strlen(farewell)) < 0)
    farewell = NULL;
  scratch_close();
  (void)signal(number, SIG_DFL);
  (void)raise(number);
}

void scratch_watch_signals(void) {
  static const int fatal[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGALRM, SIGXCPU, SIGXFSZ};
  struct sigaction action = {.sa_handler = end_by_signal}, inherited;
  (void)sigfillset(&action.sa_mask);
  // A signal that the caller ignores, as nohup does, stays ignored.
  for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
    if (sigaction(fatal[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
      (void)sigaction(fatal[i], &action, NULL);
  (void)atexit(scratch_close);
}
