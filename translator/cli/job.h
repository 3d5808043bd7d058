// One command on one program.
#ifndef DJINN_CLI_JOB_H
#define DJINN_CLI_JOB_H

#include "cache/store.h"
#include "cli/options.h"
#include "explain/proof.h"

typedef struct {
  const Options *options;
  const char *stem; // the program's path without `.djinn`
  Diagnostics diagnostics;
  Toolchain toolchain;
  Cache cache;
  Proof proof;
  const char *record; // of the proof, once there is one
} Job;

Status job_open_scratch(Job *job);
Status cannot_use_cache(const Job *job); // reports errno

#endif
