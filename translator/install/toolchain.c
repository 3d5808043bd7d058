#include "install/toolchain.h"

#include <limits.h>
#include <pwd.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/progress.h"
#include "install/dafny.h"
#include "support/files.h"

#ifndef DJINN_C_COMPILER
#define DJINN_C_COMPILER "cc"
#endif
#define RUNTIME_ARCHIVE "libdjinn_runtime.a"

static const char *const dotnet_environment[] = {
    "DOTNET_CLI_TELEMETRY_OPTOUT=1",
    "DOTNET_NOLOGO=1",
    "DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE=true",
    "DOTNET_GENERATE_ASPNET_CERTIFICATE=false",
    "DOTNET_CLI_UI_LANGUAGE=en",
    // Servers would be killed with the rest of the child's process group, so starting them is wasted.
    "DOTNET_CLI_USE_MSBUILD_SERVER=0",
    "MSBUILDDISABLENODEREUSE=1",
    // The user's locale has no say in generated code or messages, and ICU need not be installed.
    "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1",
    // A killed process would leave its debugger's pipes behind.
    "DOTNET_EnableDiagnostics=0",
    // Gathering profiles costs a short run more than it gains.
    "DOTNET_TieredPGO=0",
};

// Numbers are hexadecimal.
static const char *const dafny_environment[] = {
    "DOTNET_gcConcurrent=0",
    "DOTNET_GCgen0size=4000000",
    // Precompiled code is good enough for all but the hottest methods, and compiling again takes a core.
    "DOTNET_TC_CallCountThreshold=800",
    // Dafny gives large stacks to only some of the threads that recurse over a program.
    "DOTNET_Thread_DefaultStackSize=10000000",
};

static const char *variable(const char *name) {
  const char *value = getenv(name);
  return value && *value ? value : NULL;
}

static const char *home_folder(void) {
  if (variable("HOME"))
    return variable("HOME");
  const struct passwd *user = getpwuid(getuid());
  return user ? text_format("%s", user->pw_dir) : NULL;
}

const char *toolchain_user_folder(const char *own, const char *xdg, const char *home_part) {
  if (variable(own))
    return path_absolute(variable(own));
  const char *base = variable(xdg);
  if (base && base[0] == '/')
    return path_join(base, "djinn");
  const char *home = home_folder();
  if (home)
    return path_absolute(text_format("%s/%s/djinn", home, home_part));
  report_error("there is no home folder: set HOME or %s", own);
  return NULL;
}

static const char *resolved(const char *path) {
  char target[PATH_MAX];
  return realpath(path, target) ? text_format("%s", target) : path;
}

static const char *find_dotnet(void) {
  const char *found = process_find("dotnet"), *home = home_folder();
  if (!found && variable("DOTNET_ROOT"))
    found = process_find(path_join(variable("DOTNET_ROOT"), "dotnet"));
  if (!found && home)
    found = process_find(path_join(home, ".dotnet/dotnet"));
  if (!found)
    report_error("`dotnet` is not on the PATH. Install the .NET SDK: https://dotnet.microsoft.com/download");
  return found;
}

static const char *find_z3(void) {
  const char *chosen = variable("DJINN_Z3"), *found = process_find(chosen ? chosen : "z3");
  if (!found && chosen)
    report_error("DJINN_Z3 is `%s`, which is not a program that can be run", chosen);
  else if (!found)
    report_error("`z3` is not on the PATH. Install it (on Debian: apt-get install z3), or set DJINN_Z3.");
  return found;
}

// Beside djinnc in a build folder, or where cmake/install.cmake puts it.
static const char *find_runtime_archive(void) {
  const char *folder = path_directory(resolved("/proc/self/exe")),
             *beside = path_join(folder, RUNTIME_ARCHIVE);
  return file_exists(beside) ? beside : path_join(path_directory(folder), "lib/djinn/" RUNTIME_ARCHIVE);
}

// A tool's file stands for its version: asking the tool would take longer than starting a cached program.
static void add_identity(Buffer *versions, const char *path) {
  struct stat file = {0};
  (void)stat(path, &file);
  buffer_printf(versions, "%s %lu %ld %ld.%ld %ld.%ld\n", path, file.st_ino, file.st_size,
                file.st_mtim.tv_sec, file.st_mtim.tv_nsec, file.st_ctim.tv_sec, file.st_ctim.tv_nsec);
}

bool toolchain_open(Toolchain *toolchain) {
  *toolchain = (Toolchain){
      .runtime_archive = find_runtime_archive(),
      .c_compiler = DJINN_C_COMPILER,
  };
  // A package may be installed where the compiler that built it has another path.
  if (!process_find(toolchain->c_compiler))
    toolchain->c_compiler = "cc";
  toolchain->dotnet = find_dotnet();
  toolchain->z3 = find_z3();
  toolchain->tools = toolchain_user_folder("DJINN_TOOLS", "XDG_DATA_HOME", ".local/share");
  if (!toolchain->dotnet || !toolchain->z3 || !toolchain->tools)
    return false;
  const char *folder = install_folder(toolchain->tools);
  toolchain->dafny = path_join(folder, "Dafny.dll");
  toolchain->plugin = path_join(folder, "DjinnPlugin.dll");
  toolchain->exporter = path_join(folder, "DjinnExport.dll");
  if (!install_dafny(toolchain))
    return false;

  Buffer versions = {0};
  add_identity(&versions, "/proc/self/exe");
  add_identity(&versions, toolchain->runtime_archive);
  add_identity(&versions, toolchain->dafny);
  add_identity(&versions, toolchain->z3);
  add_identity(&versions, toolchain->dotnet);
  add_identity(&versions, path_join(path_directory(resolved(toolchain->dotnet)), "sdk"));
  toolchain->versions = buffer_text(&versions);
  return true;
}

Command toolchain_dotnet(const Toolchain *toolchain) {
  Command command = {0};
  PUSH(command.arguments, toolchain->dotnet);
  for (size_t i = 0; i < sizeof dotnet_environment / sizeof *dotnet_environment; i++)
    PUSH(command.environment, dotnet_environment[i]);
  return command;
}

Command toolchain_dafny(const Toolchain *toolchain) {
  Command command = toolchain_dotnet(toolchain);
  PUSH(command.arguments, toolchain->dafny);
  for (size_t i = 0; i < sizeof dafny_environment / sizeof *dafny_environment; i++)
    PUSH(command.environment, dafny_environment[i]);
  return command;
}
