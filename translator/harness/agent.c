#include "harness/agent.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/keep.h"
#include "host/environment.h"
#include "host/progress.h"
#include "host/scratch.h"
#include "system/commands.h"
#include "system/folders.h"

enum { LONGEST_MESSAGES = 20000, SHOWN_OF_LOG = 600, SHELL_CANNOT_RUN = 126, SHELL_CANNOT_FIND = 127 };

extern const char djinn_guide_text[]; // pages of docs/, for files_unpack

Command shell_command(const char *text) {
  Command command = {0};
  PUSH(command.arguments, "/bin/sh");
  PUSH(command.arguments, "-c");
  PUSH(command.arguments, text);
  return command;
}

// ---- The crew

Status crew_open(Crew *crew, const Order *order, double start) {
  if (!order->agent && !order->agent_command) {
    report_error("there is work for a coding agent, and djinnc starts only one that you name\n"
                 "Add `--agent claude`, `--agent codex` or `--agent-command CMD`.");
    return STATUS_USAGE;
  }
  if (order->agent && !find_program(order->agent)) {
    report_error("`%s` is not on the PATH. Install it, or give `--agent-command`.", order->agent);
    return STATUS_TOOLCHAIN;
  }
  char *folder = text_format("%s/work/XXXXXX", order->cache);
  if (!directory_make(path_directory(folder)) || !mkdtemp(folder) ||
      !directory_make(path_join(folder, "bin")) ||
      symlink(own_executable(), path_join(folder, "bin/djinnc")) != 0) {
    report_error("cannot write in the cache, %s: %s", order->cache, strerror(errno));
    return STATUS_TOOLCHAIN;
  }
  *crew = (Crew){order, folder, order->time_limit ? start + (double)order->time_limit : 0};
  scratch_set_farewell(text_format("djinnc: stopped. %s is the best so far, and later work is in %s\n",
                                   order->solution->path, folder));
  return STATUS_SUCCESS;
}

bool crew_has_time(const Crew *crew) {
  bool has_time = crew->deadline <= 0 || process_clock() < crew->deadline;
  if (!has_time)
    narrate("the time limit has passed");
  return has_time;
}

void crew_close(const Crew *crew, bool is_all_taken) {
  scratch_set_farewell(NULL);
  if (is_all_taken)
    (void)tree_remove(crew->folder);
  else
    narrate("the last attempt, the prompts and the logs are in %s", crew->folder);
}

// ---- Command lines. Each lets the agent edit its own directory and run djinnc, and none turns its
// permission checks off.

static Command agent_command(const Order *order, const char *folder) {
  if (order->agent_command)
    return shell_command(order->agent_command);
  const char *checks =
      "Bash(djinnc verify *),Bash(djinnc status *),Bash(djinnc translate *),Bash(djinnc check *),"
      "Bash(DJINN_TIME_LIMIT=15 djinnc verify *),Bash(DJINN_TIME_LIMIT=15 djinnc status *)";
  const char *claude[] = {"-p",
                          "--verbose",
                          "--output-format",
                          "stream-json",
                          "--permission-mode",
                          "acceptEdits",
                          "--allowedTools",
                          order->workloads.count ? text_format("%s,Bash(djinnc run *)", checks) : checks,
                          NULL};
  const char *codex[] = {"exec",
                         "-C",
                         folder,
                         "--skip-git-repo-check",
                         "--json",
                         "-c",
                         "approval_policy=\"never\"",
                         "--sandbox",
                         "workspace-write",
                         "-",
                         NULL};
  Command command = {0};
  PUSH(command.arguments, find_program(order->agent) ? find_program(order->agent) : order->agent);
  for (const char **word = text_equal(order->agent, "claude") ? claude : codex; *word; word++)
    PUSH(command.arguments, *word);
  return command;
}

// ---- Shifts

static bool lay_out(const Mirror *mirror, SourceList generated) {
  bool is_laid_out = files_unpack(djinn_guide_text, mirror->folder);
  EACH (const Source, file, generated) {
    const char *path = path_join(mirror->folder, file->path);
    is_laid_out = is_laid_out && directory_make(path_directory(path)) && file_write_text(path, file->text);
  }
  return is_laid_out;
}

bool shift_start(Shift *shift, const Crew *crew, size_t number, long round, Stubs start, const char *prompt) {
  const Order *order = crew->order;
  const char *root = text_format("%s/agent-%zu", crew->folder, number),
             *files = text_format("%s.round-%ld", root, round);
  *shift = (Shift){.name = order->jobs > 1 ? text_format("agent %zu", number) : "the agent",
                   .mirror = mirror_at(order, root),
                   .log = text_format("%s.log", files),
                   .given = start.draft,
                   .remarks = ""};
  Command command = agent_command(order, shift->mirror.folder);
  command.input = text_format("%s.prompt", files);
  command.output = command.errors = shift->log;
  command.deadline = crew->deadline;
  command.gets_notice = true;
  if (!mirror_write(&shift->mirror, start.draft))
    return false;
  if (!lay_out(&shift->mirror, start.files) || !file_write_text(command.input, prompt)) {
    report_error("cannot write in %s: %s", crew->folder, strerror(errno));
    return false;
  }
  const char *path = getenv("PATH");
  command.directory = shift->mirror.folder;
  PUSH(command.environment, text_format("DJINN_SOLUTION=%s", shift->mirror.solution));
  PUSH(command.environment, text_format("PWD=%s", shift->mirror.folder));
  PUSH(command.environment, text_format("PATH=%s/bin:%s", crew->folder, path ? path : "/usr/bin:/bin"));
  // A sandbox may allow no writing elsewhere, and nothing that an agent caches is believed.
  PUSH(command.environment, text_format("DJINN_CACHE=%s/.cache", shift->mirror.folder));
  shift->process = process_start(&command);
  return true;
}

// With nothing in it that could act on a terminal.
static const char *end_of_log(const char *path) {
  size_t length = 0;
  char *log = file_read(path, &length);
  while (log && length && log[length - 1] == '\n')
    length--;
  if (!log || !length)
    return "";
  size_t start = length > SHOWN_OF_LOG ? length - SHOWN_OF_LOG : 0;
  for (size_t i = start; i < length; i++)
    log[i] = (char)(log[i] == '\n' || (log[i] >= ' ' && log[i] <= '~') ? log[i] : '?');
  return text_format(". Its log ends:\n  %s",
                     text_replace(text_slice(log + start, length - start), "\n", "\n  "));
}

void shift_finish(Shift *shift) {
  ProcessResult end = process_wait(&shift->process);
  int status = end.status;
  if (status != 0)
    narrate("%s %s%s", shift->name, process_describe(&end), end.was_stopped ? "" : end_of_log(shift->log));
  shift->result = mirror_solution(&shift->mirror);
  if (!shift->result.bytes)
    shift->result = shift->given;
  bool is_unchanged = draft_equal(shift->result, shift->given);
  shift->is_unusable =
      is_unchanged && (end.start_error || status == SHELL_CANNOT_RUN || status == SHELL_CANNOT_FIND);
  if (shift->is_unusable) {
    report_error("the agent's command cannot be run. It starts in %s, so name a script by its full path.",
                 shift->mirror.folder);
  } else if (is_unchanged) {
    narrate("%s left the solution as it was", shift->name);
    shift->remarks = "The last round left the solution file as it was. Only that file is taken back.\n";
  }
  if (mirror_was_edited(&shift->mirror)) {
    narrate("%s edited its copy of the specification, which counts for nothing", shift->name);
    shift->remarks = "The last round edited the specification. That has been undone, and always will be.\n";
  }
}

const char *messages_for_prompt(const char *messages) {
  const char *cut = strlen(messages) > LONGEST_MESSAGES ? memrchr(messages, '\n', LONGEST_MESSAGES) : NULL;
  return cut ? text_format("%s\n(There are more.)\n", text_slice(messages, (size_t)(cut - messages)))
             : messages;
}
