// Dafny, the C# compiler, the ahead-of-time compiler and the linker are run directly: MSBuild would add
// seconds. They run in the build's folder and reach other folders through links there, so no path of the
// user's meets their differing rules for commas, wildcards and `@`.
#include "backend/dotnet/build.h"

#include <string.h>
#include <unistd.h>

#include "backend/dotnet/glue.h"
#include "backend/link/step.h"
#include "support/files.h"
#include "support/report.h"
#include "system/commands.h"

#define DAFNY_RUNTIME "dafny/DafnyRuntime.dll"
#define FRAMEWORK "aot/framework/"
#define NATIVE "aot/native/"

static bool add_link(const char *directory, const char *name, const char *target) {
  const char *path = path_join(directory, name);
  return (tree_remove(path) && symlink(target, path) == 0) || report_cannot_write(path);
}

static bool lay_out(const Toolchain *toolchain, const char *nativeaot, const char *directory,
                    EffectList used) {
  const char *glue = path_join(directory, "glue.cs");
  return add_link(directory, "aot", nativeaot) &&
         add_link(directory, "dafny", path_directory(toolchain->dafny)) &&
         add_link(directory, "runtime.a", toolchain->runtime_archive) &&
         (file_write_text(glue, dotnet_glue(used)) || report_cannot_write(glue));
}

static bool translate_to_csharp(const Toolchain *toolchain, const char *directory, Strings roots) {
  Command command = toolchain_dafny(toolchain);
  ADD_ARGUMENTS(&command, "translate", "cs", "--no-verify", "--find-project=false", "--allow-warnings",
                "--show-snippets=false", ("--plugin=dafny/" RESOLVING_PLUGIN),
                ("--output=" PROCESS_HERE "program"));
  const char *sources = path_directory(roots.items[0]);
  EACH (const char, root, roots) {
    bool is_linked = text_starts_with(root, text_format("%s/", sources));
    PUSH(command.arguments, is_linked ? text_format(PROCESS_HERE "sources%s", root + strlen(sources)) : root);
  }
  return add_link(directory, "sources", sources) && step_run(&command, directory, "Dafny's compiler");
}

// Both compilers ask for the server collector, which costs more than it gives in so short a run.
static Command compiler_command(const Toolchain *toolchain, const char *program) {
  Command command = {.environment = toolchain_dotnet(toolchain).environment};
  PUSH(command.environment, "DOTNET_gcServer=0");
  PUSH(command.environment, "DOTNET_gcConcurrent=0");
  PUSH(command.environment, "DOTNET_GCgen0size=8000000"); // hexadecimal
  PUSH(command.arguments, program);
  return command;
}

// Each line of the list is `VERSION [FOLDER]`, and the newest is last.
static const char *find_csharp_compiler(const Toolchain *toolchain) {
  Command command = toolchain_dotnet(toolchain);
  PUSH(command.arguments, "--list-sdks");
  ProcessResult result = process_run(&command);
  const char *compiler = NULL;
  for (const char *line = buffer_text(&result.output), *end; (end = strstr(line, "]\n")); line = end + 2) {
    const char *bracket = strstr(line, " [");
    if (bracket && bracket < end) {
      compiler = text_format("%.*s/%.*s/Roslyn/bincore/csc.dll", (int)(end - bracket - 2), bracket + 2,
                             (int)(bracket - line), line);
    }
  }
  if (!compiler) {
    report_error("the .NET SDK is not installed: see https://dotnet.microsoft.com/download");
  }
  return compiler;
}

static bool compile_csharp(const Toolchain *toolchain, const char *directory) {
  static const char *const assemblies[] = {
      "netstandard",
      "System.Collections",
      "System.Collections.Concurrent",
      "System.Collections.Immutable",
      "System.Console",
      "System.Linq",
      "System.Runtime",
      "System.Runtime.Numerics",
  };
  const char *compiler = find_csharp_compiler(toolchain);
  if (!compiler) {
    return false;
  }
  Command command = compiler_command(toolchain, toolchain->dotnet);
  ADD_ARGUMENTS(&command, compiler, "-nologo", "-noconfig", "-nostdlib", "-warn:0", "-optimize", "-unsafe",
                "-deterministic", "-target:library", "-out:program.dll", "program.cs", "glue.cs",
                ("-reference:" DAFNY_RUNTIME), ("-reference:" NATIVE "System.Private.CoreLib.dll"));
  for (size_t i = 0; i < sizeof assemblies / sizeof *assemblies; i++) {
    PUSH(command.arguments, text_format("-reference:" FRAMEWORK "%s.dll", assemblies[i]));
  }
  return step_run(&command, directory, "the C# compiler");
}

// The result is a library whose one entry point is djinn_program, since the C runtime has `main`.
static bool compile_ahead_of_time(const Toolchain *toolchain, const char *directory) {
  // Whatever a program cannot use is left out, which also shortens the build.
  static const char *const features[] = {
      "System.Diagnostics.Debugger.IsSupported=false",
      "System.Diagnostics.StackTrace.IsSupported=false",
      "System.Diagnostics.Tracing.EventSource.IsSupported=false",
      "System.Globalization.Invariant=true",
      "System.Globalization.PredefinedCulturesOnly=true",
      "System.Linq.Enumerable.IsSizeOptimized=true",
      "System.Resources.ResourceManager.AllowCustomResourceTypes=false",
      "System.Resources.UseSystemResourceKeys=true",
      "System.Runtime.CompilerServices.RuntimeFeature.IsDynamicCodeSupported=false",
      "System.Runtime.InteropServices.BuiltInComInterop.IsSupported=false",
      "System.Text.Encoding.EnableUnsafeUTF7Encoding=false",
  };
  Command command = compiler_command(toolchain, path_join(directory, "aot/compiler/ilc"));
  ADD_ARGUMENTS(&command, "program.dll", "--out:program.o", "--optimize", "--dehydrate",
                "--methodbodyfolding:all", "--nativelib", "--export-unmanaged-entrypoints",
                ("--reference:" DAFNY_RUNTIME), ("--reference:" FRAMEWORK "*.dll"),
                ("--reference:" NATIVE "*.dll"), "--initassembly:System.Private.CoreLib",
                "--initassembly:System.Private.TypeLoader",
                "--initassembly:System.Private.Reflection.Execution",
                "--generateunmanagedentrypoints:System.Private.CoreLib,HIDDEN",
                "--directpinvoke:System.Native", ("--directpinvoke:" GLUE_IMPORT_MODULE));
  for (size_t i = 0; i < sizeof features / sizeof *features; i++) {
    PUSH(command.arguments, text_format("--feature:%s", features[i]));
    PUSH(command.arguments, text_format("--runtimeknob:%s", features[i]));
  }
  // With a limit, exhaustion is an exception, and output is delivered. Without, the kernel kills the process.
  ADD_ARGUMENTS(&command, "--runtimeknob:System.GC.HeapHardLimitPercent=70",
                "--runtimeknob:System.GC.Concurrent=false");
  // Each collection walks the whole stack, so deep recursion needs them rare: 64 MB apart, in hexadecimal.
  // The default follows the processor's cache, and is often far less.
  PUSH(command.arguments, "--runtimeopt:GCgen0size=4000000");
  return step_run(&command, directory, "the NativeAOT compiler");
}

static bool link_executable(const Toolchain *toolchain, const char *directory, const ForeignCode *foreign) {
  static const char *const libraries[] = {
      "bootstrapperdll.o",        "System.Native.a", "Runtime.WorkstationGC.a", "eventpipe-disabled.a",
#ifdef __x86_64__
      "Runtime.VxsortDisabled.a",
#endif
      "standalonegc-disabled.a",  "aotminipal.a",    "stdc++compat.a",
  };
  Command command = {0};
  ADD_ARGUMENTS(&command, toolchain->c_compiler, "-o", "program", "program.o");
  step_add_runtime(&command, foreign);
  for (size_t i = 0; i < sizeof libraries / sizeof *libraries; i++) {
    PUSH(command.arguments, text_format(NATIVE "lib%s", libraries[i]));
  }
  // The linker is named because gold's output runs, but crashes or hangs at the first garbage collection.
  ADD_ARGUMENTS(&command, step_library(toolchain, "event_core"), "-pthread", "-ldl", "-lm", "-pie",
                "-fuse-ld=bfd",
                "-Wl,--as-needed,--gc-sections,--eh-frame-hdr,-z,relro,-z,now,-z,noexecstack");
#ifdef DJINN_SANITIZE
  PUSH(command.arguments, "-fsanitize=address,undefined");
#else
  PUSH(command.arguments, "-s");
#endif
  return step_run(&command, directory, "the linker");
}

static bool deliver(const char *directory, const char *output) {
  size_t length = 0;
  const char *executable = file_read(path_join(directory, "program"), &length);
  return (executable && file_write(output, executable, length, 0777)) || report_cannot_write(output);
}

bool backend_dotnet_build(const Toolchain *toolchain, const char *nativeaot, const char *directory,
                          Strings dafny_roots, EffectList used, const ForeignCode *foreign,
                          const char *output) {
  return lay_out(toolchain, nativeaot, directory, used) &&
         translate_to_csharp(toolchain, directory, dafny_roots) && compile_csharp(toolchain, directory) &&
         compile_ahead_of_time(toolchain, directory) && link_executable(toolchain, directory, foreign) &&
         deliver(directory, output);
}
