#include "harness/mirror.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/files.h"
#include "support/pool.h"
#include "support/report.h"

bool draft_equal(Draft a, Draft b) {
  return a.length == b.length && (!a.length || memcmp(a.bytes, b.bytes, a.length) == 0);
}

static const char *real_path(const char *path) {
  char target[PATH_MAX];
  return realpath(path, target) ? text_format("%s", target) : path_absolute(path);
}

const char *own_executable(void) {
  return real_path("/proc/self/exe");
}

const char *program_name(const Order *order) {
  return path_name(order->program->sources.items[0]->path);
}

// A file of the program. A library that an extern names by its path has no source, and is linked to.
typedef struct {
  const char *original, *relative; // the second is from the program's folder
  const Source *source;
} Original;
typedef LIST_OF(Original) OriginalList;

// What is named by an absolute path is found where it is.
static void add_original(OriginalList *files, const Order *order, const char *path, const Source *source) {
  const char *main_path = order->program->sources.items[0]->path;
  size_t prefix = (size_t)(path_name(main_path) - main_path);
  if (strncmp(path, main_path, prefix) == 0 && path[prefix] != '/')
    PUSH(*files, MAKE(Original, path, path + prefix, source));
}

static OriginalList originals(const Order *order) {
  OriginalList files = {0};
  EACH (const Source, source, order->program->sources)
    add_original(&files, order, source->path, source);
  EACH (const Source, source, order->program->ambient)
    add_original(&files, order, source->path, source);
  EACH (Decl, decl, order->program->decls) {
    if (!decl->library || decl->library[0] == '/' || !strchr(decl->library, '/'))
      continue;
    const char *home = decl->span.source->path;
    add_original(&files, order, text_format("%.*s%s", (int)(path_name(home) - home), home, decl->library),
                 NULL);
  }
  return files;
}

static long levels_climbed(const char *path) {
  long depth = 0, lowest = 0;
  for (const char *slash; (slash = strchr(path, '/')); path = slash + 1) {
    depth += text_starts_with(path, "../") ? -1 : slash > path && !text_starts_with(path, "./");
    lowest = depth < lowest ? depth : lowest;
  }
  return -lowest;
}

Mirror mirror_at(const Order *order, const char *root) {
  OriginalList files = originals(order);
  const char *above = real_path(path_directory(order->program->sources.items[0]->path)), *inner = "";
  long levels = 0;
  EACH (Original, file, files) {
    for (; levels < levels_climbed(file->relative); levels++, above = path_directory(above))
      inner = text_format("/%s%s", *path_name(above) ? path_name(above) : "top", inner);
  }
  const char *folder = text_format("%s%s", root, inner);
  return (Mirror){order, root, folder, path_join(folder, path_name(order->solution->path))};
}

static bool put(const char *path, Draft contents, const char *link_target) {
  bool is_put = directory_make(path_directory(path)) && tree_remove(path) &&
                (link_target      ? symlink(link_target, path) == 0
                 : contents.bytes ? file_write(path, contents.bytes, contents.length, 0666)
                                  : true);
  if (!is_put)
    report_error("cannot write %s: %s", path, strerror(errno));
  return is_put;
}

static Draft text_of(const Source *source) {
  return source ? (Draft){source->text, source->length} : (Draft){0};
}

bool mirror_write(const Mirror *mirror, Draft solution) {
  OriginalList files = originals(mirror->order);
  EACH (Original, file, files)
    if (!put(path_join(mirror->folder, file->relative), text_of(file->source),
             file->source ? NULL : real_path(file->original)))
      return false;
  return put(mirror->solution, solution, NULL);
}

// What an agent has left may be a pipe, or endless.
static Draft read_with_care(const char *path) {
  SolutionFile file;
  return solution_file_read(&file, path, NEW(Diagnostics)) ? (Draft){file.bytes, file.length} : (Draft){0};
}

Draft mirror_solution(const Mirror *mirror) {
  return read_with_care(mirror->solution);
}

bool mirror_was_edited(const Mirror *mirror) {
  OriginalList files = originals(mirror->order);
  EACH (Original, file, files)
    if (file->source &&
        !draft_equal(read_with_care(path_join(mirror->folder, file->relative)), text_of(file->source)))
      return true;
  return false;
}

Command mirror_djinnc(const Mirror *mirror, Strings words) {
  Command command = {.directory = mirror->folder};
  PUSH(command.arguments, own_executable());
  EACH (const char, word, words)
    PUSH(command.arguments, word);
  PUSH(command.arguments, "--");
  PUSH(command.arguments, program_name(mirror->order));
  return command;
}
