#include "backend/link/foreign.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "backend/link/foreign_table.h"
#include "backend/link/step.h"
#include "lower/extern.h"
#include "support/digest.h"
#include "support/files.h"
#include "support/report.h"
#include "system/commands.h"

typedef enum { LINK_UNKNOWN, LINK_SOURCE, LINK_OBJECT, LINK_SHARED, LINK_NAME } LinkKind;

typedef struct {
  const Toolchain *toolchain;
  Diagnostics *diagnostics;
  DeclList externs;
  const char *directory;
  Strings objects, libraries;
  Digest digest;
} Build;

static LinkKind kind_of(const char *link) {
  if (text_starts_with(link, "-l"))
    return link[2] ? LINK_NAME : LINK_UNKNOWN;
  if (text_ends_with(link, ".c"))
    return LINK_SOURCE;
  if (text_ends_with(link, ".o") || text_ends_with(link, ".a"))
    return LINK_OBJECT;
  return text_ends_with(link, ".so") || strstr(path_name(link), ".so.") ? LINK_SHARED : LINK_UNKNOWN;
}

bool foreign_link_is_valid(const char *link) {
  if (kind_of(link) == LINK_UNKNOWN)
    report_error("--link takes a .c, .o, .a or .so file, or -lNAME, and `%s` is none of these", link);
  else if (kind_of(link) != LINK_NAME && access(link, R_OK) != 0)
    report_error("cannot read %s: %s", link, strerror(errno));
  else
    return true;
  return false;
}

bool foreign_needs_digest(const Program *program, Strings links) {
  DeclList externs = externs_of(program);
  EACH (Decl, decl, externs)
    if (links.count || foreign_library(decl) != decl->library)
      return true;
  return false;
}

// ---- Gathering

static Command compiler(const Build *build) {
  Command command = {.directory = build->directory};
  PUSH(command.arguments, build->toolchain->c_compiler);
  PUSH(command.environment, "LC_ALL=C");
  return command;
}

static void add_all(Strings *list, Strings more) {
  EACH (const char, item, more)
    PUSH(*list, item);
}

static void digest_file(Build *build, const char *path) {
  size_t length = 0;
  const char *data = file_read(path, &length);
  digest_add_text(&build->digest, path_name(path));
  digest_add(&build->digest, data ? data : "", data ? length : 0);
}

// The full path of a library that the linker would find, or NULL.
static const char *find_library(const Build *build, const char *file) {
  Command command = compiler(build);
  PUSH(command.arguments, text_format("-print-file-name=%s", file));
  ProcessResult result = process_run(&command);
  const char *path = buffer_text(&result.output);
  if (path[0] == '/')
    return text_slice(path, strcspn(path, "\n"));
  path = path_join("/usr/local/lib", file); // known to the linker but not to the compiler
  return file_exists(path) ? path : NULL;
}

static bool add_named_library(Build *build, const char *link) {
  const char *name = link + strlen("-l");
  const char *path = find_library(build, name[0] == ':' ? name + 1 : text_format("lib%s.so", name));
  path = path ? path : find_library(build, text_format("lib%s.a", name));
  if (!path) {
    report_error("--link %s: there is no lib%s.so or lib%s.a; is the library's -dev package installed?", link,
                 name, name);
    return false;
  }
  digest_file(build, path);
  Strings *list = text_ends_with(path, ".a") ? &build->objects : &build->libraries;
  PUSH(*list, path);
  return true;
}

static bool add_link(Build *build, const char *link) {
  LinkKind kind = kind_of(link);
  if (kind == LINK_NAME)
    return add_named_library(build, link);
  // A shared library is found again by its own name, so a symbolic link to it is not followed.
  const char *folder = path_absolute(path_directory(link)), *path = path_join(folder, path_name(link));
  if (kind == LINK_SHARED) {
    digest_add_text(&build->digest, path);
    digest_file(build, path);
    add_all(&build->libraries,
            (Strings){(const char *[]){path, "-Xlinker", "-rpath", "-Xlinker", folder}, 5, 0});
    return true;
  }
  const char *object = kind == LINK_OBJECT ? path : text_format("link_%zu.o", build->objects.count);
  PUSH(build->objects, object);
  Command command = compiler(build);
  ADD_ARGUMENTS(&command, "-O2", "-fPIC", "-c", path, "-o", object);
  return kind == LINK_OBJECT ||
         step_run(&command, build->directory, text_format("the C compiler, on %s,", link));
}

// One object in which only the entry points are visible, so that the user's names cannot clash with ours.
// Its contents cover the headers of a C file too.
static bool combine(Build *build) {
  Command table = compiler(build), whole = compiler(build), hide = {0};
  ADD_ARGUMENTS(&table, "-O2", "-fPIC", "-c", "externs.c");
  ADD_ARGUMENTS(&whole, "-r", "-nostdlib", "-o", "foreign.o", "externs.o", "-Wl,--start-group");
  add_all(&whole.arguments, build->objects);
  PUSH(whole.arguments, "-Wl,--end-group");
  ADD_ARGUMENTS(&hide, "objcopy", "--wildcard", "--keep-global-symbol=djinn_foreign_*", "foreign.o");
  return step_run(&table, build->directory, "the C compiler") &&
         step_run(&whole, build->directory, "the linker") && step_run(&hide, build->directory, "objcopy");
}

// ---- What is missing

static bool lists_symbol(const Build *build, const char *option, const char *file, const char *symbol) {
  Command command = {.directory = build->directory};
  ADD_ARGUMENTS(&command, "nm", "-gP", option, file);
  ProcessResult result = process_run(&command);
  return strstr(text_format("\n%s", buffer_text(&result.output)), text_format("\n%s ", symbol));
}

static bool is_in_libraries(const Build *build, const char *symbol) {
  Command link = compiler(build);
  ADD_ARGUMENTS(&link, "-fuse-ld=bfd", "-shared", "-o", "sought.so",
                text_format("-Wl,--no-as-needed,--require-defined=%s", symbol));
  add_all(&link.arguments, build->libraries);
  ADD_ARGUMENTS(&link, "-lm", "-ldl", "-pthread");
  return process_run(&link).status == 0;
}

static void report_unlinked(const Build *build) {
  EACH (Decl, decl, build->externs) {
    const char *symbol = foreign_symbol(decl);
    if (decl->library || !lists_symbol(build, "--undefined-only", "foreign.o", symbol) ||
        is_in_libraries(build, symbol))
      continue;
    Diagnostic *error = diag_error(build->diagnostics, DIAG_LINK, decl->span,
                                   "there is no C function `%s` in libc, libm or what is linked", symbol);
    diag_note(error, NOWHERE,
              "name its library with `from \"libNAME.so.1\"`, or give its file with `--link`");
  }
}

static void report_unloaded(const Build *build, const char *said) {
  for (const char *line = said; (line = strchr(line, '\n')); line++) {
    char *rest = NULL;
    size_t number = line[1] >= '0' && line[1] <= '9' ? strtoul(line + 1, &rest, 10) : SIZE_MAX;
    if (number >= build->externs.count)
      continue;
    const Decl *decl = build->externs.items[number];
    Diagnostics *diagnostics = build->diagnostics;
    if (text_starts_with(rest, " symbol "))
      diag_error(diagnostics, DIAG_LINK, decl->span, "the library `%s` has no function `%s`", decl->library,
                 foreign_symbol(decl));
    else if (text_starts_with(rest, " library "))
      diag_note(
          diag_error(diagnostics, DIAG_LINK, decl->span, "the library `%s` cannot be opened", decl->library),
          NOWHERE, "%.*s", (int)strcspn(rest + strlen(" library "), "\n"), rest + strlen(" library "));
  }
}

// The linker would take the runtime's function rather than a shared library's of the same name.
static bool is_free_of_clashes(const Build *build) {
  EACH (Decl, decl, build->externs) {
    const char *symbol = foreign_symbol(decl);
    if (build->libraries.count && !decl->library &&
        lists_symbol(build, "--undefined-only", "foreign.o", symbol) &&
        lists_symbol(build, "--defined-only", build->toolchain->runtime_archive, symbol))
      diag_note(diag_error(build->diagnostics, DIAG_LINK, decl->span,
                           "djinnc's runtime has a function `%s` too", symbol),
                NOWHERE, "name the library with `from`, rather than with `--link`");
  }
  return !build->diagnostics->error_count;
}

// Links the object without the runtime, whose names an extern must not find, and opens each library.
static bool try_out(const Build *build) {
  const Diagnostics *diagnostics = build->diagnostics;
  Command link = compiler(build), run = {.directory = build->directory};
  ADD_ARGUMENTS(&link, "-fuse-ld=bfd", "-pie", "-fPIE", "-o", "trial", "trial.c", "foreign.o");
  add_all(&link.arguments, build->libraries);
  ADD_ARGUMENTS(&link, "-lm", "-ldl", "-pthread");
  ProcessResult result = process_run(&link);
  if (result.status != 0) {
    // If the libraries themselves are at fault, the linker's own words say more.
    if (is_in_libraries(build, "exit"))
      report_unlinked(build);
    return !diagnostics->error_count && step_run(&link, build->directory, "the linker");
  }
  PUSH(run.arguments, path_join(build->directory, "trial"));
  result = process_run(&run);
  report_unloaded(build, buffer_text(&result.output));
  return !diagnostics->error_count &&
         (result.status == 0 || step_run(&run, build->directory, "a program that only loads the externs"));
}

Status foreign_build(const Program *program, const Toolchain *toolchain, Strings links, const char *directory,
                     ForeignCode *code, Diagnostics *diagnostics) {
  Build build = {toolchain, diagnostics, externs_of(program), directory, .digest = digest_start()};
  if (!build.externs.count)
    return STATUS_SUCCESS;
  if (!directory_make(directory) ||
      !file_write_text(path_join(directory, "externs.c"), foreign_table(build.externs)) ||
      !file_write_text(path_join(directory, "trial.c"), foreign_trial())) {
    report_error("cannot write in %s: %s", directory, strerror(errno));
    return STATUS_TOOLCHAIN;
  }
  EACH (const char, link, links)
    if (!add_link(&build, link))
      return STATUS_REFUSED;
  if (!combine(&build) || !try_out(&build) || !is_free_of_clashes(&build))
    return STATUS_REFUSED;
  code->object = path_join(directory, "foreign.o");
  digest_file(&build, code->object);
  code->digest = digest_finish(&build.digest);
  // With the static libffi, the executable needs only the libraries that the program names.
  const char *libffi = find_library(&build, "libffi_pic.a");
  code->libraries = build.libraries;
  add_all(
      &code->libraries,
      (Strings){(const char *[]){libffi ? libffi : "-lffi", "-lm", "-ldl", "-Wl,--exclude-libs,ALL"}, 4, 0});
  return STATUS_SUCCESS;
}
