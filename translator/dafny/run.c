#include "dafny/run.h"

#include <string.h>
#include <unistd.h>

#include "dafny/output.h"
#include "support/files.h"
#include "support/report.h"

// Dafny splits the values of its options at commas and semicolons, so these and the plugins are named from
// its directory.
#define TYPES_FILE "types.tsv"
#define RESULTS_FILE "results.json"

// No status or field says that the verifier ran to its end, or that Dafny caught an exception.
#define FINAL_REMARK "verifier finished with"
#define CRASH_REMARK "internal compilation exception"

typedef enum { RESOLVING = 1, VERIFYING = 2 } Mode;

// Both modes run `dafny verify`, because `dafny resolve` has no --json-output.
// Never add --allow-warnings: a warning is all that Dafny says about an unproved `assume` or a missing body.
static const struct {
  unsigned modes;
  const char *text;
} flags[] = {
    {RESOLVING | VERIFYING, "--json-output"},
    {RESOLVING | VERIFYING, "--find-project=false"},
    {RESOLVING, "--plugin=" RESOLVING_PLUGIN},
    // No name has a dash, so nothing is proved, and the solver need not be asked for its version.
    {RESOLVING, "--filter-symbol=no-such-name"},
    {RESOLVING, "--solver-option=SOLVER=noop"},
    {VERIFYING, "--plugin=" VERIFYING_PLUGIN},
    // Otherwise the body of a function could perform an effect.
    {VERIFYING, "--track-print-effects"},
    // Automatic induction is unsound in this version of Dafny (dafny-lang/dafny#6366).
    {VERIFYING, "--manual-lemma-induction"},
    {VERIFYING, "--enforce-determinism"},
    {VERIFYING, "--log-format=json;LogFileName=" RESULTS_FILE},
    {VERIFYING, "--progress=Symbol"},
    // One round must find every wrong guess of a loop's invariants.
    {VERIFYING, "--error-limit=0"},
};

enum { SPARE_SECONDS = 120 };
enum { EXIT_ACCEPTED = 0, EXIT_ILL_TYPED = 2, EXIT_UNPROVED = 4 };

static ProcessResult run_dafny(const Prover *prover, Strings files, Mode mode) {
  Command command = toolchain_dafny(prover->toolchain);
  command.directory = prover->directory;
  PUSH(command.arguments, "verify");
  for (size_t i = 0; i < sizeof flags / sizeof *flags; i++)
    if (flags[i].modes & mode)
      PUSH(command.arguments, flags[i].text);
  if (mode == VERIFYING) {
    // Dafny's own limit also covers handing a question to the solver, and if it strikes there the whole run
    // is lost. So the solver is given the real limit, and Dafny a later one.
    PUSH(command.arguments, text_format("--solver-option=O:timeout=%ld", prover->seconds * 1000));
    PUSH(command.arguments, text_format("--verification-time-limit=%ld", prover->seconds + SPARE_SECONDS));
    PUSH(command.arguments,
         text_format("--solver-path=%s", prover->relay ? prover->relay : prover->toolchain->z3));
    PUSH(command.arguments, text_format("--cores=%d", prover->cores));
    EACH (const char, setting, prover->environment)
      PUSH(command.environment, setting);
    command.watch = prover->watch;
  }
  const char *inside = text_format("%s/", prover->directory);
  EACH (const char, file, files)
    PUSH(command.arguments,
         text_starts_with(file, inside) ? text_format(PROCESS_HERE "%s", file + strlen(inside)) : file);
  return process_run(&command);
}

static bool has_remark(Strings remarks, const char *part) {
  EACH (const char, remark, remarks)
    if (strstr(remark, part))
      return true;
  return false;
}

static void restore_paths(DafnyMessage *message, const char *directory) {
  if (message->file && text_starts_with(message->file, PROCESS_HERE))
    message->file = path_join(directory, message->file + strlen(PROCESS_HERE));
  EACH (DafnyMessage, related, message->related)
    restore_paths(related, directory);
}

// Whether Dafny ended in one of its ordinary ways, with messages if and only if it refused.
static bool read_ending(const char *directory, DafnyRun *run) {
  if (!dafny_read_messages(buffer_text(&run->process.output), run) || has_remark(run->remarks, CRASH_REMARK))
    return false;
  EACH (DafnyMessage, message, run->messages)
    restore_paths(message, directory);
  if (run->process.status == EXIT_ACCEPTED)
    return run->messages.count == 0;
  return (run->process.status == EXIT_ILL_TYPED || run->process.status == EXIT_UNPROVED) &&
         run->messages.count > 0;
}

// Nothing that an earlier run wrote may pass for this one's.
static bool prepare(const Prover *prover, const char *plugin) {
  static const char *const outputs[] = {TYPES_FILE, RESULTS_FILE, DAFNY_TREE_FILE};
  const char *link = path_join(prover->directory, plugin);
  bool is_ready =
      tree_remove(link) && symlink(path_join(path_directory(prover->toolchain->dafny), plugin), link) == 0;
  for (size_t i = 0; is_ready && i < sizeof outputs / sizeof *outputs; i++)
    is_ready = tree_remove(path_join(prover->directory, outputs[i]));
  return is_ready || report_cannot_write(text_format("in %s", prover->directory));
}

static DafnyRun broken(DafnyRun run, const char *failure) {
  run.outcome = DAFNY_BROKEN;
  run.failure = failure;
  return run;
}

DafnyRun dafny_resolve(const Prover *prover, Strings files) {
  if (!prepare(prover, RESOLVING_PLUGIN))
    return (DafnyRun){.outcome = DAFNY_BROKEN};
  DafnyRun run = {.process = run_dafny(prover, files, RESOLVING)};
  run.outcome = run.process.status == EXIT_ACCEPTED ? DAFNY_ACCEPTED : DAFNY_ILL_TYPED;
  if (!read_ending(prover->directory, &run))
    return broken(run, "Dafny failed");
  const char *types = file_read(path_join(prover->directory, TYPES_FILE), NULL);
  if (types ? !dafny_read_types(types, &run) : run.outcome == DAFNY_ACCEPTED)
    return broken(run, "Dafny gave no types");
  return run;
}

DafnyRun dafny_verify(const Prover *prover, Strings files) {
  if (!prepare(prover, VERIFYING_PLUGIN))
    return (DafnyRun){.outcome = DAFNY_BROKEN};
  DafnyRun run = {.outcome = DAFNY_ILL_TYPED, .process = run_dafny(prover, files, VERIFYING)};
  const char *failure = text_format("Dafny failed, with the solver %s", prover->toolchain->z3);
  if (!read_ending(prover->directory, &run))
    return broken(run, failure);
  if (run.process.status == EXIT_ILL_TYPED && !has_remark(run.remarks, FINAL_REMARK))
    return run;

  const char *results = file_read(path_join(prover->directory, RESULTS_FILE), NULL);
  bool are_all_correct;
  // If the status and the log disagree, it is the solver that failed and not a proof.
  if (!has_remark(run.remarks, FINAL_REMARK) || !results || !dafny_read_results(results, &are_all_correct) ||
      are_all_correct == (run.process.status == EXIT_UNPROVED))
    return broken(run, failure);
  run.outcome = run.process.status == EXIT_ACCEPTED ? DAFNY_ACCEPTED : DAFNY_UNPROVED;
  return run;
}
