#include "cli/options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backend/link/foreign.h"
#include "cli/help.h"
#include "install/toolchain.h"
#include "support/report.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define FOR(action) (1U << ACTION_##action)
#define WITH_AGENT (FOR(IMPLEMENT) | FOR(OPTIMIZE))
#define COMPILING (FOR(BUILD) | FOR(RUN) | FOR(OPTIMIZE))

enum { MOST_JOBS = 64, MOST_ROUNDS = 10000, MOST_SECONDS = 100000000 };

// The type of the field that a flag sets.
typedef enum { FLAG_SWITCH, FLAG_TEXT, FLAG_LIST, FLAG_COUNT, FLAG_SECONDS } FlagKind;

typedef struct {
  const char *name;
  FlagKind kind;
  unsigned actions;
  size_t field;
  const char *choices[2]; // of a text
  long most;              // of a number
} Flag;

#define SETS(member) .field = offsetof(Options, member)
static const Flag flags[] = {
    {"-o", FLAG_TEXT, FOR(TRANSLATE) | FOR(BUILD), SETS(output)},
    {"--json", FLAG_SWITCH, FOR(STATUS), SETS(wants_json)},
    {"--backend", FLAG_TEXT, COMPILING, SETS(backend), .choices = {"c", "dotnet"}},
    {"--all", FLAG_SWITCH, FOR(TRANSLATE), SETS(wants_all)},
    {"--force", FLAG_SWITCH, FOR(TRANSLATE), SETS(is_forced)},
    {"--only", FLAG_LIST, FOR(VERIFY) | FOR(STATUS), SETS(only)},
    {"--link", FLAG_LIST, COMPILING, SETS(links)},
    {"--record", FLAG_TEXT, FOR(RUN), SETS(record)},
    {"--replay", FLAG_TEXT, FOR(RUN), SETS(replay)},
    {"--trace", FLAG_SWITCH, FOR(RUN), SETS(wants_trace)},
    {"--agent", FLAG_TEXT, WITH_AGENT, SETS(agent), .choices = {"claude", "codex"}},
    {"--agent-command", FLAG_TEXT, WITH_AGENT, SETS(agent_command)},
    {"--rounds", FLAG_COUNT, WITH_AGENT, SETS(rounds), .most = MOST_ROUNDS},
    {"--time-limit", FLAG_SECONDS, WITH_AGENT, SETS(time_limit), .most = MOST_SECONDS},
    {"--jobs", FLAG_COUNT, FOR(IMPLEMENT), SETS(jobs), .most = MOST_JOBS},
    {"--workload", FLAG_LIST, FOR(OPTIMIZE), SETS(workloads)},
};

static Status misuse(const CommandInfo *command, const char *problem) {
  report_error("%s\n%s", problem,
               command ? text_format("Usage: djinnc %s%s", command->name, command->usage)
                       : "`djinnc --help` lists the commands.");
  return STATUS_USAGE;
}

// ---- Flags

// 0 if it is not a number that the flag takes.
static long number_for(const Flag *flag, const char *value) {
  char *unit = NULL;
  long number = *value >= '0' && *value <= '9' ? strtol(value, &unit, 10) : 0, scale = unit && !*unit;
  if (unit && flag->kind == FLAG_SECONDS && !scale)
    scale = text_equal(unit, "s") ? 1 : text_equal(unit, "m") ? 60 : text_equal(unit, "h") ? 3600 : 0;
  return scale && number <= flag->most / scale ? number * scale : 0;
}

// Gives what is wrong, or NULL. The last `--backend` counts.
static const char *set_value(const Flag *flag, const char *value, void *field) {
  if (!*value)
    return text_format("`%s` needs a value", flag->name);
  if (flag->kind == FLAG_LIST) {
    PUSH(*(Strings *)field, value);
    return NULL;
  }
  if (flag->kind != FLAG_TEXT) {
    *(long *)field = number_for(flag, value);
    return *(long *)field ? NULL
           : flag->kind == FLAG_SECONDS
               ? text_format("`%s` takes a time such as 90s, 30m or 2h", flag->name)
               : text_format("`%s` takes a number from 1 to %ld", flag->name, flag->most);
  }
  if (*(const char **)field && flag->field != offsetof(Options, backend))
    return text_format("`%s` is given twice", flag->name);
  *(const char **)field = value;
  if (flag->choices[0] && !text_equal(value, flag->choices[0]) && !text_equal(value, flag->choices[1]))
    return text_format("unknown %s `%s`: there are `%s` and `%s`", flag->name + 2, value, flag->choices[0],
                       flag->choices[1]);
  return NULL;
}

// Reads the option at `*at`, as `--name`, `--name VALUE` or `--name=VALUE`, and stops on its last word.
static const char *parse_flag(const CommandInfo *command, Strings words, size_t *at, Options *options) {
  const char *word = words.items[*at], *equals = word[1] == '-' ? strchr(word, '=') : NULL;
  const char *name = equals ? text_slice(word, (size_t)(equals - word)) : word;
  const Flag *flag = flags;
  while (flag < flags + COUNT(flags) && !text_equal(flag->name, name))
    flag++;
  if (flag == flags + COUNT(flags) || !(flag->actions & 1U << command->action))
    return text_format("`%s` has no option `%s`%s", command->name, name,
                       command->action == ACTION_RUN ? "; the program's own go after `--`" : "");
  void *field = (char *)options + flag->field;
  if (flag->kind != FLAG_SWITCH)
    return set_value(flag, equals ? equals + 1 : *at + 1 < words.count ? words.items[++*at] : "", field);
  *(bool *)field = true;
  return equals ? text_format("`%s` takes no value", name) : NULL;
}

// ---- Commands

static const char *add_operand(const CommandInfo *command, const char *word, bool is_past_options,
                               Options *options) {
  Action action = command->action;
  if (action == ACTION_TOOLS)
    return "`tools` takes no arguments";
  if (!options->program)
    options->program = word;
  else if (action == ACTION_RUN && !is_past_options)
    return text_format("the program's arguments go after `--`, as in `-- %s`", word);
  else if (action == ACTION_OPTIMIZE && options->workloads.count)
    PUSH(options->workloads, word);
  else if (action == ACTION_RUN || action == ACTION_MERGE ||
           (action == ACTION_GRAPH && !options->operands.count))
    PUSH(options->operands, word);
  else
    return text_format("`%s` takes one %s, so `%s` is one too many", command->name,
                       action == ACTION_GRAPH ? "proc" : "program", word);
  return NULL;
}

static const char *check_whole(const CommandInfo *command, const Options *options) {
  Action action = command->action;
  if (action != ACTION_TOOLS && (!options->program || !*options->program))
    return text_format("`%s` needs a .djinn file", command->name);
  if (options->record && options->replay)
    return "a run cannot have both `--record` and `--replay`";
  if (options->agent && options->agent_command)
    return "give either `--agent` or `--agent-command`";
  if (action == ACTION_MERGE && !options->operands.count)
    return "`merge` needs the copies of the solution that it is to join";
  if (action == ACTION_OPTIMIZE && !options->workloads.count)
    return "`optimize` needs something to time, as in --workload '\"$DJINN_PROGRAM\" < input.txt'";
  return NULL;
}

static Status parse_words(const CommandInfo *command, Strings words, Options *options) {
  const char *problem = NULL;
  bool is_past_options = false;
  for (size_t at = 1; at < words.count && !problem; at++) {
    const char *word = words.items[at];
    if (!is_past_options && text_equal(word, "--"))
      is_past_options = true;
    else if (!is_past_options && word[0] == '-' && word[1])
      problem = parse_flag(command, words, &at, options);
    else
      problem = add_operand(command, word, is_past_options, options);
  }
  problem = problem ? problem : check_whole(command, options);
  if (problem)
    return misuse(command, problem);
  EACH (const char, link, options->links)
    if (!foreign_link_is_valid(link))
      return STATUS_USAGE;
  return STATUS_SUCCESS;
}

static bool asks_for_help(const char *word) {
  return text_equal(word, "--help") || text_equal(word, "-h");
}

Status options_parse(Strings words, Options *options) {
  *options = (Options){.action = ACTION_NONE};
  if (!words.count) {
    print_help(stderr);
    return STATUS_USAGE;
  }
  if (text_equal(words.items[0], "--version")) {
    (void)puts("djinnc " DJINN_VERSION " (Dafny " DAFNY_VERSION ")");
    return STATUS_SUCCESS;
  }
  bool wants_help = asks_for_help(words.items[0]) || text_equal(words.items[0], "help");
  if (wants_help && words.count == 1) {
    print_help(stdout);
    return STATUS_SUCCESS;
  }

  const char *name = words.items[wants_help ? 1 : 0];
  const CommandInfo *command = command_named(name);
  if (!command && text_ends_with(name, ".djinn"))
    return misuse(NULL, text_format("a command comes first, as in `djinnc run %s`", name));
  if (!command)
    return misuse(NULL, text_format("unknown %s `%s`", name[0] == '-' ? "option" : "command", name));
  for (size_t at = 1; at < words.count && !text_equal(words.items[at], "--"); at++)
    wants_help = wants_help || asks_for_help(words.items[at]);
  if (wants_help) {
    print_command_help(command);
    return STATUS_SUCCESS;
  }
  options->action = command->action;
  return parse_words(command, words, options);
}
