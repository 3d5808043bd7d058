#include "runtime/core/machine.h"

#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define UNLIMITED UINT64_MAX

typedef uint64_t (*LimitReader)(const char *folder, bool is_v2);

static uint64_t smaller(uint64_t a, uint64_t b) {
  return a < b ? a : b;
}

static FILE *open_in(const char *folder, const char *name) {
  char path[PATH_MAX];
  return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
}

// A word of the file's first line, counting from 0. Anything but a positive number means that there is no
// limit: the kernel writes `max` or -1.
static uint64_t read_number(const char *folder, const char *name, int place) {
  char line[64];
  FILE *file = open_in(folder, name);
  if (!file)
    return UNLIMITED;
  const char *word = fgets(line, sizeof line, file) ? line : "";
  (void)fclose(file);
  for (; place > 0; place--) {
    word += strcspn(word, " ");
    word += strspn(word, " ");
  }
  uint64_t number = *word >= '0' && *word <= '9' ? strtoull(word, NULL, 10) : 0;
  return number > 0 ? number : UNLIMITED;
}

static uint64_t read_memory(const char *folder, bool is_v2) {
  return read_number(folder, is_v2 ? "memory.max" : "memory.limit_in_bytes", 0);
}

// A part of a core counts as one.
static uint64_t read_cores(const char *folder, bool is_v2) {
  uint64_t quota = read_number(folder, is_v2 ? "cpu.max" : "cpu.cfs_quota_us", 0);
  uint64_t period = read_number(folder, is_v2 ? "cpu.max" : "cpu.cfs_period_us", is_v2 ? 1 : 0);
  return quota == UNLIMITED || period == UNLIMITED ? UNLIMITED : (quota - 1) / period + 1;
}

// A container may have its own group mounted as the top one, and then the folders below do not exist.
static uint64_t least_along(const char *root, const char *mount, const char *group, LimitReader reader) {
  char folder[PATH_MAX];
  if (snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, mount, group) >= PATH_MAX)
    return UNLIMITED;
  char *below_top = folder + strlen(folder) - strlen(group);
  uint64_t least = reader(folder, !*mount);
  for (char *slash = strrchr(below_top, '/'); slash; slash = strrchr(below_top, '/')) {
    *slash = '\0';
    least = smaller(least, reader(folder, !*mount));
  }
  return least;
}

static bool lists(const char *names, const char *name) {
  for (const char *at = names; *at; at += *at == ',') {
    size_t length = strcspn(at, ",");
    if (length == strlen(name) && strncmp(at, name, length) == 0)
      return true;
    at += length;
  }
  return false;
}

// Each line of /proc/self/cgroup is `ID:CONTROLLERS:GROUP`. That of v2 lists no controllers.
static uint64_t group_limit(const char *root, const char *controller, LimitReader reader) {
  FILE *file = open_in(root, "proc/self/cgroup");
  if (!file)
    return least_along(root, "", "", reader);
  uint64_t least = UNLIMITED;
  char line[PATH_MAX];
  while (fgets(line, sizeof line, file)) {
    char *names = strchr(line, ':'), *group = names ? strchr(++names, ':') : NULL;
    if (!group)
      continue;
    *group++ = '\0';
    group[strcspn(group, "\n")] = '\0';
    if (!*names || lists(names, controller))
      least = smaller(
          least, least_along(root, *names ? controller : "", strcmp(group, "/") != 0 ? group : "", reader));
  }
  (void)fclose(file);
  return least;
}

uint64_t machine_memory(const char *root) {
  uint64_t physical = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
  return smaller(physical, group_limit(root, "memory", read_memory));
}

int machine_cores(const char *root) {
  cpu_set_t set;
  long cores = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : sysconf(_SC_NPROCESSORS_ONLN);
  return cores > 1 ? (int)smaller((uint64_t)cores, group_limit(root, "cpu", read_cores)) : 1;
}
