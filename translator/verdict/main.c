// djinn-verdict: the verdict alone, linked from trusted folders and nothing else. docs/trust.md shows its
// use.
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/files.h"
#include "support/pool.h"
#include "support/stack.h"
#include "syntax/decode.h"
#include "verdict/verdict.h"

#define USAGE "Usage: djinn-verdict DOTNET DAFNY Z3 P.djinn P.dafny [P.solution.dfy]\n"

enum { DOTNET = 1, DAFNY, Z3, PROGRAM, FOLDER, SOLUTION };
enum { SOLVER_SECONDS = 600 }; // a limit can only turn a yes into a no, so it is generous

// The text may be a candidate's, and must not be able to forge a line or move the cursor.
static void say(const char *file, size_t line, const char *message) {
  char *text = file ? text_format("%s:%zu: %s", file, line, message) : text_format("%s", message);
  for (char *c = text; *c; c++)
    if (*c < ' ' || *c > '~')
      *c = '?';
  (void)fprintf(stderr, "%s\n", text);
}

static const Source *read_text(const char *path, Diagnostics *diagnostics) {
  size_t length = 0;
  const char *bytes = path ? file_read(path, &length) : "";
  if (!bytes)
    diag_error(diagnostics, DIAG_FILE, NOWHERE, "cannot read `%s`: %s", path, strerror(errno));
  return bytes ? decode_source(path ? path : "", bytes, length, diagnostics) : NULL;
}

static Status decide(char **arguments, const Prover *prover, Diagnostics *diagnostics, DafnyRun *run) {
  Candidate candidate = {.hints = read_text(path_join(arguments[FOLDER], HINTS_FILE), diagnostics)};
  for (size_t i = 0; i < CANDIDATE_TEXTS; i++)
    candidate.texts[i] = read_text(
        i == CANDIDATE_SOLUTION ? arguments[SOLUTION] : path_join(arguments[FOLDER], candidate_file_names[i]),
        diagnostics);
  Specification spec = {0};
  if (diagnostics->error_count || !specification_read(&spec, arguments[PROGRAM], diagnostics))
    return STATUS_REFUSED;
  Status status = specification_type(&spec, prover, diagnostics);
  *run = spec.probe;
  if (status || !specification_lower(&spec, diagnostics))
    return status ? status : STATUS_REFUSED;
  Verdict verdict = verdict_reach(&spec, &candidate, prover, diagnostics);
  *run = verdict.run;
  return verdict.is_yes ? STATUS_SUCCESS : run->outcome == DAFNY_BROKEN ? STATUS_TOOLCHAIN : STATUS_REFUSED;
}

static Status perform(void *context) {
  char **arguments = context;
  const char *temporary = getenv("TMPDIR");
  char *directory = text_format("%s/djinn-verdict-XXXXXX", temporary && *temporary ? temporary : "/tmp");
  if (!mkdtemp(directory)) {
    (void)report_cannot_write(directory);
    return STATUS_TOOLCHAIN;
  }
  Toolchain toolchain = {.dotnet = path_absolute(arguments[DOTNET]),
                         .dafny = path_absolute(arguments[DAFNY]),
                         .z3 = path_absolute(arguments[Z3])};
  Prover prover = {&toolchain, path_resolved(directory), .cores = 1, .seconds = SOLVER_SECONDS};
  Diagnostics diagnostics = {0};
  DafnyRun run = {0};
  Status status = decide(arguments, &prover, &diagnostics, &run);
  (void)tree_remove(directory);
  EACH (Diagnostic, error, diagnostics.list)
    say(error->span.source ? error->span.source->path : NULL, error->span.source ? span_line(error->span) : 0,
        error->message);
  EACH (DafnyMessage, message, run.messages)
    say(message->file ? path_name(message->file) : NULL, message->line,
        text_format("%s %s", message->format, text_join(message->arguments, ", ")));
  if (run.failure)
    say(NULL, 0, text_format("%s: %s", run.failure, buffer_text(&run.process.errors)));
  if (status != STATUS_TOOLCHAIN)
    (void)puts(status ? "no" : "yes");
  return status;
}

int main(int count, char **arguments) {
  if (count != SOLUTION && count != SOLUTION + 1) {
    (void)fputs(USAGE, stderr);
    return STATUS_USAGE;
  }
  Status status = run_on_large_stack(perform, arguments);
  pool_release();
  return (int)status;
}
