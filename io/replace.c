#include "io/replace.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "runtime/core/descriptor.h"
#include "runtime/core/ending.h"
#include "runtime/loop/loop.h"

enum { MOST_LINKS = 40 };

// A path, and where its last part starts.
typedef struct {
  char text[PATH_MAX];
  size_t name_at;
} Path;

static Outcome set_name(Path *path, const char *name) {
  size_t at = name[0] == '/' ? 0 : path->name_at;
  size_t size = strlen(name) + 1;
  if (at + size > sizeof path->text) {
    return ENAMETOOLONG;
  }
  memcpy(path->text + at, name, size);
  const char *slash = strrchr(path->text, '/');
  path->name_at = slash ? (size_t)(slash - path->text) + 1 : 0;
  return READY;
}

// Unlike realpath, this also follows a link to a file that does not exist yet.
static Outcome follow_links(Path *path) {
  for (int i = 0; i < MOST_LINKS; i++) {
    char target[PATH_MAX + 1] = "";
    if (readlink(path->text, target, PATH_MAX) < 0) {
      return READY;
    }
    Outcome outcome = set_name(path, target);
    if (outcome != READY) {
      return outcome;
    }
  }
  return ELOOP;
}

static Outcome create_temporary(Path *path, mode_t mode, Descriptor *file) {
  for (;;) {
    char name[64];
    (void)snprintf(name, sizeof name, ".djinn-%ld-%lld", (long)getpid(), (long long)loop_now_ns());
    Outcome outcome = set_name(path, name);
    if (outcome != READY) {
      return outcome;
    }
    *file = (Descriptor){open(path->text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode), ACCESS_DIRECT};
    if (file->number >= 0) {
      return READY;
    }
    if (errno != EEXIST && errno != EINTR) {
      return errno;
    }
  }
}

// Some file systems have no owners or modes, and only root may give a file away.
static void copy_permissions(int file, const struct stat *old) {
  mode_t mode = old->st_mode & 0777;
  if (fchown(file, old->st_uid, old->st_gid) != 0 && fchown(file, (uid_t)-1, old->st_gid) != 0) {
    mode = (mode & ~(mode_t)S_IRWXG) | (mode & S_IRWXO) << 3; // another group gets what everyone does
  }
  (void)fchmod(file, mode);
}

// EINVAL is from a file system that has no notion of it.
static Outcome make_durable(int descriptor) {
  return TEMP_FAILURE_RETRY(fsync(descriptor)) == 0 || errno == EINVAL ? READY : errno;
}

static Outcome fill_and_close(Descriptor *file, Bytes data) {
  Outcome outcome = READY;
  for (size_t at = 0, written = 0; outcome == READY && at < data.count; at += written) {
    outcome = descriptor_write(file, (Bytes){data.items + at, data.count - at}, &written);
  }
  if (outcome == READY) {
    outcome = make_durable(file->number);
  }
  Outcome closing = descriptor_close(file);
  return outcome != READY ? outcome : closing;
}

static Outcome sync_directory(Path path) {
  path.text[path.name_at] = '\0';
  int directory = open(path.name_at > 0 ? path.text : ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (directory < 0) {
    return errno == EACCES ? READY : errno; // a directory may allow writing but not reading
  }
  Outcome outcome = make_durable(directory);
  close(directory);
  return outcome;
}

static Outcome replace(const char *name, const Path *path, const struct stat *old, Bytes data) {
  Path temporary = *path;
  Descriptor file;
  Outcome outcome = create_temporary(&temporary, old ? 0600 : 0666, &file);
  if (outcome != READY) {
    return outcome;
  }
  if (old) {
    copy_permissions(file.number, old);
  }
  outcome = fill_and_close(&file, data);
  if (outcome != READY) {
    ending_note_lost_output(name, outcome);
  } else if (rename(temporary.text, path->text) != 0) {
    outcome = errno;
  } else {
    return sync_directory(*path);
  }
  unlink(temporary.text);
  return outcome;
}

Outcome replace_file(const char *name, const struct stat *old, Bytes data) {
  // Renaming needs no permission on the file itself, and would override its being read-only.
  if (old && faccessat(AT_FDCWD, name, W_OK, AT_EACCESS) != 0) {
    return errno;
  }
  Path path = {0};
  Outcome outcome = set_name(&path, name);
  if (outcome == READY) {
    outcome = follow_links(&path);
  }
  if (outcome == READY) {
    ending_hold_signals(); // so that the temporary file is not left behind
    outcome = replace(name, &path, old, data);
    ending_release_signals();
  }
  return outcome;
}
