#include "host/environment.h"

#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/files.h"
#include "support/report.h"

const char *setting_text(const char *name) {
  const char *value = getenv(name);
  return value && *value ? value : NULL;
}

long long setting_number(const char *name, long long usual, long long least, long long most) {
  if (!setting_text(name))
    return usual;
  char *end;
  long long number = strtoll(setting_text(name), &end, 10);
  return !*end && least <= number && number <= most ? number : -1;
}

const char *home_folder(void) {
  if (setting_text("HOME"))
    return setting_text("HOME");
  const struct passwd *user = getpwuid(getuid());
  return user ? text_format("%s", user->pw_dir) : NULL;
}

const char *user_folder(const char *own, const char *xdg, const char *home_part) {
  if (setting_text(own))
    return path_absolute(setting_text(own));
  const char *base = setting_text(xdg);
  if (base && base[0] == '/')
    return path_join(base, "djinn");
  const char *home = home_folder();
  if (home)
    return path_absolute(text_format("%s/%s/djinn", home, home_part));
  report_error("there is no home folder: set HOME or %s", own);
  return NULL;
}

static bool is_program(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

const char *find_program(const char *name) {
  if (strchr(name, '/'))
    return is_program(name) ? path_absolute(name) : NULL;
  for (const char *rest = getenv("PATH"); rest && *rest;) {
    size_t length = strcspn(rest, ":");
    const char *path = path_join(length ? text_slice(rest, length) : ".", name);
    if (is_program(path))
      return path_absolute(path);
    rest += length + (rest[length] == ':');
  }
  return NULL;
}
