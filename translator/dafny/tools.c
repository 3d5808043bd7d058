#include "dafny/tools.h"

static const char *const dotnet_environment[] = {
    "DOTNET_CLI_TELEMETRY_OPTOUT=1",
    "DOTNET_NOLOGO=1",
    "DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE=true",
    "DOTNET_GENERATE_ASPNET_CERTIFICATE=false",
    "DOTNET_CLI_UI_LANGUAGE=en",
    // Servers would be killed with the rest of the child's process group, so starting them is wasted.
    "DOTNET_CLI_USE_MSBUILD_SERVER=0",
    "MSBUILDDISABLENODEREUSE=1",
    // The user's locale has no say in generated code or messages, and ICU need not be installed.
    "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1",
    // A killed process would leave its debugger's pipes behind.
    "DOTNET_EnableDiagnostics=0",
    // Gathering profiles costs a short run more than it gains.
    "DOTNET_TieredPGO=0",
};

// Numbers are hexadecimal.
static const char *const dafny_environment[] = {
    "DOTNET_gcConcurrent=0",
    "DOTNET_GCgen0size=4000000",
    // Precompiled code is good enough for all but the hottest methods, and compiling again takes a core.
    "DOTNET_TC_CallCountThreshold=800",
    // Dafny gives large stacks to only some of the threads that recurse over a program.
    "DOTNET_Thread_DefaultStackSize=10000000",
};

Command toolchain_dotnet(const Toolchain *toolchain) {
  Command command = {0};
  PUSH(command.arguments, toolchain->dotnet);
  for (size_t i = 0; i < sizeof dotnet_environment / sizeof *dotnet_environment; i++)
    PUSH(command.environment, dotnet_environment[i]);
  return command;
}

Command toolchain_dafny(const Toolchain *toolchain) {
  Command command = toolchain_dotnet(toolchain);
  PUSH(command.arguments, toolchain->dafny);
  for (size_t i = 0; i < sizeof dafny_environment / sizeof *dafny_environment; i++)
    PUSH(command.environment, dafny_environment[i]);
  return command;
}
