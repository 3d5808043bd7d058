#include "cli/commands.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cache/record.h"
#include "cli/audit.h"
#include "cli/compile.h"
#include "cli/deliver.h"
#include "cli/graph.h"
#include "cli/remarks.h"
#include "cli/report.h"
#include "cli/translate.h"
#include "explain/name_advice.h"
#include "explain/syntax_advice.h"
#include "harness/harness.h"
#include "host/columns.h"
#include "host/environment.h"
#include "host/limits.h"
#include "host/printing.h"
#include "host/progress.h"
#include "host/scratch.h"
#include "install/toolchain.h"
#include "search/prove.h"
#include "support/files.h"

#define PROOF_ENTRY "proof"

static const char *stem_of(const char *path) {
  bool has_suffix = text_ends_with(path, ".djinn") && !text_equal(path_name(path), ".djinn");
  return text_slice(path, strlen(path) - (has_suffix ? strlen(".djinn") : 0));
}

static void show_diagnostics(Job *job) {
  progress_clear();
  diag_flush(&job->diagnostics, stderr);
}

// ---- Stages

static Status read_program(Job *job) {
  const Options *options = job->options;
  job->proof.spec = (Specification){.syntax_adviser = syntax_adviser_new(), .name_adviser = &name_adviser};
  if (!specification_read(&job->proof.spec, options->program, &job->diagnostics))
    return STATUS_REFUSED;
  const Program *program = job->proof.spec.program;
  if (!program->main && (options->action == ACTION_BUILD || options->action == ACTION_RUN ||
                         options->action == ACTION_OPTIMIZE)) {
    Diagnostic *error = diag_error(&job->diagnostics, DIAG_RULE, span_at(program->sources.items[0], 1, 1),
                                   "this program has no `proc main()`, so there is nothing to run");
    diag_note(error, NOWHERE, "`djinnc verify` proves a program without running it");
    return STATUS_REFUSED;
  }
  return STATUS_SUCCESS;
}

// The file is read once, so the text in the cache's key is the text that is gated and proved.
static Status read_solution(Job *job) {
  SolutionFile *file = &job->proof.solution.file;
  Action action = job->options->action;
  if (action == ACTION_CHECK || action == ACTION_GRAPH)
    return STATUS_SUCCESS;
  // An agent can mend a solution that does not even parse.
  bool is_parsed = !job->options->is_forced && action != ACTION_IMPLEMENT;
  bool is_read = solution_file_read(file, text_format("%s.solution.dfy", job->stem), &job->diagnostics) &&
                 (!is_parsed || solution_file_decode(file, &job->diagnostics));
  return is_read ? STATUS_SUCCESS : STATUS_REFUSED;
}

static Status open_tools(Job *job) {
  if (!toolchain_open(&job->toolchain))
    return STATUS_TOOLCHAIN;
  job->cache =
      (Cache){.folder = user_folder("DJINN_CACHE", "XDG_CACHE_HOME", ".cache"), .limit = cache_bytes()};
  bool is_open = job->cache.folder && cache_open(&job->cache, &job->toolchain, job->proof.spec.program,
                                                 job->proof.solution.file.source);
  return is_open ? STATUS_SUCCESS : STATUS_TOOLCHAIN;
}

static Status check_types(Job *job) {
  progress_show("Checking %s", job->options->program);
  Status status = job_open_scratch(job);
  return status ? status : proof_check_types(&job->proof);
}

static Status translate(Job *job) {
  Status status = check_types(job);
  return status ? status : proof_translate(&job->proof);
}

static Status prove(Job *job) {
  Strings only = job->options->only;
  job->record = only.count ? NULL : cache_find(&job->cache, PROOF_ENTRY).data;
  if (job->record) {
    remarks_restore(record_remarks(job->record), &job->proof);
    return STATUS_SUCCESS;
  }
  size_t first_warning = job->diagnostics.list.count;
  Status status = translate(job);
  if (!status)
    proof_assemble(&job->proof);
  status = status || !only.count ? status : proof_focus(&job->proof, only);
  if (status)
    return status;
  progress_show("Proving %s", job->options->program);
  status = proof_verify(&job->proof);
  if (status || job->diagnostics.error_count)
    return status ? status : STATUS_REFUSED;
  // A proof that cannot be stored is a proof all the same.
  job->record = record_make(&job->proof.spec, &job->proof.verdict, remarks_make(&job->proof, first_warning));
  if (job->record)
    (void)cache_store(&job->cache, PROOF_ENTRY, job->record, strlen(job->record));
  return STATUS_SUCCESS;
}

static Status prove_and_compile(Job *job, CacheEntry *executable) {
  Status status = prove(job);
  show_diagnostics(job);
  return status ? status : compile_program(job, executable);
}

// ---- Commands

static Status perform_translate(Job *job) {
  Status status = translate(job);
  return status ? status : translate_and_write_stubs(job);
}

static Status perform_audit(Job *job) {
  Status status = check_types(job);
  show_diagnostics(job);
  if (!status)
    report_audit(job->options->program, &job->proof);
  return status;
}

static Status perform_graph(Job *job) {
  Status status = check_types(job);
  show_diagnostics(job);
  Strings procs = job->options->operands;
  return status ? status : report_graph(&job->proof, procs.count ? procs.items[0] : NULL);
}

// The harness judges by running djinnc again, so nothing in it is trusted.
static Status perform_with_harness(Job *job, Status (*command)(const Order *)) {
  const Options *options = job->options;
  Status status = translate(job);
  if (status)
    return status;
  show_diagnostics(job);
  return command(&(Order){.program = job->proof.spec.program,
                          .solution = &job->proof.solution.file,
                          .scratch = job->proof.directory,
                          .cache = job->cache.folder,
                          .agent = options->agent,
                          .agent_command = options->agent_command,
                          .backend = options->backend,
                          .rounds = options->rounds,
                          .jobs = options->jobs,
                          .time_limit = options->time_limit,
                          .links = options->links,
                          .workloads = options->workloads,
                          .copies = options->operands});
}

static Status perform_build(Job *job) {
  const char *named = job->options->output, *path = named ? named : path_name(job->stem);
  CacheEntry executable = {0};
  Status status = deliver_check_executable(&job->proof, path, named != NULL);
  status = status ? status : prove_and_compile(job, &executable);
  status = status ? status : deliver_executable(path, executable.data, executable.length);
  if (!status)
    (void)printf("%s: verified, and built as %s\n", job->options->program, path);
  return status;
}

static Status perform_run(Job *job, Launch *launch) {
  const Options *options = job->options;
  CacheEntry executable = {0};
  Status status = prove_and_compile(job, &executable);
  if (status)
    return status;
  launch->path = executable.path;
  PUSH(launch->arguments, path_name(job->stem));
  EACH (const char, argument, options->operands)
    PUSH(launch->arguments, argument);
  // The runtime reads these. A flag overrides whichever of the first two the caller's environment has.
  if (options->record || options->replay) {
    (void)unsetenv(options->record ? "DJINN_REPLAY" : "DJINN_RECORD");
    (void)setenv(options->record ? "DJINN_RECORD" : "DJINN_REPLAY",
                 options->record ? options->record : options->replay, 1);
  }
  if (options->wants_trace)
    (void)setenv("DJINN_TRACE", "1", 1);
  return STATUS_SUCCESS;
}

static Status perform_action(Job *job, Launch *launch) {
  switch (job->options->action) {
  case ACTION_CHECK:
    return check_types(job);
  case ACTION_TRANSLATE:
    return perform_translate(job);
  case ACTION_VERIFY:
  case ACTION_STATUS:
    return prove(job);
  case ACTION_BUILD:
    return perform_build(job);
  case ACTION_RUN:
    return perform_run(job, launch);
  case ACTION_IMPLEMENT:
    return perform_with_harness(job, harness_implement);
  case ACTION_OPTIMIZE:
    return perform_with_harness(job, harness_optimize);
  case ACTION_MERGE:
    return perform_with_harness(job, harness_merge);
  case ACTION_GRAPH:
    return perform_graph(job);
  case ACTION_AUDIT:
    return perform_audit(job);
  case ACTION_TOOLS:
  case ACTION_NONE:
    break;
  }
  return STATUS_SUCCESS;
}

// However early the program was refused, `verify` and `status` give their verdict.
static void report_verdict(const Job *job, bool is_verified) {
  const Options *options = job->options;
  if (options->wants_json) {
    report_json(options->program, &job->proof, is_verified);
    return;
  }
  if (options->action == ACTION_STATUS)
    report_table(&job->proof);
  if (options->action == ACTION_STATUS || options->action == ACTION_VERIFY)
    report_summary(options->program, &job->proof, is_verified);
}

static Status perform_tools(void) {
  Toolchain toolchain;
  if (!toolchain_open(&toolchain))
    return STATUS_TOOLCHAIN;
  (void)printf("dotnet %s\ndafny  %s\nz3     %s\n", toolchain.dotnet, toolchain.dafny, toolchain.z3);
  return STATUS_SUCCESS;
}

Status command_perform(const Options *options, Launch *launch) {
  if (options->action == ACTION_TOOLS)
    return perform_tools();
  Job job = {.options = options, .stem = stem_of(options->program)};
  job.proof = (Proof){.toolchain = &job.toolchain, .diagnostics = &job.diagnostics};
  Status status = limits_are_valid() ? STATUS_SUCCESS : STATUS_USAGE;
  status = status ? status : read_program(&job);
  status = status ? status : read_solution(&job);
  status = status ? status : open_tools(&job);
  status = status ? status : perform_action(&job, launch);
  show_diagnostics(&job);
  scratch_close();
  if (status == STATUS_SUCCESS || status == STATUS_REFUSED)
    report_verdict(&job, status == STATUS_SUCCESS);
  return status;
}
