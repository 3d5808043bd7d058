// Names in the file system.
#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/bindings.h"
#include "runtime/core/answers.h"
#include "runtime/core/memory.h"
#include "runtime/core/unicode.h"

Outcome io_rename(Text path, Text new_path, Answer *answer) {
  (void)answer;
  char name[PATH_MAX];
  char new_name[PATH_MAX];
  Outcome outcome = unicode_to_c_string(path, name, sizeof name);
  if (outcome == READY) {
    outcome = unicode_to_c_string(new_path, new_name, sizeof new_name);
  }
  return outcome == READY && rename(name, new_name) != 0 ? errno : outcome;
}

Outcome io_remove(Text path, Answer *answer) {
  (void)answer;
  char name[PATH_MAX];
  Outcome outcome = unicode_to_c_string(path, name, sizeof name);
  return outcome == READY && remove(name) != 0 ? errno : outcome;
}

Outcome io_make_dir(Text path, Answer *answer) {
  (void)answer;
  char name[PATH_MAX];
  Outcome outcome = unicode_to_c_string(path, name, sizeof name);
  return outcome == READY && mkdir(name, 0777) != 0 ? errno : outcome;
}

static int is_listed(const struct dirent *entry) {
  const char *name = entry->d_name;
  return name[0] != '\0' && !strchr(name, '/') && strcmp(name, ".") != 0 && strcmp(name, "..") != 0;
}

// The names are sorted once they are decoded, since U+FFFD does not sort as the bytes that it stands for.
static int compare_texts(const void *left, const void *right) {
  const Text *a = left;
  const Text *b = right;
  for (size_t i = 0; i < a->count && i < b->count; i++) {
    if (a->items[i] != b->items[i]) {
      return a->items[i] < b->items[i] ? -1 : 1;
    }
  }
  return (a->count > b->count) - (a->count < b->count);
}

Outcome io_list_dir(Text path, Answer *answer) {
  char name[PATH_MAX];
  Outcome outcome = unicode_to_c_string(path, name, sizeof name);
  if (outcome != READY) {
    return outcome;
  }
  struct dirent **entries = NULL;
  int found = scandir(name, &entries, is_listed, NULL);
  if (found < 0) {
    return errno;
  }
  size_t count = (size_t)found;
  char **names = memory_resize(NULL, count, sizeof *names);
  for (size_t i = 0; i < count; i++) {
    names[i] = entries[i]->d_name;
  }
  qsort(answer_texts(answer, names, count), count, sizeof(Text), compare_texts);
  for (size_t i = 0; i < count; i++) {
    free(entries[i]);
  }
  free(entries);
  free(names);
  return READY;
}
