#include "install/toolchain.h"

#include "host/environment.h"
#include "install/dafny.h"
#include "support/files.h"
#include "support/report.h"

#ifndef DJINN_C_COMPILER
#define DJINN_C_COMPILER "cc"
#endif
#define RUNTIME_ARCHIVE "libdjinn_runtime.a"

static const char *dotnet_tuning[] = {
    "DOTNET_CLI_TELEMETRY_OPTOUT=1",
    "DOTNET_NOLOGO=1",
    "DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE=true",
    "DOTNET_GENERATE_ASPNET_CERTIFICATE=false",
    "DOTNET_CLI_UI_LANGUAGE=en",
    // Servers would be killed with the rest of the child's process group, so starting them is wasted.
    "DOTNET_CLI_USE_MSBUILD_SERVER=0",
    "MSBUILDDISABLENODEREUSE=1",
    // A killed process would leave its debugger's pipes behind.
    "DOTNET_EnableDiagnostics=0",
    // Gathering profiles costs a short run more than it gains.
    "DOTNET_TieredPGO=0",
};

// Numbers are hexadecimal.
static const char *dafny_tuning[] = {
    "DOTNET_gcConcurrent=0",
    "DOTNET_GCgen0size=4000000",
    // Precompiled code is good enough for all but the hottest methods, and compiling again takes a core.
    "DOTNET_TC_CallCountThreshold=800",
};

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
      .dotnet_tuning = {dotnet_tuning, sizeof dotnet_tuning / sizeof *dotnet_tuning, 0},
      .dafny_tuning = {dafny_tuning, sizeof dafny_tuning / sizeof *dafny_tuning, 0},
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
