#include "dafny/run.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "dafny/output.h"
#include "dafny/relay.h"
#include "host/progress.h"
#include "support/files.h"

// Dafny splits the values of its options at commas and semicolons, so these are relative to its directory.
#define PLUGIN_LINK "DjinnPlugin.dll"
#define EXPORTER_LINK "DjinnExport.dll"
#define TYPES_FILE "types.tsv"
#define RESULTS_FILE "results.json"

#define PROGRESS_REMARK "Verified " // "Verified 3/40 symbols. ..."
#define FINAL_REMARK "verifier finished with"

typedef enum { RESOLVING = 1, VERIFYING = 2 } Mode;

// Both modes run `dafny verify`, because `dafny resolve` has no --json-output.
// Never add --allow-warnings: a warning is all that Dafny says about an unproved `assume` or a missing body.
static const struct {
  unsigned modes;
  const char *text;
} flags[] = {
    {RESOLVING | VERIFYING, "--json-output"},
    {RESOLVING | VERIFYING, "--find-project=false"},
    {RESOLVING, "--plugin=" PLUGIN_LINK},
    // No name has a dash, so nothing is proved, and the solver need not be asked for its version.
    {RESOLVING, "--filter-symbol=no-such-name"},
    {RESOLVING, "--solver-option=SOLVER=noop"},
    {VERIFYING, "--plugin=" EXPORTER_LINK},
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

enum { DEFAULT_TIME_LIMIT = 120, LONGEST_TIME_LIMIT = 1000 * 1000, SHOWN_LINES = 4, SHOWN_WIDTH = 300 };
enum { EXIT_ACCEPTED = 0, EXIT_ILL_TYPED = 2, EXIT_UNPROVED = 4 };

long dafny_time_limit(void) {
  const char *setting = getenv("DJINN_TIME_LIMIT");
  if (!setting || !*setting)
    return DEFAULT_TIME_LIMIT;
  char *end;
  long seconds = strtol(setting, &end, 10);
  return !*end && seconds > 0 && seconds <= LONGEST_TIME_LIMIT ? seconds : 0;
}

static void show_progress(const Buffer *output) {
  static const char lead[] = "\"" PROGRESS_REMARK;
  const char *text = buffer_text(output), *line_end = memrchr(text, '\n', output->length);
  const char *previous = line_end ? memrchr(text, '\n', (size_t)(line_end - text)) : NULL;
  const char *found = previous ? strstr(previous, lead) : NULL;
  if (!found)
    return;
  char *slash;
  long done = strtol(found + strlen(lead), &slash, 10);
  if (*slash == '/')
    progress_count(done, strtol(slash + 1, NULL, 10));
}

static ProcessResult run_dafny(const Toolchain *toolchain, const char *directory, Strings files, Mode mode,
                               long seconds) {
  Command command = toolchain_dafny(toolchain);
  command.directory = directory;
  PUSH(command.arguments, "verify");
  for (size_t i = 0; i < sizeof flags / sizeof *flags; i++)
    if (flags[i].modes & mode)
      PUSH(command.arguments, flags[i].text);
  if (mode == VERIFYING) {
    // Dafny's own limit also covers handing a question to the solver, and if it strikes there the whole run
    // is lost. So the solver is given the real limit, and Dafny a later one.
    PUSH(command.arguments, text_format("--solver-option=O:timeout=%ld", seconds * 1000));
    PUSH(command.arguments, text_format("--verification-time-limit=%ld", seconds + DEFAULT_TIME_LIMIT));
    solvers_add(&command, toolchain->z3);
    command.watch = show_progress;
  }
  const char *inside = text_format("%s/", directory);
  EACH (const char, file, files)
    PUSH(command.arguments,
         text_starts_with(file, inside) ? text_format(PROCESS_HERE "%s", file + strlen(inside)) : file);
  return process_run(&command);
}

static void add_first_lines(Buffer *said, const char *text, int count) {
  for (text += strspn(text, "\n"); *text && count > 0; count--, text += strspn(text, "\n")) {
    size_t length = strcspn(text, "\n");
    buffer_printf(said, "\n  %.*s", length < SHOWN_WIDTH ? (int)length : SHOWN_WIDTH, text);
    text += length;
  }
}

// Shows the start of what Dafny said, since nothing else explains such a failure.
static DafnyRun broken(const char *what, const ProcessResult *process) {
  DafnyRun run = {0};
  Strings remarks = {0};
  (void)dafny_read_messages(buffer_text(&process->output), &run, &remarks);
  Buffer headlines = {0}, said = {0};
  EACH (const char, remark, remarks)
    if (!text_starts_with(remark, PROGRESS_REMARK))
      buffer_printf(&headlines, "%s\n", remark);
  EACH (DafnyMessage, message, run.messages)
    buffer_printf(&headlines, "%.*s\n", (int)strcspn(message->text, "\n"), message->text);
  add_first_lines(&said, buffer_text(&headlines), SHOWN_LINES);
  add_first_lines(&said, buffer_text(&process->errors), SHOWN_LINES);
  report_error("%s: it %s%s", what, process_describe(process), buffer_text(&said));
  return (DafnyRun){.verdict = DAFNY_BROKEN};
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
static bool read_ending(const ProcessResult *process, const char *directory, DafnyRun *run,
                        Strings *remarks) {
  if (!dafny_read_messages(buffer_text(&process->output), run, remarks) ||
      has_remark(*remarks, "internal compilation exception"))
    return false;
  EACH (DafnyMessage, message, run->messages)
    restore_paths(message, directory);
  if (process->status == EXIT_ACCEPTED)
    return run->messages.count == 0;
  return (process->status == EXIT_ILL_TYPED || process->status == EXIT_UNPROVED) && run->messages.count > 0;
}

DafnyRun dafny_resolve(const Toolchain *toolchain, const char *directory, Strings files) {
  const char *types_path = path_join(directory, TYPES_FILE), *link = path_join(directory, PLUGIN_LINK);
  if (!tree_remove(types_path) || !tree_remove(link) || symlink(toolchain->plugin, link) != 0) {
    report_error("cannot write in %s: %s", directory, strerror(errno));
    return (DafnyRun){.verdict = DAFNY_BROKEN};
  }
  ProcessResult process = run_dafny(toolchain, directory, files, RESOLVING, 0);
  DafnyRun run = {.verdict = process.status == EXIT_ACCEPTED ? DAFNY_ACCEPTED : DAFNY_ILL_TYPED};
  Strings remarks = {0};
  if (!read_ending(&process, directory, &run, &remarks))
    return broken("Dafny failed", &process);
  const char *types = file_read(types_path, NULL);
  if (types ? !dafny_read_types(types, &run) : run.verdict == DAFNY_ACCEPTED)
    return broken("Dafny gave no types", &process);
  return run;
}

DafnyRun dafny_verify(const Toolchain *toolchain, const char *directory, Strings files, long seconds) {
  const char *results_path = path_join(directory, RESULTS_FILE);
  const char *tree_path = path_join(directory, DAFNY_TREE_FILE), *link = path_join(directory, EXPORTER_LINK);
  if (!tree_remove(results_path) || !tree_remove(tree_path) || !tree_remove(link) ||
      symlink(toolchain->exporter, link) != 0) {
    report_error("cannot write in %s: %s", directory, strerror(errno));
    return (DafnyRun){.verdict = DAFNY_BROKEN};
  }
  ProcessResult process = run_dafny(toolchain, directory, files, VERIFYING, seconds);
  DafnyRun run = {.verdict = DAFNY_ILL_TYPED};
  Strings remarks = {0};
  const char *failure = text_format("Dafny failed, with the solver %s", toolchain->z3);
  if (!read_ending(&process, directory, &run, &remarks))
    return broken(failure, &process);
  if (process.status == EXIT_ILL_TYPED && !has_remark(remarks, FINAL_REMARK))
    return run;

  const char *results = file_read(results_path, NULL);
  if (!has_remark(remarks, FINAL_REMARK) || !results || !dafny_read_results(results, &run))
    return broken(failure, &process);
  bool all_correct = true;
  EACH (DafnyResult, result, run.results)
    all_correct = all_correct && result->outcome == OUTCOME_CORRECT;
  // If the status and the log disagree, it is the solver that failed and not a proof.
  if (all_correct == (process.status == EXIT_UNPROVED))
    return broken(failure, &process);
  run.verdict = process.status == EXIT_ACCEPTED ? DAFNY_ACCEPTED : DAFNY_UNPROVED;
  if (run.verdict == DAFNY_ACCEPTED && file_exists(tree_path))
    PUSH(run.products, tree_path);
  return run;
}
