#include "support/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdalign.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/pool.h"

static void close_keeping_errno(int descriptor) {
  int reason = errno;
  (void)close(descriptor);
  errno = reason;
}

char *file_read(const char *path, size_t *length) {
  int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return NULL;
  // The size is only a guess: pipes have none, and files grow.
  struct stat status;
  size_t capacity = (fstat(descriptor, &status) == 0 ? (size_t)status.st_size : 0) + 256, used = 0;
  char *data = pool_alloc(capacity + 1);
  ssize_t count;
  while ((count = read(descriptor, data + used, capacity - used)) != 0) {
    if (count < 0 && errno != EINTR)
      break;
    used += count > 0 ? (size_t)count : 0;
    if (used == capacity) {
      capacity *= 2;
      data = memcpy(pool_alloc(capacity + 1), data, used);
    }
  }
  close_keeping_errno(descriptor);
  if (length)
    *length = used;
  return count == 0 ? data : NULL;
}

char *file_read_regular(const char *path, int most_mebibytes, size_t *length, const char **problem) {
  struct stat status;
  char *data = NULL;
  bool exists = stat(path, &status) == 0;
  if (exists && !S_ISREG(status.st_mode))
    *problem = S_ISDIR(status.st_mode) ? "it is a directory, not a regular file" : "it is not a regular file";
  else if (exists && status.st_size > (off_t)most_mebibytes << 20)
    *problem = text_format("it is too large: the limit is %d MiB", most_mebibytes);
  else
    *problem = (data = file_read(path, length)) ? NULL : strerror(errno);
  return data;
}

static bool write_all(int descriptor, const char *data, size_t length) {
  for (size_t done = 0; done < length;) {
    ssize_t count = write(descriptor, data + done, length - done);
    if (count < 0 && errno != EINTR)
      return false;
    done += count > 0 ? (size_t)count : 0;
  }
  return true;
}

bool file_write(const char *path, const void *data, size_t length, mode_t mode) {
  const char *temporary;
  int descriptor;
  unsigned attempt = 0;
  do {
    temporary = text_format("%s/" FILE_TEMPORARY_PREFIX "%d-%u", path_directory(path), getpid(), attempt++);
    descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
  } while (descriptor < 0 && errno == EEXIST);
  if (descriptor < 0)
    return false;

  if (!write_all(descriptor, data, length))
    close_keeping_errno(descriptor);
  else if (close(descriptor) == 0 && rename(temporary, path) == 0)
    return true;
  int reason = errno;
  (void)unlink(temporary);
  errno = reason;
  return false;
}

bool file_write_text(const char *path, const char *text) {
  return file_write(path, text, strlen(text), 0666);
}

bool file_exists(const char *path) {
  return access(path, F_OK) == 0;
}

bool directory_make(const char *path) {
  struct stat status;
  if (stat(path, &status) == 0) {
    errno = ENOTDIR;
    return S_ISDIR(status.st_mode);
  }
  const char *parent = path_directory(path);
  if (errno != ENOENT || text_equal(parent, path) || !directory_make(parent))
    return false;
  return mkdir(path, 0777) == 0 || (errno == EEXIST && file_exists(path));
}

static bool is_dot_or_dot_dot(const char *name) {
  return text_equal(name, ".") || text_equal(name, "..");
}

// Uses getdents64 because readdir allocates, which a signal handler must not do.
static bool remove_at(int parent, const char *name) {
  if (unlinkat(parent, name, 0) == 0 || errno == ENOENT)
    return true;
  if (errno != EISDIR)
    return false;
  int directory = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  if (directory < 0)
    return errno == ENOENT;
  alignas(struct dirent64) char entries[2048];
  for (ssize_t size; (size = getdents64(directory, entries, sizeof entries)) > 0;)
    for (ssize_t at = 0; at < size;) {
      const struct dirent64 *entry = (const struct dirent64 *)(entries + at);
      if (!is_dot_or_dot_dot(entry->d_name))
        (void)remove_at(directory, entry->d_name);
      at += entry->d_reclen;
    }
  (void)close(directory);
  return unlinkat(parent, name, AT_REMOVEDIR) == 0 || errno == ENOENT;
}

bool tree_remove(const char *path) {
  return remove_at(AT_FDCWD, path);
}

const char *path_join(const char *directory, const char *name) {
  if (name[0] == '/')
    return name;
  return text_format("%s%s%s", directory, text_ends_with(directory, "/") ? "" : "/", name);
}

const char *path_directory(const char *path) {
  size_t end = strlen(path);
  while (end > 1 && path[end - 1] == '/')
    end--;
  while (end > 0 && path[end - 1] != '/')
    end--;
  while (end > 1 && path[end - 1] == '/')
    end--;
  return end ? text_slice(path, end) : ".";
}

const char *path_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

const char *path_absolute(const char *path) {
  char directory[PATH_MAX];
  return path[0] != '/' && getcwd(directory, sizeof directory) ? path_join(directory, path) : path;
}

const char *path_resolved(const char *path) {
  char target[PATH_MAX];
  return realpath(path, target) ? text_format("%s", target) : path;
}
