#include "syntax/load.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "dafny/outline.h"
#include "support/pool.h"
#include "syntax/decode.h"
#include "syntax/limits.h"

typedef struct {
  Program *program;
  Diagnostics *diagnostics;
  const SyntaxAdviser *adviser;
  NamesSeen names;
  Table seen; // by device and inode, so that no second path reads a file again
  bool is_incomplete;
} Loader;

// ---- Reading

static const char *too_large(void) {
  return text_format("it is too large: the limit is %d MiB", LIMIT_FILE_MEBIBYTES);
}

// These two give what is wrong, or NULL.
static const char *read_contents(int file, Buffer *contents) {
  char chunk[16384];
  for (ssize_t count; (count = read(file, chunk, sizeof chunk)) != 0;) {
    if (count < 0 && errno != EINTR)
      return strerror(errno);
    if (count > 0)
      buffer_add_bytes(contents, chunk, (size_t)count);
    if (contents->length > LIMIT_FILE_BYTES)
      return too_large();
  }
  return NULL;
}

static const char *read_once(Loader *loader, const char *path, Buffer *contents, bool *is_new) {
  // Without O_NONBLOCK, opening a pipe would wait for a writer.
  int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (file < 0)
    return strerror(errno);
  struct stat status;
  const char *problem = NULL;
  if (fstat(file, &status) != 0) {
    problem = strerror(errno);
  } else if (!S_ISREG(status.st_mode)) {
    problem = S_ISDIR(status.st_mode) ? "it is a directory" : "it is not a regular file";
  } else {
    const char *identity = text_format("%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    *is_new = !table_get(&loader->seen, identity);
    table_set(&loader->seen, identity, loader);
    problem = *is_new ? read_contents(file, contents) : NULL;
  }
  (void)close(file);
  return problem;
}

// ---- Adding files to the program

static void add_include(Loader *loader, const Include *include);

static Parsed outline_includes(const Source *source) {
  Parsed parsed = {0};
  Outline outline = dafny_outline(source);
  EACH (OutlineInclude, include, outline.includes)
    PUSH(parsed.includes, MAKE(Include, .path = include->path, .span = include->span));
  return parsed;
}

static bool has_too_many_files(const Loader *loader) {
  return loader->seen.count > LIMIT_INCLUDES + 1;
}

// An included file's declarations take the place of its `include`.
static void add_text(Loader *loader, const char *path, const char *bytes, size_t length, bool is_dafny) {
  const Source *source = decode_source(path, bytes, length, loader->diagnostics);
  if (!source) {
    loader->is_incomplete = true;
    return;
  }
  SourceList *sources = is_dafny ? &loader->program->ambient : &loader->program->sources;
  PUSH(*sources, source);
  Parsed parsed = is_dafny ? outline_includes(source)
                           : parse_source(source, &loader->names, loader->adviser, loader->diagnostics);
  for (size_t position = 0, next = 0; position <= parsed.decls.count; position++) {
    // Past the limit, one error has said all there is to say.
    while (next < parsed.includes.count && parsed.includes.items[next]->position == position &&
           !has_too_many_files(loader))
      add_include(loader, parsed.includes.items[next++]);
    if (position < parsed.decls.count)
      PUSH(loader->program->decls, parsed.decls.items[position]);
  }
}

static void refuse_file(Loader *loader, Span span, const char *path, const char *problem) {
  diag_error(loader->diagnostics, DIAG_FILE, span, "cannot %s `%s`: %s", span.source ? "include" : "read",
             path, problem);
  loader->is_incomplete = true;
}

static void add_file(Loader *loader, const char *path, Span span, bool is_dafny) {
  Buffer contents = {0};
  bool is_new = false;
  const char *problem = read_once(loader, path, &contents, &is_new);
  if (!problem && has_too_many_files(loader))
    problem = text_format("there are too many included files: the limit is %d", LIMIT_INCLUDES);
  if (problem)
    refuse_file(loader, span, path, problem);
  else if (is_new)
    add_text(loader, path, buffer_text(&contents), contents.length, is_dafny);
}

static void add_include(Loader *loader, const Include *include) {
  const Source *includer = include->span.source;
  const char *slash = include->path[0] == '/' ? NULL : strrchr(includer->path, '/');
  const char *path =
      text_format("%.*s%s", slash ? (int)(slash + 1 - includer->path) : 0, includer->path, include->path);
  bool is_dafny = text_ends_with(path, ".dfy");
  struct stat status;
  if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
    refuse_file(loader, include->span, path, "it is a directory");
  else if (!is_dafny && HAS(loader->program->ambient, includer))
    refuse_file(loader, include->span, path, "a `.dfy` file can include only other `.dfy` files");
  else if (!is_dafny && !text_ends_with(path, ".djinn"))
    refuse_file(loader, include->span, path, "its name must end in `.djinn` or `.dfy`");
  else
    add_file(loader, path, include->span, is_dafny);
}

// ---- The whole

static void declare_ambient(Loader *loader, OutlineDeclList decls) {
  EACH (OutlineDecl, decl, decls) {
    table_set(&loader->names.declared, decl->name, loader);
    EACH (OutlineConstructor, constructor, decl->constructors)
      table_set(&loader->names.declared, constructor->name, loader);
    declare_ambient(loader, decl->members);
  }
}

static Program *finish(Loader *loader) {
  // A file that could not be read might have declared any name.
  if (loader->is_incomplete || !loader->names.suspects.count)
    return loader->program;
  EACH (const Source, source, loader->program->ambient)
    declare_ambient(loader, dafny_outline(source).decls);
  EACH (Suspect, suspect, loader->names.suspects)
    if (!table_get(&loader->names.declared, suspect->name))
      diag_error(loader->diagnostics, DIAG_SYNTAX, suspect->span, "%s", suspect->message);
  return loader->program;
}

Program *program_load(const char *path, const SyntaxAdviser *adviser, Diagnostics *diagnostics) {
  Loader loader = {.program = NEW(Program), .diagnostics = diagnostics, .adviser = adviser};
  add_file(&loader, path, NOWHERE, false);
  return finish(&loader);
}

Program *program_parse_again(const Program *program) {
  Program *again =
      MAKE(Program, .sources = program->sources, .ambient = program->ambient, .contests = program->contests);
  DeclList *unplaced = NEW_ARRAY(DeclList, program->sources.count);
  for (size_t i = 0; i < program->sources.count; i++)
    unplaced[i] = parse_source(program->sources.items[i], NEW(NamesSeen), NULL, NEW(Diagnostics)).decls;
  // Declarations that a later stage has added come last, when none is left.
  EACH (Decl, decl, program->decls) {
    DeclList *rest = &unplaced[INDEX_OF(program->sources, decl->span.source)];
    if (rest->count) {
      PUSH(again->decls, rest->items[0]);
      *rest = (DeclList){rest->items + 1, rest->count - 1, 0};
    }
  }
  return again;
}
