#include "syntax/load.h"

#include <string.h>
#include <sys/stat.h>

#include "dafny/outline.h"
#include "support/files.h"
#include "support/pool.h"
#include "syntax/decode.h"
#include "syntax/limits.h"

typedef struct {
  Program *program;
  Diagnostics *diagnostics;
  const SyntaxAdviser *adviser;
  Table seen; // by device and inode, so that no second path reads a file again
  bool is_incomplete;
} Loader;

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
  Parsed parsed =
      is_dafny ? outline_includes(source) : parse_source(source, loader->adviser, loader->diagnostics);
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
  struct stat status = {0};
  bool exists = stat(path, &status) == 0;
  const char *identity = text_format("%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino), *problem;
  if (exists && S_ISREG(status.st_mode)) {
    if (table_get(&loader->seen, identity))
      return;
    table_set(&loader->seen, identity, loader);
  }
  size_t length;
  const char *bytes = file_read_regular(path, LIMIT_FILE_MEBIBYTES, &length, &problem);
  if (bytes && has_too_many_files(loader))
    problem = text_format("there are too many included files: the limit is %d", LIMIT_INCLUDES);
  if (problem)
    refuse_file(loader, span, path, problem);
  else
    add_text(loader, path, bytes, length, is_dafny);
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

Program *program_load(const char *path, const SyntaxAdviser *adviser, Diagnostics *diagnostics) {
  Loader loader = {.program = NEW(Program), .diagnostics = diagnostics, .adviser = adviser};
  add_file(&loader, path, NOWHERE, false);
  if (adviser && !loader.is_incomplete) // a file that could not be read might have declared any name
    adviser->on_program(adviser, loader.program, diagnostics);
  return loader.program;
}

Program *program_parse_again(const Program *program) {
  Program *again =
      MAKE(Program, .sources = program->sources, .ambient = program->ambient, .contests = program->contests);
  DeclList *unplaced = NEW_ARRAY(DeclList, program->sources.count);
  for (size_t i = 0; i < program->sources.count; i++)
    unplaced[i] = parse_source(program->sources.items[i], NULL, NEW(Diagnostics)).decls;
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
