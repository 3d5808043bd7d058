#include "install/nativeaot.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "backend/link/step.h"
#include "host/progress.h"
#include "support/files.h"
#include "system/commands.h"

#if defined(__x86_64__)
#define PLATFORM "linux-x64"
#elif defined(__aarch64__)
#define PLATFORM "linux-arm64"
#else
#error "NativeAOT supports Linux on x86-64 and AArch64"
#endif

#define COMPILER_PACKAGE "runtime." PLATFORM ".microsoft.dotnet.ilcompiler"
#define RUNTIME_PACKAGE "microsoft.netcore.app.runtime.nativeaot." PLATFORM
#define RUNTIME_FILES "packages/" RUNTIME_PACKAGE "/" NATIVEAOT_VERSION "/runtimes/" PLATFORM

static const struct {
  const char *name, *text;
} project_files[] = {
    {"fetch.csproj",
     "<Project Sdk=\"Microsoft.NET.Sdk\">\n"
     "  <PropertyGroup>\n"
     "    <TargetFramework>net$(BundledNETCoreAppTargetFrameworkVersion)</TargetFramework>\n"
     "    <NuGetAudit>false</NuGetAudit>\n"
     "  </PropertyGroup>\n"
     "  <ItemGroup>\n"
     "    <PackageDownload Include=\"" COMPILER_PACKAGE "\" Version=\"[" NATIVEAOT_VERSION "]\" />\n"
     "    <PackageDownload Include=\"" RUNTIME_PACKAGE "\" Version=\"[" NATIVEAOT_VERSION "]\" />\n"
     "  </ItemGroup>\n"
     "</Project>\n"},
    // These stop the SDK from looking for settings in the folders above.
    {"global.json", "{}\n"},
    {"Directory.Build.props", "<Project />\n"},
    {"Directory.Build.targets", "<Project />\n"},
    {"Directory.Packages.props", "<Project />\n"},
};

static const struct {
  const char *from, *to;
} kept_parts[] = {
    {"packages/" COMPILER_PACKAGE "/" NATIVEAOT_VERSION "/tools", "kept/compiler"},
    {RUNTIME_FILES "/lib/net10.0", "kept/framework"},
    {RUNTIME_FILES "/native", "kept/native"},
};

static bool cannot_write(const Toolchain *toolchain) {
  report_error("cannot install NativeAOT in %s: %s\nSet DJINN_TOOLS to a folder that you can write to.",
               toolchain->tools, strerror(errno));
  return false;
}

static bool prepare(const char *partial) {
  bool ok = tree_remove(partial) && directory_make(path_join(partial, "kept"));
  for (size_t i = 0; ok && i < sizeof project_files / sizeof *project_files; i++) {
    ok = file_write_text(path_join(partial, project_files[i].name), project_files[i].text);
  }
  return ok;
}

static bool move_into_place(const char *partial, const char *folder) {
  bool ok = true;
  for (size_t i = 0; ok && i < sizeof kept_parts / sizeof *kept_parts; i++) {
    ok = rename(path_join(partial, kept_parts[i].from), path_join(partial, kept_parts[i].to)) == 0;
  }
  // NuGet lets only the owner run it, and the folder may be shared.
  return ok && chmod(path_join(partial, "kept/compiler/ilc"), 0755) == 0 && tree_remove(folder) &&
         rename(path_join(partial, "kept"), folder) == 0;
}

// Runs under the lock, so whatever is in `partial` was left by an attempt that was interrupted.
static bool fetch(const Toolchain *toolchain, const char *partial, const char *folder) {
  if (!prepare(partial)) {
    return cannot_write(toolchain);
  }
  progress_clear();
  (void)fprintf(stderr, "djinnc: installing NativeAOT " NATIVEAOT_VERSION " in %s, once\n", toolchain->tools);
  progress_show("Installing NativeAOT");
  Command command = toolchain_dotnet(toolchain);
  ADD_ARGUMENTS(&command, "restore", (PROCESS_HERE "fetch.csproj"), "--packages", (PROCESS_HERE "packages"),
                "--verbosity", "quiet");
  if (!step_run(&command, partial, "NuGet, asked for NativeAOT " NATIVEAOT_VERSION ",")) {
    return false;
  }
  return move_into_place(partial, folder) || cannot_write(toolchain);
}

static bool is_installed(const char *folder) {
  return file_exists(path_join(folder, "compiler/ilc")) && file_exists(path_join(folder, "framework")) &&
         file_exists(path_join(folder, "native"));
}

const char *nativeaot_folder(const Toolchain *toolchain) {
  const char *folder = path_join(toolchain->tools, "nativeaot-" NATIVEAOT_VERSION "-" PLATFORM);
  if (is_installed(folder)) {
    return folder;
  }
  int lock = open(toolchain->tools, O_RDONLY | O_CLOEXEC);
  if (lock < 0) {
    cannot_write(toolchain);
    return NULL;
  }
  progress_show("Waiting for another djinnc to install NativeAOT");
  (void)TEMP_FAILURE_RETRY(flock(lock, LOCK_EX));
  const char *partial = text_format("%s.partial", folder);
  bool succeeded = is_installed(folder) || fetch(toolchain, partial, folder);
  (void)tree_remove(partial);
  (void)close(lock);
  progress_show("Compiling");
  return succeeded ? folder : NULL;
}
