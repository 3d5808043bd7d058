#include "cli/compile.h"

#include <unistd.h>

#include "backend/dotnet.h"
#include "cli/record.h"
#include "support/files.h"
#include "toolchain/progress.h"

// The entry bears the program's name, which is what `ps` and `top` then show.
Status compile_program(Job *job, CacheEntry *executable) {
  if (job->options->backend && text_equal(job->options->backend, "c")) {
    report_error("`--backend c` is not available yet");
    return STATUS_USAGE;
  }
  const char *name = text_format("%.100s.dotnet", path_name(job->stem));
  *executable = cache_find(&job->cache, name);
  if (executable->data && access(executable->path, X_OK) == 0)
    return STATUS_SUCCESS;

  progress_show("Compiling %s", job->options->program);
  Proof *proof = &job->proof;
  Status status = job_open_scratch(job);
  if (status)
    return status;
  const char *directory = path_join(proof->directory, "backend"),
             *output = path_join(directory, "executable");
  if ((job->record && !record_restore_files(job->record, proof)) || !directory_make(directory))
    return cannot_use_cache(job);
  if (!backend_dotnet_build(&job->toolchain, directory, proof->roots, proof->effects, output))
    return STATUS_TOOLCHAIN;
  size_t length;
  const char *data = file_read(output, &length);
  if (!data)
    return cannot_use_cache(job);
  *executable = cache_store(&job->cache, name, data, length);
  progress_clear();
  return executable->data ? STATUS_SUCCESS : cannot_use_cache(job);
}
