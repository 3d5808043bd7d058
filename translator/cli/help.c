#include "cli/help.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define ONLY_HELP                                                                                            \
  "  --only NAME  check just this obligation or helper. That is never a pass: the exit status is 1\n"
#define BACKEND_HELP "  --backend NAME    how to compile it: `c`, the default, or `dotnet`\n"
#define LINK_HELP "  --link X          C code for the externs: a .c, .o, .a or .so file, or -lNAME\n"
#define AGENT_HELP                                                                                           \
  "  --agent NAME         the coding agent to start: `claude` or `codex`\n"                                  \
  "  --agent-command CMD  or a shell command. It runs in the work directory, with the prompt on standard\n"  \
  "                       input and the solution's path in DJINN_SOLUTION\n"                                 \
  "  --time-limit TIME    stop the agent this long after the start: 90, 90s, 30m or 2h\n"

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
    {"run", ACTION_RUN,
     " P.djinn [--backend c|dotnet] [--link X]... [--record FILE | --replay FILE] [--trace] [-- ARGS]",
     "prove the program, compile it and run it",
     BACKEND_HELP LINK_HELP
     "  --record FILE     save the effects' answers and the schedule, in a private file\n"
     "  --replay FILE     repeat a recorded run, with its arguments, and touch nothing outside\n"
     "  --trace           show each effect and its answer on standard error\n"
     "  -- ARGS           the program's arguments\n\n"
     "The exit status is the program's. An unchanged program starts at once, from the cache.\n"},
    {"implement", ACTION_IMPLEMENT, " P.djinn (--agent NAME | --agent-command CMD) [OPTIONS]",
     "have a coding agent write the solution, and keep what is proved",
     AGENT_HELP "  --rounds N           how many times to try (3)\n"
                "  --jobs N             how many agents share the open declarations (1)\n\n"
                "No agent is started if the program is proved already. The exit status is 0 only if it is in "
                "the end.\n"},
    {"optimize", ACTION_OPTIMIZE,
     " P.djinn (--agent NAME | --agent-command CMD) (--workload CMD)... [OPTIONS]",
     "have a coding agent speed the solution up, and keep that if it is proved and faster",
     "  --workload CMD       a shell command to time, which runs the program as "
     "\"$DJINN_PROGRAM\"\n" AGENT_HELP "  --rounds N           how many times to try (1)\n"
     "  --backend NAME       as for `build`\n"
     "  --link X             as for `build`\n"},
    {"merge", ACTION_MERGE, " P.djinn COPY.dfy...",
     "join copies of a solution into P.solution.dfy, and prove it",
     "Each declaration's bodies come from the file that proves most of it. Helpers that clash are "
     "renamed.\n"},
    {"graph", ACTION_GRAPH, " P.djinn [PROC]", "print the step machine of a proc, or of all, as Graphviz DOT",
     "For a picture: djinnc graph P.djinn main | dot -Tsvg > main.svg\n"},
    {"audit", ACTION_AUDIT, " P.djinn", "list what the program's guarantee rests on",
     "That is its Dafny files, its externs, the effects that it uses, and the tools. Nothing is proved.\n"},
    {"tools", ACTION_TOOLS, "", "install Dafny if it is missing, and show which tools djinnc uses",
     "The other commands install it too, when they first need it.\n"},
};

const CommandInfo *command_named(const char *name) {
  for (size_t i = 0; i < COUNT(commands); i++)
    if (text_equal(commands[i].name, name))
      return &commands[i];
  return NULL;
}

void print_help(FILE *stream) {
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
      "  DJINN_MEMORY_LIMIT MiB for each solver (up to 4096, as the machine allows)\n"
      "  DJINN_Z3           the solver (z3, on the PATH)\n"
      "  DJINN_CACHE        the folder for proofs and executables (~/.cache/djinn)\n"
      "  DJINN_CACHE_LIMIT  its size in MiB (512)\n"
      "  DJINN_TOOLS        the folder where Dafny is installed (~/.local/share/djinn)\n\n"
      "Exit status: 0 success, 1 refused or unproved, 2 wrong usage, 3 missing or broken toolchain.\n",
      stream);
}

void print_command_help(const CommandInfo *command) {
  (void)printf("Usage: djinnc %s%s\n\n%c%s.\n\n%s", command->name, command->usage,
               command->summary[0] - 'a' + 'A', command->summary + 1, command->details);
}
