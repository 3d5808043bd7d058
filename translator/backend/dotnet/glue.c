#include "backend/dotnet/glue.h"

#include <stdlib.h>

#include "runtime/core/types.h"
#include "support/text.h"

// Dafny doubles each underscore in a name. A datatype D is the interface _ID and the class D, except that
// Stream, with one constructor of one field, is just that field.
#define BYTES "ISequence<byte>"
#define TEXT "ISequence<Rune>"
#define TEXTS "ISequence<" TEXT ">"
#define UNIT "_System._ITuple0"

// How a kind of value in io/declarations/effects.def is converted. In the templates, $ is the parameter's
// name.
typedef struct {
  const char *name;
  const char *type;     // in Dafny's C#
  const char *c_type;   // as an input: the type in the import,
  const char *pin;      // a statement that keeps it in place during the call,
  const char *argument; // and the argument
  const char *value;    // as a result: made from `answer`,
  const char *wrapper;  // and put in this datatype according to `outcome`
} Kind;

static const Kind kinds[] = {
    {"Nothing", UNIT, .value = "_System.Tuple0.Default()"},
    {"Int", "BigInteger", "long", .argument = "Saturate($)", .value = "new BigInteger(answer.Number)"},
    {"Char", "Rune", "uint", .argument = "(uint)$.Value"},
    {"Handle", "BigInteger", "long", .argument = "Saturate($)"},
    {"Listener", "BigInteger", "long", .argument = "Saturate($)"},
    {"Signal", "Prelude._ISignal",
     .value = "answer.Number == 0 ? Prelude.Signal.create_SIGINT() : answer.Number == 1 ? "
              "Prelude.Signal.create_SIGTERM() : Prelude.Signal.create_SIGHUP()"},
    {"Mode", "Prelude._IMode", "int",
     .argument = "$.is_Read ? ModeRead : $.is_Write ? ModeWrite : ModeAppend"},
    {"Text", TEXT, "Slice", "fixed (Rune* $Items = Items($))", .argument = "new Slice($Items, $.Count)"},
    {"Bytes", BYTES, "Slice", "fixed (byte* $Items = Items($))", .argument = "new Slice($Items, $.Count)",
     .value = "Copy<byte>(answer.Slice)"},
    {"Texts", TEXTS, .value = "CopyTexts(answer.Slice)"},
    {"OptionChar", "Rune", .value = "new Rune((uint)answer.Number)", .wrapper = "Option"},
    {"OptionText", TEXT, .value = "Copy<Rune>(answer.Slice)", .wrapper = "Option"},
    {"IoUnit", UNIT, .value = "_System.Tuple0.Default()", .wrapper = "Io"},
    {"IoHandle", "BigInteger", .value = "new BigInteger(answer.Number)", .wrapper = "Io"},
    {"IoInt", "BigInteger", .value = "new BigInteger(answer.Number)", .wrapper = "Io"},
    {"IoListener", "BigInteger", .value = "new BigInteger(answer.Number)", .wrapper = "Io"},
    {"IoBytes", BYTES, .value = "Copy<byte>(answer.Slice)", .wrapper = "Io"},
    {"IoTexts", TEXTS, .value = "CopyTexts(answer.Slice)", .wrapper = "Io"},
};

#define IMPORT "[DllImport(\"" GLUE_IMPORT_MODULE "\")] static extern "

// Names used inside the namespace are not hidden by a module of the program that has the same name.
static const char fixed_part[] =
    "namespace Effects {\n"
    "using System;\n"
    "using System.Collections.Immutable;\n"
    "using System.Numerics;\n"
    "using System.Runtime.CompilerServices;\n"
    "using System.Runtime.InteropServices;\n"
    "using Dafny;\n"
    "\n"
    "public unsafe partial class __default {\n"
    "  // These two mirror runtime/core/types.h.\n"
    "  struct Slice(void* items, int count) { public void* Items = items; public nuint Count = (nuint)count; "
    "}\n"
    "  struct Answer { public long Number; public Slice Slice; }\n"
    "\n"
    "  " IMPORT "long djinn_next_task();\n"
    "  " IMPORT "long djinn_new_task();\n"
    "  " IMPORT "void djinn_end_task();\n"
    "  " IMPORT "void djinn_announce_change();\n"
    "  " IMPORT "byte djinn_run_is_watched();\n"
    "  " IMPORT "void djinn_note_source_name(Slice name);\n"
    "  " IMPORT "void djinn_note_source_line(long source, long line);\n"
    "  " IMPORT "byte* djinn_error_message(int error);\n"
    "  " IMPORT "long djinn_address_space();\n"
    "  " IMPORT "void djinn_out_of_memory();\n"
    "  " IMPORT "void djinn_internal_error(byte* description);\n"
    "\n"
    "  // The collector crashes if it runs out of addresses before it meets its own limit.\n"
    "  static void FitHeapToAddressSpace() {\n"
    "    long limit = djinn_address_space() / 4;\n"
    "    if (limit == long.MaxValue / 4 || limit >= GC.GetGCMemoryInfo().TotalAvailableMemoryBytes) return;\n"
    "    AppContext.SetData(\"GCHeapHardLimit\", (ulong)limit);\n"
    "    GC.RefreshMemoryLimit();\n"
    "  }\n"
    "\n"
    "  [UnmanagedCallersOnly(EntryPoint = \"djinn_program\")]\n"
    "  static void Run() {\n"
    "    try {\n"
    "      FitHeapToAddressSpace();\n"
    "      _module.__default._Main(Sequence<" TEXT ">.Empty);\n"
    "    } catch (OutOfMemoryException) {\n"
    "      djinn_out_of_memory();\n"
    "    } catch (Exception e) {\n"
    "      string why = e is OverflowException ? \"a number or a collection is too large\" : e.Message;\n"
    "      fixed (byte* text = System.Text.Encoding.UTF8.GetBytes(why + \"\\0\")) "
    "djinn_internal_error(text);\n"
    "    }\n"
    "  }\n"
    "\n"
    "  public static BigInteger next__task() => djinn_next_task();\n"
    "  public static BigInteger new__task() => djinn_new_task();\n"
    "  public static void end__task() => djinn_end_task();\n"
    "  public static void announce__change() => djinn_announce_change();\n"
    "  static readonly BigInteger watched = djinn_run_is_watched();\n"
    "  public static BigInteger run__is__watched() => watched;\n"
    "  public static void note__source__name(" TEXT " name) {\n"
    "    fixed (Rune* items = Items(name)) djinn_note_source_name(new Slice(items, name.Count));\n"
    "  }\n"
    "  public static void note__source__line(BigInteger source, BigInteger line) => "
    "djinn_note_source_line((long)source, (long)line);\n"
    "\n"
    "  static long Saturate(BigInteger n) =>\n"
    "    n > long.MaxValue ? long.MaxValue : n < long.MinValue ? long.MinValue : (long)n;\n"
    "\n"
    "  // Every public way to a sequence's items copies them.\n"
    "  static class Inside<T> {\n"
    "    [UnsafeAccessor(UnsafeAccessorKind.Method)]\n"
    "    public static extern ImmutableArray<T> get_ImmutableElements(Sequence<T> s);\n"
    "  }\n"
    "  static ReadOnlySpan<T> Items<T>(ISequence<T> s) =>\n"
    "    Inside<T>.get_ImmutableElements((Sequence<T>)s).AsSpan();\n"
    "\n"
    "  static ISequence<T> Copy<T>(Slice s) =>\n"
    "    Sequence<T>.FromArray(new ReadOnlySpan<T>(s.Items, checked((int)s.Count)).ToArray());\n"
    "\n"
    "  static " TEXTS " CopyTexts(Slice s) {\n"
    "    var texts = new " TEXT "[checked((int)s.Count)];\n"
    "    for (int i = 0; i < texts.Length; i++) texts[i] = Copy<Rune>(((Slice*)s.Items)[i]);\n"
    "    return Sequence<" TEXT ">.FromArray(texts);\n"
    "  }\n";

static const Kind *find_kind(const char *name) {
  for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
    if (text_equal(kinds[i].name, name)) {
      return &kinds[i];
    }
  }
  abort();
}

static void add_error_function(Buffer *glue) {
  buffer_add(glue, "\n  static Prelude._IIoError Error(int code) => code switch {\n");
#define IO_ERROR(code, name) buffer_printf(glue, "    %d => Prelude.IoError.create_" #name "(),\n", code);
#include "io/declarations/errors.def"
  buffer_add(glue, "    _ => Prelude.IoError.create_Other(code, Sequence<Rune>.UnicodeFromString(\n"
                   "      Marshal.PtrToStringUTF8((nint)djinn_error_message(code)))),\n"
                   "  };\n");
}

static const char *result_type(const Kind *kind) {
  return kind->wrapper ? text_format("Prelude._I%s<%s>", kind->wrapper, kind->type) : kind->type;
}

static const char *result_value(const Kind *kind) {
  if (!kind->wrapper) {
    return kind->value;
  }
  const char *create = text_format("Prelude.%s<%s>.create_", kind->wrapper, kind->type);
  bool is_io = text_equal(kind->wrapper, "Io");
  return text_format("outcome == %d ? %s%s(%s) : %s%s", READY, create, is_io ? "Ok" : "Some", kind->value,
                     create, is_io ? "Err(Error(outcome))" : "None()");
}

static void add_effect(Buffer *glue, const Effect *effect) {
  Strings parameters = {0};
  Buffer c_parameters = {0};
  Buffer pins = {0};
  Buffer arguments = {0};
  for (size_t i = 0; i < effect->parameter_count; i++) {
    const char *name = effect->parameters[i].name;
    const Kind *kind = find_kind(effect->parameters[i].kind);
    PUSH(parameters, text_format("%s %s", kind->type, name));
    buffer_printf(&c_parameters, "%s %s, ", kind->c_type, name);
    buffer_printf(&arguments, "%s, ", text_replace(kind->argument, "$", name));
    if (kind->pin) {
      buffer_printf(&pins, "%s ", text_replace(kind->pin, "$", name));
    }
  }
  const Kind *result = find_kind(effect->result_kind);
  const char *type = result_type(result);
  buffer_printf(glue, "\n  " IMPORT "int djinn_%s(%sAnswer* answer);\n", effect->name,
                buffer_text(&c_parameters));
  buffer_printf(glue, "  public static _IPoll<%s> %s__poll(%s) {\n", type,
                text_replace(effect->name, "_", "__"), text_join(parameters, ", "));
  buffer_printf(glue, "    Answer answer;\n    int outcome;\n    %soutcome = djinn_%s(%s&answer);\n",
                buffer_text(&pins), effect->name, buffer_text(&arguments));
  buffer_printf(glue, "    if (outcome == %d) return Poll<%s>.create_Pending();\n", PENDING, type);
  buffer_printf(glue, "    return Poll<%s>.create_Ready(%s);\n  }\n", type, result_value(result));
}

const char *dotnet_glue(EffectList used) {
  Buffer glue = {0};
  buffer_add(&glue, fixed_part);
  buffer_printf(&glue, "\n  const int ModeRead = %d, ModeWrite = %d, ModeAppend = %d;\n", MODE_READ,
                MODE_WRITE, MODE_APPEND);
  bool has_errors = false;
  EffectList declared = effects_declared(used);
  EACH (const Effect, effect, declared) {
    add_effect(&glue, effect);
    has_errors |= text_starts_with(effect->result_kind, "Io");
  }
  if (has_errors) {
    add_error_function(&glue);
  }
  buffer_add(&glue, "}\n}\n");
  return buffer_text(&glue);
}
