#include "install/dafny.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "host/progress.h"
#include "host/scratch.h"
#include "support/digest.h"
#include "system/commands.h"
#include "system/folders.h"

extern const char djinn_installer_text[]; // script.sh and the plugins, for files_unpack

const char *install_folder(const char *tools) {
  Digest digest = digest_start();
  digest_add_text(&digest, djinn_installer_text);
  return text_format("%s/dafny-" DAFNY_VERSION "-%.12s", tools, digest_finish(&digest));
}

static bool is_installed(const Toolchain *toolchain) {
  const char *folder = path_directory(toolchain->dafny);
  return file_exists(toolchain->dafny) && file_exists(path_join(folder, RESOLVING_PLUGIN)) &&
         file_exists(path_join(folder, VERIFYING_PLUGIN));
}

static bool cannot_write(const Toolchain *toolchain) {
  report_error("cannot install Dafny in %s: %s\nSet DJINN_TOOLS to a folder that you can write to.",
               toolchain->tools, strerror(errno));
  return false;
}

static bool run_installer(const Toolchain *toolchain) {
  const char *scratch = scratch_open(toolchain->tools);
  if (!scratch || !files_unpack(djinn_installer_text, scratch))
    return cannot_write(toolchain);

  Command command = {.environment = toolchain_dotnet(toolchain).environment, .directory = scratch};
  PUSH(command.arguments, "bash");
  PUSH(command.arguments, "translator/install/script.sh");
  PUSH(command.arguments, toolchain->dotnet);
  PUSH(command.arguments, DAFNY_VERSION);
  progress_clear();
  (void)fprintf(stderr, "djinnc: installing Dafny " DAFNY_VERSION " in %s, once\n", toolchain->tools);
  progress_show("Installing Dafny");
  ProcessResult result = process_run(&command);
  progress_clear();
  (void)fputs(buffer_text(&result.errors), stderr);
  if (result.status != 0) {
    report_error("the installation of Dafny %s. It needs the .NET SDK and a connection to NuGet.",
                 process_describe(&result));
    return false;
  }

  const char *folder = path_directory(toolchain->dafny);
  if (!tree_remove(folder) || rename(path_join(scratch, "dafny"), folder) != 0)
    return cannot_write(toolchain);
  return true;
}

bool install_dafny(const Toolchain *toolchain) {
  if (is_installed(toolchain))
    return true;
  int lock = directory_make(toolchain->tools) ? open(toolchain->tools, O_RDONLY | O_CLOEXEC) : -1;
  if (lock < 0)
    return cannot_write(toolchain);
  progress_show("Waiting for another djinnc to install Dafny");
  (void)flock(lock, LOCK_EX);
  bool succeeded = is_installed(toolchain) || run_installer(toolchain);
  progress_clear();
  scratch_close();
  (void)close(lock);
  return succeeded;
}
