#include "check/effects.h"

#include "support/text.h"

#define TYPE_OF_Nothing NULL
#define TYPE_OF_Int "int"
#define TYPE_OF_Char "char"
#define TYPE_OF_Text "string"
#define TYPE_OF_Bytes "Prelude.bytes"
#define TYPE_OF_Handle "Prelude.Stream"
#define TYPE_OF_Listener "Prelude.Listener"
#define TYPE_OF_Signal "Prelude.Signal"
#define TYPE_OF_Mode "Prelude.Mode"
#define TYPE_OF_Texts "seq<string>"
#define TYPE_OF_OptionChar "Prelude.Option<char>"
#define TYPE_OF_OptionText "Prelude.Option<string>"
#define TYPE_OF_IoUnit "Prelude.Io<()>"
#define TYPE_OF_IoHandle "Prelude.Io<Prelude.Stream>"
#define TYPE_OF_IoInt "Prelude.Io<int>"
#define TYPE_OF_IoListener "Prelude.Io<Prelude.Listener>"
#define TYPE_OF_IoBytes "Prelude.Io<Prelude.bytes>"
#define TYPE_OF_IoTexts "Prelude.Io<seq<string>>"

#define COUNT(array) (sizeof(array) / sizeof *(array))

// Each list ends with a blank entry, since C has no empty arrays.
#define IN(kind, name) {#name, TYPE_OF_##kind, #kind},
#define EFFECT(name, inputs, result, pre, post) static const EffectParameter name##_inputs[] = {inputs{0}};
#include "io/declarations/effects.def"

static const Effect effects[] = {
#define EFFECT(name, inputs, result, pre, post)                                                              \
  {#name, COUNT(name##_inputs) - 1, name##_inputs, TYPE_OF_##result, #result, pre, post, false},
#include "io/declarations/effects.def"
};

const Effect *effect_find(const char *name) {
  for (size_t i = 0; i < COUNT(effects); i++) {
    if (text_equal(effects[i].name, name)) {
      return &effects[i];
    }
  }
  return NULL;
}

EffectList effects_all(void) {
  EffectList all = {0};
  for (size_t i = 0; i < COUNT(effects); i++) {
    if (!text_equal(effects[i].name, "await_change")) {
      PUSH(all, &effects[i]);
    }
  }
  return all;
}

EffectList effects_declared(EffectList used) {
  EffectList declared = {0};
  for (size_t i = 0; i < COUNT(effects); i++) {
    if (HAS(used, &effects[i]) || text_equal(effects[i].name, "exit")) {
      PUSH(declared, &effects[i]);
    }
  }
  EACH (const Effect, effect, used) {
    PUSH_NEW(declared, effect);
  }
  return declared;
}

static void add_effect(Buffer *module, const Effect *effect) {
  const char *name = effect->name;
  const char *result = effect->result_type ? effect->result_type : "()";
  Strings formals = {0};
  Strings actuals = {0};
  for (size_t i = 0; i < effect->parameter_count; i++) {
    PUSH(formals, text_format("%s: %s", effect->parameters[i].name, effect->parameters[i].type));
    PUSH(actuals, effect->parameters[i].name);
  }
  const char *parameters = text_join(formals, ", ");
  const char *arguments = text_join(actuals, ", ");
  const char *comma = effect->parameter_count > 0 ? ", " : "";

  buffer_printf(module, "\n  ghost predicate %s_pre(%s) { %s }\n", name, parameters,
                effect->precondition ? effect->precondition : "true");
  buffer_printf(module, "  ghost predicate %s_post(%s%sanswer: %s) { %s }\n", name, parameters, comma, result,
                effect->postcondition ? effect->postcondition : "true");
  buffer_printf(module, "  method {:extern} {:axiom} %s%s_poll(%s) returns (p: Poll<%s>)\n",
                effect->is_pure ? "" : "{:print} ", name, parameters, result);
  buffer_printf(module, "    requires %s_pre(%s)\n", name, arguments);
  buffer_printf(module, "    ensures p.Ready? ==> %s_post(%s%sp.value)\n", name, arguments, comma);
}

const char *effects_dafny(EffectList used) {
  Buffer module = {0};
  buffer_add(&module, "module Effects {\n"
                      "  import Prelude\n"
                      "\n"
                      "  datatype Poll<T> = Pending | Ready(value: T)\n"
                      "\n"
                      "  // Waits until a task that was answered Pending may retry, and gives its number.\n"
                      "  method {:extern} {:axiom} {:print} next_task() returns (task: int)\n"
                      "  method {:extern} {:axiom} {:print} new_task() returns (task: int)\n"
                      "  method {:extern} {:axiom} {:print} end_task()\n"
                      "  method {:extern} {:axiom} {:print} announce_change()\n"
                      "  // For a trace or a replay, which names the source line of each effect.\n"
                      "  method {:extern} {:axiom} {:print} run_is_watched() returns (flag: int)\n"
                      "  method {:extern} {:axiom} {:print} note_source_name(name: string)\n"
                      "  method {:extern} {:axiom} {:print} note_source_line(source: int, line: int)\n");
  EffectList declared = effects_declared(used);
  EACH (const Effect, effect, declared) {
    add_effect(&module, effect);
  }
  buffer_add(&module, "}\n");
  return buffer_text(&module);
}
