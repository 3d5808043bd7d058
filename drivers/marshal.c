#include "drivers/marshal.h"

#include "lower/extern.h"
#include "lower/names.h"
#include "support/pool.h"

#define TWO_TO_63 "0x8000_0000_0000_0000"
#define TWO_TO_64 "0x1_0000_0000_0000_0000"

// Every scalar crosses as a signed 64-bit integer. In the templates, @ is the value.
static const struct {
  const char *type, *to_c, *from_c;
} forms[] = {
    [FOREIGN_I8] = {"Prelude.i8", "@", "@"},
    [FOREIGN_I16] = {"Prelude.i16", "@", "@"},
    [FOREIGN_I32] = {"Prelude.i32", "@", "@"},
    [FOREIGN_I64] = {"Prelude.i64", "@", "@"},
    [FOREIGN_U8] = {"Prelude.u8", "@", "@"},
    [FOREIGN_U16] = {"Prelude.u16", "@", "@"},
    [FOREIGN_U32] = {"Prelude.u32", "@", "@"},
    [FOREIGN_U64] = {"Prelude.u64", "if @ < " TWO_TO_63 " then @ else @ - " TWO_TO_64,
                     "if @ >= 0 then @ else @ + " TWO_TO_64},
    [FOREIGN_BYTE] = {"Prelude.byte", "@ as int", "@ as Prelude.byte"},
    [FOREIGN_BOOL] = {"bool", "if @ then 1 else 0", "@ != 0"},
    [FOREIGN_F32] = {"Prelude.f32", "@.f32'bits", "Prelude.f32'of(@)"},
    [FOREIGN_F64] = {"Prelude.f64", "@.f64'bits", "Prelude.f64'of(@)"},
    [FOREIGN_POINTER] = {"Prelude.Pointer", "@.pointer'bits", "Prelude.Pointer'at(@)"},
    [FOREIGN_BYTES] = {"Prelude.bytes", "@", "@"},
    [FOREIGN_CSTRING] = {"Prelude.cstring", "@", "@"},
    [FOREIGN_OPTIONAL_CSTRING] = {"Prelude.Option<Prelude.cstring>", NULL, "@"},
};

// ---- Effects

const char *marshal_kind(const Var *parameter) {
  if (parameter->passing == PASS_OUT)
    return parameter->size ? "Int" : NULL;
  return parameter->foreign == FOREIGN_BYTES     ? "Bytes"
         : parameter->foreign == FOREIGN_CSTRING ? "Text"
                                                 : "Int";
}

static const char *type_of_kind(const char *kind) {
  return text_equal(kind, "Int") ? "int" : text_equal(kind, "Text") ? "string" : "Prelude.bytes";
}

static const Effect *effect_of(const Decl *decl, size_t number) {
  EffectParameter *parameters = NEW_ARRAY(EffectParameter, decl->parameters.count + 1);
  size_t count = 0;
  EACH (Var, parameter, decl->parameters) {
    const char *kind = marshal_kind(parameter);
    if (kind) {
      parameters[count] = (EffectParameter){text_format("a%zu", count), type_of_kind(kind), kind};
      count++;
    }
  }
  return MAKE(Effect, .name = text_format("foreign_%zu", number), .parameter_count = count,
              .parameters = parameters, .result_type = "int", .result_kind = "Int",
              .is_pure = decl->kind == DECL_EXTERN_FUNC);
}

EffectList marshal_effects(const Program *program) {
  static const EffectParameter place[] = {{"place", "int", "Int"}},
                               message[] = {{"message", "string", "Text"}};
  static const Effect shared[] = {
      {"foreign_number", 1, place, "int", "Int", .is_pure = true},
      {"foreign_bytes", 1, place, "Prelude.bytes", "Bytes", .is_pure = true},
      {"foreign_text", 1, place, "Prelude.Option<string>", "OptionText", .is_pure = true},
      {"foreign_breach", 1, message, NULL, "Nothing", .is_pure = true},
  };
  EffectList effects = {0};
  DeclList externs = externs_of(program);
  for (size_t i = 0; i < externs.count; i++)
    PUSH(effects, effect_of(externs.items[i], i));
  for (size_t i = 0; externs.count && i < sizeof shared / sizeof *shared; i++)
    PUSH(effects, &shared[i]);
  return effects;
}

// ---- The module

typedef struct {
  Strings declared, passed; // the parameters
  Strings arguments;        // of the effect
  Strings types, values;    // of what comes back
  Buffer fetches, sizes;
} Call;

static void add_input(Call *call, const Var *parameter, const char *name) {
  if (!marshal_kind(parameter))
    return;
  PUSH(call->declared, text_format("%s: %s", name, parameter->size ? "int" : forms[parameter->foreign].type));
  PUSH(call->passed, name);
  PUSH(call->arguments, parameter->size ? name : text_replace(forms[parameter->foreign].to_c, "@", name));
}

// The runtime numbers its places by parameter; the result and errno come after the last.
static void add_output(Call *call, Foreign type, size_t place, bool is_result) {
  const char *getter = type == FOREIGN_BYTES ? "bytes" : type == FOREIGN_OPTIONAL_CSTRING ? "text" : "number";
  bool is_at_hand = is_result && text_equal(getter, "number");
  if (!is_at_hand)
    buffer_printf(&call->fetches, "    var back%zu := Effects.foreign_%s_poll(%zu);\n", place, getter, place);
  PUSH(call->types, forms[type].type);
  PUSH(call->values, text_replace(forms[type].from_c, "@",
                                  is_at_hand ? "reply.value" : text_format("back%zu.value", place)));
}

static Call call_of(const Decl *decl) {
  Call call = {0};
  size_t count = decl->parameters.count, outputs = extern_outputs(decl).count + decl->has_errno;
  if (decl->result)
    add_output(&call, decl->result->foreign, count, true);
  for (size_t i = 0; i < count; i++) {
    const Var *parameter = decl->parameters.items[i];
    const char *name = text_format("a%zu", i);
    add_input(&call, parameter, name);
    if (parameter->passing == PASS_IN)
      continue;
    if (parameter->foreign == FOREIGN_BYTES)
      buffer_printf(&call.sizes, "    ensures answer.Ready? ==> |answer.value%s| == %s\n",
                    outputs > 1 ? text_format(".%zu", call.values.count) : "",
                    parameter->size ? name : text_format("|%s|", name));
    add_output(&call, parameter->foreign, i, false);
  }
  if (decl->has_errno) {
    add_output(&call, FOREIGN_I64, count + 1, false);
    LAST(call.types) = "int";
  }
  return call;
}

static void add_extern(Buffer *module, const Program *program, const Decl *decl, size_t number) {
  Call call = call_of(decl);
  const char *name = name_of_decl(program, decl->name), *declared = text_join(call.declared, ", ");
  const char *type = text_join(call.types, ", "), *value = text_join(call.values, ", ");
  if (decl->kind == DECL_EXTERN_FUNC)
    buffer_printf(module,
                  "\n  ghost function {:axiom} %s'meaning(%s): %s\n"
                  "  function %s'in_c(%s): %s { %s'meaning(%s) } by method {\n",
                  name, declared, type, name, declared, type, name, text_join(call.passed, ", "));
  else
    buffer_printf(module, "\n  method {:print} %s'in_c(%s) returns (answer: Effects.Poll<(%s)>)\n%s%s  {\n",
                  name, declared, type, decl->is_blocking ? "" : "    ensures answer.Ready?\n",
                  buffer_text(&call.sizes));
  buffer_printf(module, "    var reply := Effects.foreign_%zu_poll(%s);\n%s%s", number,
                text_join(call.arguments, ", "),
                decl->is_blocking ? "    if reply.Pending? { return Effects.Pending; }\n" : "",
                buffer_text(&call.fetches));
  buffer_printf(module,
                decl->kind == DECL_EXTERN_FUNC ? "    return %s;\n  }\n"
                                               : "    return Effects.Ready((%s));\n  }\n",
                value);
}

const char *marshal_module(const Program *program) {
  DeclList externs = externs_of(program);
  if (!externs.count)
    return "";
  Buffer module = {0};
  buffer_add(&module, "module Foreign'Calls {\n"
                      "  import Prelude\n"
                      "  import Effects\n\n"
                      "  // Ends the program.\n"
                      "  method Foreign'breach(message: string)\n"
                      "    ensures false\n"
                      "  {\n"
                      "    var _ := Effects.foreign_breach_poll(message);\n"
                      "  }\n");
  for (size_t i = 0; i < externs.count; i++)
    add_extern(&module, program, externs.items[i], i);
  buffer_add(&module, "}\n");
  return module.data;
}
