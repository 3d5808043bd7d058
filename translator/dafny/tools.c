#include "dafny/tools.h"

Command toolchain_dotnet(const Toolchain *toolchain) {
  Command command = {.environment = LIST_COPY(toolchain->dotnet_tuning)};
  PUSH(command.arguments, toolchain->dotnet);
  // The user's locale has no say in generated code or messages, and ICU need not be installed.
  PUSH(command.environment, "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1");
  return command;
}

Command toolchain_dafny(const Toolchain *toolchain) {
  Command command = toolchain_dotnet(toolchain);
  PUSH(command.arguments, toolchain->dafny);
  EACH (const char, setting, toolchain->dafny_tuning)
    PUSH(command.environment, setting);
  // Dafny gives large stacks to only some of the threads that recurse over a program. This is hexadecimal.
  PUSH(command.environment, "DOTNET_Thread_DefaultStackSize=10000000");
  return command;
}
