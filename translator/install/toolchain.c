#include "install/toolchain.h"

#include "host/environment.h"
#include "install/dafny.h"
#include "support/files.h"
#include "support/report.h"

#ifndef DJINN_C_COMPILER
#define DJINN_C_COMPILER "cc"
#endif
#define RUNTIME_ARCHIVE "libdjinn_runtime.a"

static const char *find_dotnet(void) {
  const char *found = find_program("dotnet"), *home = home_folder();
  if (!found && setting_text("DOTNET_ROOT"))
    found = find_program(path_join(setting_text("DOTNET_ROOT"), "dotnet"));
  if (!found && home)
    found = find_program(path_join(home, ".dotnet/dotnet"));
  if (!found)
    report_error("`dotnet` is not on the PATH. Install the .NET SDK: https://dotnet.microsoft.com/download");
  return found;
}

static const char *find_z3(void) {
  const char *chosen = setting_text("DJINN_Z3"), *found = find_program(chosen ? chosen : "z3");
  if (!found && chosen)
    report_error("DJINN_Z3 is `%s`, which is not a program that can be run", chosen);
  else if (!found)
    report_error("`z3` is not on the PATH. Install it (on Debian: apt-get install z3), or set DJINN_Z3.");
  return found;
}

// Beside djinnc in a build folder, or where cmake/install.cmake puts it.
static const char *find_runtime_archive(void) {
  const char *folder = path_directory(path_resolved("/proc/self/exe")),
             *beside = path_join(folder, RUNTIME_ARCHIVE);
  return file_exists(beside) ? beside : path_join(path_directory(folder), "lib/djinn/" RUNTIME_ARCHIVE);
}

bool toolchain_open(Toolchain *toolchain) {
  *toolchain = (Toolchain){
      .runtime_archive = find_runtime_archive(),
      .c_compiler = DJINN_C_COMPILER,
  };
  // A package may be installed where the compiler that built it has another path.
  if (!find_program(toolchain->c_compiler))
    toolchain->c_compiler = "cc";
  toolchain->dotnet = find_dotnet();
  toolchain->z3 = find_z3();
  toolchain->tools = user_folder("DJINN_TOOLS", "XDG_DATA_HOME", ".local/share");
  if (!toolchain->dotnet || !toolchain->z3 || !toolchain->tools)
    return false;
  toolchain->dafny = path_join(install_folder(toolchain->tools), "Dafny.dll");
  return install_dafny(toolchain);
}
