#include "cli/options.h"

#include <stdio.h>
#include <string.h>

#include "foreign/link.h"
#include "toolchain/progress.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define ONLY(action) (1U << (action))

#define ONLY_HELP                                                                                            \
  "  --only NAME  check just this obligation or helper. That is never a pass: the exit status is 1\n"
#define BACKEND_HELP "  --backend NAME    how to compile it: `c`, the default, or `dotnet`\n"
#define LINK_HELP "  --link X          C code for the externs: a .c, .o, .a or .so file, or -lNAME\n"

typedef struct {
  const char *name;
  Action action;
  const char *usage, *summary, *details;
} CommandInfo;

static const CommandInfo commands[] = {
    {"check", ACTION_CHECK, " P.djinn", "find mistakes in syntax, names and types, without proving anything",
     "Prints nothing if there are none.\n"},
    {"translate", ACTION_TRANSLATE, " P.djinn [-o DIR] [--all] [--force]",
     "write the program as Dafny files, and a stub for each open obligation",
     "  -o DIR    where to write the files; by default P.dafny, beside the program\n"
     "  --all     add a stub for every obligation, even if its default works\n"
     "  --force   start the solution afresh, after copying it to P.solution.dfy.bak\n\n"
     "Stubs go at the end of P.solution.dfy. A written body is never changed, and a file that djinnc\n"
     "did not write is never replaced.\n"},
    {"verify", ACTION_VERIFY, " P.djinn [--only NAME]...",
     "prove the program, with its solution if it has one",
     ONLY_HELP "\nEach proof has 120 seconds, or as many as DJINN_TIME_LIMIT says.\n"},
    {"status", ACTION_STATUS, " P.djinn [--json] [--only NAME]...",
     "prove the program, and list each obligation with its state",
     "  --json       print one JSON object instead of a table\n" ONLY_HELP
     "\nThe exit status is 0 only if every obligation is proved.\n"},
    {"build", ACTION_BUILD, " P.djinn [-o EXE] [--backend c|dotnet] [--link X]...",
     "prove the program and compile it to a native executable",
     "  -o EXE            where to write it; by default P, in the current folder\n" BACKEND_HELP LINK_HELP},
    {"run", ACTION_RUN, " P.djinn [--backend c|dotnet] [--link X]... [-- ARGS]",
     "prove the program, compile it and run it",
     BACKEND_HELP LINK_HELP
     "  -- ARGS           the program's arguments\n\n"
     "The exit status is the program's. An unchanged program starts at once, from the cache.\n"},
    {"audit", ACTION_AUDIT, " P.djinn", "list what the program's guarantee rests on",
     "That is its Dafny files, its externs, the effects that it uses, and the tools. Nothing is proved.\n"},
    {"tools", ACTION_TOOLS, "", "install Dafny if it is missing, and show which tools djinnc uses",
     "The other commands install it too, when they first need it.\n"},
};

static const char *const planned_commands[] = {"graph", "implement", "optimize", "merge"};

typedef enum {
  FLAG_OUTPUT,
  FLAG_JSON,
  FLAG_ALL,
  FLAG_FORCE,
  FLAG_ONLY,
  FLAG_BACKEND,
  FLAG_LINK,
  FLAG_PLANNED
} FlagKind;

static const struct Flag {
  const char *name;
  FlagKind kind;
  unsigned actions;
} flags[] = {
    {"-o", FLAG_OUTPUT, ONLY(ACTION_TRANSLATE) | ONLY(ACTION_BUILD)},
    {"--json", FLAG_JSON, ONLY(ACTION_STATUS)},
    {"--backend", FLAG_BACKEND, ONLY(ACTION_BUILD) | ONLY(ACTION_RUN)},
    {"--all", FLAG_ALL, ONLY(ACTION_TRANSLATE)},
    {"--force", FLAG_FORCE, ONLY(ACTION_TRANSLATE)},
    {"--only", FLAG_ONLY, ONLY(ACTION_VERIFY) | ONLY(ACTION_STATUS)},
    {"--link", FLAG_LINK, ONLY(ACTION_BUILD) | ONLY(ACTION_RUN)},
    {"--record", FLAG_PLANNED, ONLY(ACTION_RUN)},
    {"--replay", FLAG_PLANNED, ONLY(ACTION_RUN)},
    {"--trace", FLAG_PLANNED, ONLY(ACTION_RUN)},
};

// ---- Help

static void print_help(FILE *stream) {
  (void)fputs("Usage: djinnc COMMAND P.djinn [OPTIONS]\n\n"
              "Proves a Djinnlang program with Dafny, and compiles it to a native executable.\n\n"
              "Commands:\n",
              stream);
  for (size_t i = 0; i < COUNT(commands); i++)
    (void)fprintf(stream, "  %-11s%s\n", commands[i].name, commands[i].summary);
  (void)fputs(
      "\nOptions:\n"
      "  --help     show this, or after a command its own help\n"
      "  --version  show the version\n\n"
      "Environment:\n"
      "  DJINN_TIME_LIMIT   seconds for each proof (120)\n"
      "  DJINN_Z3           the solver (z3, on the PATH)\n"
      "  DJINN_CACHE        the folder for proofs and executables (~/.cache/djinn)\n"
      "  DJINN_CACHE_LIMIT  its size in MiB (512)\n"
      "  DJINN_TOOLS        the folder where Dafny is installed (~/.local/share/djinn)\n\n"
      "Exit status: 0 success, 1 refused or unproved, 2 wrong usage, 3 missing or broken toolchain.\n",
      stream);
}

static void print_command_help(const CommandInfo *command) {
  (void)printf("Usage: djinnc %s%s\n\n%c%s.\n\n%s", command->name, command->usage,
               command->summary[0] - 'a' + 'A', command->summary + 1, command->details);
}

static bool asks_for_help(const char *word) {
  return text_equal(word, "--help") || text_equal(word, "-h");
}

// ---- Parsing

static Status misuse(const CommandInfo *command, const char *problem) {
  report_error("%s\n%s", problem,
               command ? text_format("Usage: djinnc %s%s", command->name, command->usage)
                       : "`djinnc --help` lists the commands.");
  return STATUS_USAGE;
}

static Status not_available(const char *what) {
  report_error("`%s` is not available yet", what);
  return STATUS_USAGE;
}

static Status find_command(const char *name, const CommandInfo **command) {
  for (size_t i = 0; i < COUNT(commands); i++)
    if (text_equal(commands[i].name, name)) {
      *command = &commands[i];
      return STATUS_SUCCESS;
    }
  for (size_t i = 0; i < COUNT(planned_commands); i++)
    if (text_equal(planned_commands[i], name))
      return not_available(name);
  if (text_ends_with(name, ".djinn"))
    return misuse(NULL, text_format("a command comes first, as in `djinnc run %s`", name));
  return misuse(NULL, text_format("unknown %s `%s`", name[0] == '-' ? "option" : "command", name));
}

// Reads the option at `*at`, as `--name`, `--name VALUE` or `--name=VALUE`, and stops on its last word.
static Status parse_flag(const CommandInfo *command, Strings words, size_t *at, Options *options) {
  const char *word = words.items[*at], *equals = word[1] == '-' ? strchr(word, '=') : NULL;
  const char *name = equals ? text_slice(word, (size_t)(equals - word)) : word;
  const struct Flag *flag = flags;
  while (flag < flags + COUNT(flags) && !text_equal(flag->name, name))
    flag++;
  if (flag == flags + COUNT(flags) || !(flag->actions & ONLY(command->action)))
    return misuse(command,
                  text_format("`%s` has no option `%s`%s", command->name, name,
                              command->action == ACTION_RUN ? "; the program's own go after `--`" : ""));
  if (flag->kind == FLAG_PLANNED)
    return not_available(name);
  bool *is_set = flag->kind == FLAG_JSON    ? &options->wants_json
                 : flag->kind == FLAG_ALL   ? &options->wants_all
                 : flag->kind == FLAG_FORCE ? &options->is_forced
                                            : NULL;
  if (is_set) {
    *is_set = true;
    return equals ? misuse(command, text_format("`%s` takes no value", name)) : STATUS_SUCCESS;
  }

  const char *value = equals ? equals + 1 : *at + 1 < words.count ? words.items[++*at] : "";
  if (!*value)
    return misuse(command, text_format("`%s` needs a value", name));
  if (flag->kind == FLAG_OUTPUT) {
    if (options->output)
      return misuse(command, "`-o` is given twice");
    options->output = value;
  } else if (flag->kind == FLAG_ONLY) {
    PUSH(options->only, value);
  } else if (flag->kind == FLAG_LINK) {
    PUSH(options->links, value);
    return foreign_link_is_valid(value) ? STATUS_SUCCESS : STATUS_USAGE;
  } else if (text_equal(value, "c") || text_equal(value, "dotnet")) {
    options->backend = value;
  } else {
    return misuse(command, text_format("unknown backend `%s`", value));
  }
  return STATUS_SUCCESS;
}

static Status parse_operands(const CommandInfo *command, Strings words, Options *options) {
  bool is_past_options = false;
  for (size_t at = 1; at < words.count; at++) {
    const char *word = words.items[at];
    Status status = STATUS_SUCCESS;
    if (!is_past_options && text_equal(word, "--"))
      is_past_options = true;
    else if (!is_past_options && word[0] == '-' && word[1])
      status = parse_flag(command, words, &at, options);
    else if (command->action == ACTION_TOOLS)
      status = misuse(command, "`tools` takes no arguments");
    else if (!options->program)
      options->program = word;
    else if (command->action != ACTION_RUN)
      status = misuse(command,
                      text_format("`%s` takes one program, so `%s` is one too many", command->name, word));
    else if (!is_past_options)
      status = misuse(command, text_format("the program's arguments go after `--`, as in `-- %s`", word));
    else
      PUSH(options->arguments, word);
    if (status != STATUS_SUCCESS)
      return status;
  }
  if (command->action != ACTION_TOOLS && (!options->program || !*options->program))
    return misuse(command, text_format("`%s` needs a .djinn file", command->name));
  return STATUS_SUCCESS;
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

  const CommandInfo *command = NULL;
  Status status = find_command(words.items[wants_help ? 1 : 0], &command);
  if (!command)
    return status;
  for (size_t at = 1; at < words.count && !text_equal(words.items[at], "--"); at++)
    wants_help = wants_help || asks_for_help(words.items[at]);
  if (wants_help) {
    print_command_help(command);
    return STATUS_SUCCESS;
  }
  options->action = command->action;
  return parse_operands(command, words, options);
}
