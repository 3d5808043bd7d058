#include "system/folders.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>

bool files_unpack(const char *packed, const char *directory) {
  for (const char *at = packed; *at;) {
    const char *text = strchr(at, '\n') + 1, *end = strchrnul(text, '\f');
    const char *path = path_join(directory, text_slice(at + 1, (size_t)(text - at) - 2));
    if (!directory_make(path_directory(path)) || !file_write(path, text, (size_t)(end - text), 0666))
      return false;
    at = end;
  }
  return true;
}

bool file_is_same(const char *a, const char *b) {
  struct stat first, second;
  return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

bool directory_list(const char *path, Strings *names) {
  DIR *directory = opendir(path);
  if (!directory)
    return false;
  for (const struct dirent *entry; (entry = readdir(directory));)
    if (!text_equal(entry->d_name, ".") && !text_equal(entry->d_name, ".."))
      PUSH(*names, text_slice(entry->d_name, strlen(entry->d_name)));
  return closedir(directory) == 0;
}
