#include "cli/compile.h"

#include <unistd.h>

#include "backend/c/build.h"
#include "backend/c/generate.h"
#include "backend/dotnet/build.h"
#include "backend/dotnet/faults.h"
#include "backend/link/foreign.h"
#include "cache/record.h"
#include "host/progress.h"
#include "install/nativeaot.h"
#include "support/files.h"

#define EXECUTABLE "executable"

static Status refuse(const Job *job, const char *backend, const char *what, const char *advice) {
  report_error("%s is verified, but the %s backend cannot compile %s%s", job->options->program, backend, what,
               advice);
  return STATUS_REFUSED;
}

static Status build_with(const Job *job, const char *backend, const char *directory, const Verified *verified,
                         const ForeignCode *foreign) {
  const char *tree = verified->tree, *refusal = NULL;
  if (!tree) {
    report_error("Dafny's plugin did not export the program");
    return STATUS_TOOLCHAIN;
  }
  bool is_built;
  if (text_equal(backend, "c")) {
    const char *source = generate_c(tree, &refusal);
    if (!source)
      return refuse(job, "C", refusal, dotnet_fault_in(tree) ? "" : "\nTry `--backend dotnet`.");
    is_built = backend_c_build(&job->toolchain, directory, source, foreign, EXECUTABLE);
  } else {
    if ((refusal = dotnet_fault_in(tree)))
      return refuse(job, "dotnet", refusal, "");
    const char *nativeaot = nativeaot_folder(&job->toolchain);
    is_built =
        nativeaot && backend_dotnet_build(&job->toolchain, nativeaot, directory, verified->roots,
                                          verified->effects, foreign, path_join(directory, EXECUTABLE));
  }
  return is_built ? STATUS_SUCCESS : STATUS_TOOLCHAIN;
}

static Status build_foreign(Job *job, ForeignCode *foreign) {
  Status status = job_open_scratch(job);
  return status ? status
                : foreign_build(job->proof.spec.program, &job->toolchain, job->options->links,
                                path_join(job->proof.directory, "foreign"), foreign, &job->diagnostics);
}

// The entry bears the program's name, which is what `ps` and `top` then show.
Status compile_program(Job *job, CacheEntry *executable) {
  const char *backend = job->options->backend ? job->options->backend : "c";
  ForeignCode foreign = {.digest = ""};
  bool needs_digest = foreign_needs_digest(job->proof.spec.program, job->options->links);
  Status status = needs_digest ? build_foreign(job, &foreign) : STATUS_SUCCESS;
  if (status)
    return status;
  const char *name = text_format("%.100s.%s%s", path_name(job->stem), backend, foreign.digest);
  *executable = cache_find(&job->cache, name);
  if (executable->data && access(executable->path, X_OK) == 0)
    return STATUS_SUCCESS;

  progress_show("Compiling %s", job->options->program);
  Proof *proof = &job->proof;
  status = needs_digest ? STATUS_SUCCESS : build_foreign(job, &foreign);
  if (status)
    return status;
  const char *directory = path_join(proof->directory, "backend"), *output = path_join(directory, EXECUTABLE);
  Verified verified;
  if (!job->record || !record_restore(job->record, proof->spec.program, proof->directory, &verified) ||
      !directory_make(directory))
    return cannot_use_cache(job);
  status = build_with(job, backend, directory, &verified, &foreign);
  if (status)
    return status;
  size_t length;
  const char *data = file_read(output, &length);
  if (!data)
    return cannot_use_cache(job);
  *executable = cache_store(&job->cache, name, data, length);
  progress_clear();
  return executable->data ? STATUS_SUCCESS : cannot_use_cache(job);
}
