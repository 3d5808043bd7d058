#include "cli/job.h"

#include <errno.h>
#include <string.h>

#include "host/scratch.h"
#include "support/report.h"

Status cannot_use_cache(const Job *job) {
  report_error("cannot write in the cache, %s: %s", job->cache.folder, strerror(errno));
  return STATUS_TOOLCHAIN;
}

Status job_open_scratch(Job *job) {
  if (!job->proof.directory)
    job->proof.directory = scratch_open(job->cache.folder);
  return job->proof.directory ? STATUS_SUCCESS : cannot_use_cache(job);
}
