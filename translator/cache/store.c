// An entry is one file, NAME.KEY, written atomically: its data, and then a seal that is a digest of the key,
// the name and the data. An executable runs with the seal in place. Its time says when it was last used.
#include "cache/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "support/digest.h"
#include "support/pool.h"
#include "support/report.h"
#include "system/folders.h"

enum { GRACE_SECONDS = 60 }; // an entry used this recently may be about to run, so it stays

typedef struct {
  const char *path;
  struct stat status;
} StoredFile;

static void add_sources(Digest *digest, SourceList sources) {
  digest_add(digest, &sources.count, sizeof sources.count);
  EACH (const Source, source, sources) {
    digest_add_text(digest, path_name(source->path));
    digest_add(digest, source->text, source->length);
  }
}

// A tool's file stands for its version: asking the tool would take longer than starting a cached program.
static void add_identity(Digest *digest, const char *path) {
  struct stat file = {0};
  (void)stat(path, &file);
  digest_add_text(digest, text_format("%s %lu %ld %ld.%ld %ld.%ld", path, file.st_ino, file.st_size,
                                      file.st_mtim.tv_sec, file.st_mtim.tv_nsec, file.st_ctim.tv_sec,
                                      file.st_ctim.tv_nsec));
}

bool cache_open(Cache *cache, const Toolchain *toolchain, const Program *program, const Source *solution) {
  // It holds the user's programs, so it is private.
  if (directory_make(path_directory(cache->folder)))
    (void)mkdir(cache->folder, 0700);
  if (!directory_make(cache->folder) || access(cache->folder, W_OK | X_OK) != 0) {
    report_error("cannot use %s as the cache: %s\nSet DJINN_CACHE to a folder that you can write to.",
                 cache->folder, strerror(errno));
    return false;
  }
  Digest digest = digest_start();
  add_identity(&digest, "/proc/self/exe");
  add_identity(&digest, toolchain->runtime_archive);
  add_identity(&digest, toolchain->dafny);
  add_identity(&digest, toolchain->z3);
  add_identity(&digest, toolchain->dotnet);
  add_identity(&digest, path_join(path_directory(path_resolved(toolchain->dotnet)), "sdk"));
  add_sources(&digest, program->sources);
  add_sources(&digest, program->ambient);
  add_sources(&digest, (SourceList){&solution, solution != NULL, 0});
  cache->key = digest_finish(&digest);
  return true;
}

static const char *entry_path(const Cache *cache, const char *name) {
  return text_format("%s/%s.%s", cache->folder, name, cache->key);
}

static const char *seal_of(const CacheEntry *entry) {
  Digest digest = digest_start();
  digest_add_text(&digest, path_name(entry->path));
  digest_add(&digest, entry->data, entry->length);
  return digest_finish(&digest);
}

// Anyone can compute a seal, so an entry that another user could have written is not believed.
static bool is_private_file(const char *path) {
  struct stat status;
  return lstat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_uid == geteuid() &&
         !(status.st_mode & (S_IWGRP | S_IWOTH));
}

CacheEntry cache_find(const Cache *cache, const char *name) {
  CacheEntry entry = {.path = entry_path(cache, name)};
  size_t size = 0;
  char *data = is_private_file(entry.path) ? file_read(entry.path, &size) : NULL;
  if (!data || size < DIGEST_LENGTH)
    return entry;
  entry.data = data;
  entry.length = size - DIGEST_LENGTH;
  if (memcmp(data + entry.length, seal_of(&entry), DIGEST_LENGTH) != 0)
    return (CacheEntry){.path = entry.path};
  data[entry.length] = '\0';
  (void)utimensat(AT_FDCWD, entry.path, NULL, 0);
  return entry;
}

// The folder may have been chosen carelessly, so only what djinnc wrote is ever removed from it.
static bool is_ours(const char *name) {
  const char *dot = strrchr(name, '.');
  return text_starts_with(name, FILE_TEMPORARY_PREFIX) ||
         (dot && strlen(dot + 1) == DIGEST_LENGTH && strspn(dot + 1, "0123456789abcdef") == DIGEST_LENGTH);
}

static int compare_newest_first(const void *a, const void *b) {
  time_t first = (*(StoredFile *const *)a)->status.st_mtime,
         second = (*(StoredFile *const *)b)->status.st_mtime;
  return (first < second) - (first > second);
}

static void remove_least_used(const Cache *cache) {
  Strings names = {0};
  LIST_OF(StoredFile) files = {0};
  (void)directory_list(cache->folder, &names);
  EACH (const char, name, names) {
    StoredFile *file = MAKE(StoredFile, .path = path_join(cache->folder, name));
    if (is_ours(name) && lstat(file->path, &file->status) == 0)
      PUSH(files, file);
  }
  if (files.count)
    qsort(files.items, files.count, sizeof *files.items, compare_newest_first);
  long long room = cache->limit;
  EACH (StoredFile, file, files) {
    room -= file->status.st_size;
    if (room < 0 && time(NULL) - file->status.st_mtime > GRACE_SECONDS)
      (void)unlink(file->path);
  }
}

CacheEntry cache_store(const Cache *cache, const char *name, const char *data, size_t length) {
  CacheEntry entry = {.path = entry_path(cache, name), .data = data, .length = length};
  char *sealed = memcpy(pool_alloc(length + DIGEST_LENGTH), data, length);
  memcpy(sealed + length, seal_of(&entry), DIGEST_LENGTH);
  if (!file_write(entry.path, sealed, length + DIGEST_LENGTH, 0700))
    return (CacheEntry){.path = entry.path};
  remove_least_used(cache);
  return entry;
}
