// Functions, methods, constants and lambdas, and calls of them. A callee owns its arguments.
#include <assert.h>
#include <string.h>

#include "backend/c/unit.h"
#include "support/pool.h"

enum { SMALL_SIZE = 48 }; // in nodes
enum { MOST_COPIES = 8 }; // of one routine

typedef struct Routine {
  const Node *node; // its declaration, a lambda, or a call that is to be made once
  const char *function;
  NodeList captured; // by a lambda
  Words fixed;       // in a special copy, the constant for each word of the parameters, or NULL
  size_t call_count, copy_count, size;
  enum { UNMEASURED, MEASURING, MEASURED } state;
  bool is_recursive;
  bool makes_calls; // even once its callees are inlined
} Routine;

static Routine *callee_of(const Unit *unit, const Node *call) {
  Routine *routine = table_get(&unit->routines, node_word(call, 0));
  assert(routine);
  return routine;
}

// ---- Choosing what to inline

static void count_calls(const Unit *unit, const Node *node) {
  if (node_is(node, "call"))
    callee_of(unit, node)->call_count++;
  if (node_is(node, "again"))
    callee_of(unit, node)->is_recursive = true;
  EACH (const Node, part, node->parts)
    count_calls(unit, part);
}

void routines_read(Unit *unit, NodeList nodes) {
  EACH (const Node, node, nodes)
    if (!node_is(node, "type") && !node_is(node, "main"))
      table_set(&unit->routines, node_word(node, 0), MAKE(Routine, .node = node));
  EACH (const Node, node, nodes)
    count_calls(unit, node);
}

static bool is_inlined(const Unit *unit, Routine *routine);

static void measure(const Unit *unit, const Node *node, Routine *routine) {
  routine->size += node->type != NULL;
  if (node_is(node, "call")) {
    Routine *callee = callee_of(unit, node);
    bool is_inside = is_inlined(unit, callee);
    routine->size += is_inside ? callee->size : 0;
    routine->makes_calls |= !is_inside || callee->makes_calls;
  }
  EACH (const Node, part, node->parts)
    measure(unit, part, routine);
}

static bool is_plain_data(const Unit *unit, const Node *node) {
  if (!node_is(node, "construct"))
    return node_is(node, "literal") || (node_is(node, "display") && !node->parts.count);
  for (size_t i = 1; i < node->parts.count; i++)
    if (!is_plain_data(unit, node_part(node, i)))
      return false;
  return !layout_of(unit, node)->is_boxed;
}

// A driver's `advance` brings the proc's step into the driver's loop, where shortcuts.c can join the two.
static bool is_inlined(const Unit *unit, Routine *routine) {
  const Node *node = routine->node;
  routine->is_recursive |= routine->state == MEASURING;
  if (routine->state == UNMEASURED) {
    routine->state = MEASURING;
    measure(unit, LAST(node->parts), routine);
    routine->state = MEASURED;
  }
  if (routine->is_recursive || node_is(node, "extern"))
    return false;
  if (node_is(node, "const"))
    return is_plain_data(unit, LAST(node->parts));
  return routine->size <= SMALL_SIZE ||
         (node_is(node, "function") ? routine->call_count == 1
                                    : text_ends_with(node_word(node, 0), "'advance"));
}

// ---- Bodies

static void bind_each(Unit *unit, const Node *variables, Words values) {
  size_t at = 0;
  EACH (const Node, variable, variables->parts) {
    variable_bind(unit, variable, words_part(values, at, extent_of(unit, variable).words));
    at += extent_of(unit, variable).words;
  }
  assert(at == values.count);
}

static Words new_for_each(Unit *unit, const Node *variables) {
  Words words = {0};
  EACH (const Node, variable, variables->parts) {
    const char *name = node_word(variable, 0);
    words = words_join(
        words, words_new(unit->code, extent_of(unit, variable), text_slice(name, strcspn(name, "."))));
  }
  return words;
}

// The results of a method are joined.
static Words compile_body(Unit *unit, const Node *declaration, Words arguments) {
  Frame frame = {.parameters = arguments}, *outer = unit->frame;
  unit->frame = &frame;
  bind_each(unit, node_part(declaration, 1), arguments);
  Words results;
  if (node_is(declaration, "method")) {
    results = new_for_each(unit, node_part(declaration, 2));
    code_assign(unit->code, results, words_zero(results.count));
    bind_each(unit, node_part(declaration, 2), results);
    Block *after = code_block(unit->code);
    table_set(&frame.labels, "return", after);
    compile_part(unit, declaration, 3);
    code_enter(unit->code, after);
  } else {
    results = compile_part(unit, declaration, 2);
  }
  unit->frame = outer;
  return results;
}

static bool has_tail_call(const Node *node) {
  EACH (const Node, part, node->parts)
    if (has_tail_call(part))
      return true;
  return node_is(node, "again");
}

// (start T BODY), to which (again T NAME ARGUMENT...) goes back
static Words compile_start(Unit *unit, const Node *node) {
  if (has_tail_call(node))
    code_enter(unit->code, unit->frame->start = code_block(unit->code));
  return compile_part(unit, node, 0);
}

static Words compile_again(Unit *unit, const Node *node) {
  code_assign(unit->code, unit->frame->parameters, compile_joined(unit, node_parts_from(node, 1)));
  code_jump(unit->code, unit->frame->start);
  return words_zero(extent_of(unit, node).words);
}

// ---- Calls

static const char *function_of(Unit *unit, Routine *routine, const char *name) {
  if (!routine->function) {
    routine->function = text_format("%sf", c_name(name, ++unit->name_count)); // a register's ends in a digit
    PUSH(unit->owed, routine);
  }
  return routine->function;
}

// (main - NAME)
const char *routine_of_main(Unit *unit, const Node *node) {
  Routine *routine = callee_of(unit, node);
  if (node_part(routine->node, 1)->parts.count)
    refuse(unit, node, "a `Main` with parameters");
  return function_of(unit, routine, node_word(node, 0));
}

// Whether each tail call passes the parameter at this place on as it is.
static bool is_passed_on(const Node *node, const Node *parameter, size_t place) {
  EACH (const Node, part, node->parts)
    if (!is_passed_on(part, parameter, place))
      return false;
  const Node *argument = node_is(node, "again") ? node_part(node, 1 + place) : parameter;
  return node_is(argument, "var") && text_equal(node_word(argument, 0), node_word(parameter, 0));
}

// A callee that is given lambdas which capture nothing has a copy for them, where they can be inlined.
static const char *function_for(Unit *unit, Routine *callee, const char *name, Words arguments) {
  const Node *parameters = node_part(callee->node, 1);
  Words fixed = {0};
  const char *key = name;
  for (size_t i = 0; i < parameters->parts.count; i++) {
    const Layout *layout = part_layout(unit, parameters, i);
    Words value = words_part(arguments, fixed.count, layout->extent.words);
    bool is_fixed = layout->kind == LAYOUT_ARROW && value.items[0]->is_constant &&
                    value.items[1]->is_constant && is_passed_on(callee->node, node_part(parameters, i), i);
    key = is_fixed ? text_format("%s %zu %s", key, i, words_text(value)) : key;
    EACH (const Register, word, value)
      PUSH(fixed, is_fixed ? word : NULL);
  }
  if (!table_get(&unit->routines, key) && callee->copy_count++ < MOST_COPIES)
    table_set(&unit->routines, key, MAKE(Routine, .node = callee->node, .fixed = fixed));
  Routine *copy = table_get(&unit->routines, key);
  return function_of(unit, copy ? copy : callee, name);
}

static const char *result_type(Unit *unit, size_t words) {
  if (words <= 1)
    return words ? "Word" : "void";
  const char *type = text_format("Words%zu", words);
  if (is_first_use(unit, type))
    buffer_printf(&unit->declarations, "typedef struct { Word w[%zu]; } %s;\n", words, type);
  return type;
}

// The value of a function without parameters, which is computed when it is first needed.
static Words remembered(Unit *unit, const char *function, Extent extent) {
  if (extent.words == 0)
    return NOTHING;
  if (is_first_use(unit, function))
    buffer_printf(&unit->declarations, "static %s %s_value;\nstatic bool %s_is_known;\n",
                  result_type(unit, extent.words), function, function);
  code_do(unit->code, "if (UNLIKELY(!%s_is_known)) { %s_value = %s(); %s_is_known = true; }", function,
          function, function, function);
  return code_load(unit->code, extent, words_constant(text_format("&%s_value", function)), NOTHING);
}

static Words call_function(Unit *unit, const Node *node) {
  Routine *callee = callee_of(unit, node);
  Words arguments = compile_joined(unit, node_parts_from(node, 1));
  if (is_inlined(unit, callee))
    return compile_body(unit, callee->node, arguments);
  const char *function = function_for(unit, callee, node_word(node, 0), arguments);
  if (node_is(callee->node, "const"))
    return remembered(unit, function, extent_of(unit, node));
  return code_compute(unit->code, extent_of(unit, node), "%s(%t)", function, arguments);
}

// (call T NAME ARGUMENT...). One such as pow(2, 64) is made only once.
static Words compile_call(Unit *unit, const Node *node) {
  Routine *callee = callee_of(unit, node);
  bool is_fixed = text_equal(node->type, "int") && node->parts.count > 1 &&
                  (!is_inlined(unit, callee) || callee->makes_calls);
  for (size_t i = 1; i < node->parts.count; i++)
    is_fixed = is_fixed && node_is(node_part(node, i), "literal");
  if (!is_fixed)
    return call_function(unit, node);
  return remembered(unit, function_of(unit, MAKE(Routine, .node = node), node_word(node, 0)), COUNTED);
}

Words *method_call(Unit *unit, const Node *call) {
  Routine *callee = callee_of(unit, call);
  const Node *outs = node_part(callee->node, 2);
  Words joined;
  if (node_is(call, "again")) {
    compile_again(unit, call);
    joined = new_for_each(unit, outs);
  } else {
    Words arguments = compile_joined(unit, node_parts_from(call, 1));
    if (node_is(callee->node, "extern")) {
      joined = extern_call(unit, callee->node, arguments);
    } else if (is_inlined(unit, callee)) {
      joined = compile_body(unit, callee->node, arguments);
    } else {
      joined = new_for_each(unit, outs);
      code_set(unit->code, joined, "%s(%t)", function_for(unit, callee, node_word(call, 0), arguments),
               arguments);
    }
  }
  Words *results = NEW_ARRAY(Words, outs->parts.count);
  for (size_t i = 0, at = 0; i < outs->parts.count; at += results[i++].count)
    results[i] = words_part(joined, at, extent_of(unit, node_part(outs, i)).words);
  return results;
}

// ---- Lambdas

// Adds each variable that the node uses, unless it is in `seen` or the node binds it.
static void find_free(const Node *node, Table *seen, NodeList *found) {
  for (size_t i = 0; i < node->parts.count; i++) {
    bool is_binder = node_is(node, "list") ||
                     (i == 0 && (node_is(node, "declare") || node_is(node, "each"))) ||
                     (node_is(node, "let") && i % 2 == 0 && i + 1 < node->parts.count);
    const Node *part = node_part(node, i);
    if (!node_is(part, "var")) {
      find_free(part, seen, found);
    } else if (!table_get(seen, node_word(part, 0))) {
      table_set(seen, node_word(part, 0), seen);
      if (!is_binder)
        PUSH(*found, part);
    }
  }
}

static Extent captured_extent(const Unit *unit, NodeList captured) {
  Extent total = {0};
  EACH (const Node, variable, captured) {
    total.counted += extent_of(unit, variable).counted;
    total.words += extent_of(unit, variable).words;
  }
  return total;
}

// (lambda T (list - VAR...) BODY)
static Words compile_lambda(Unit *unit, const Node *node) {
  Routine *routine = MAKE(Routine, .node = node);
  find_free(node, &(Table){0}, &routine->captured);
  Extent contents = captured_extent(unit, routine->captured);
  if (contents.words > MOST_BOXED_WORDS)
    return refuse(unit, node, "a lambda that captures so many variables");
  Words counted = {0}, plain = {0};
  EACH (const Node, variable, routine->captured) {
    Words value = compile(unit, variable);
    size_t split = extent_of(unit, variable).counted;
    counted = words_join(counted, words_part(value, 0, split));
    plain = words_join(plain, words_part(value, split, value.count - split));
  }
  Words box = contents.words ? box_make(unit, contents, words_join(counted, plain)) : words_zero(1);
  return words_join(box, words_constant(text_format("(Word)%s", function_of(unit, routine, "lambda"))));
}

static Words compile_lambda_body(Unit *unit, const Routine *routine) {
  Code *code = unit->code;
  Words box = words_new(code, COUNTED, "captured"),
        arguments = new_for_each(unit, node_part(routine->node, 0));
  code->parameters = words_join(box, arguments);
  Extent contents = captured_extent(unit, routine->captured);
  size_t next[] = {contents.counted, 0};
  EACH (const Node, variable, routine->captured) {
    Extent extent = extent_of(unit, variable);
    Words value = {0};
    for (size_t i = 0; i < extent.words; i++)
      PUSH(value, code_load_boxed(code, contents, box.items[0], next[i < extent.counted]++));
    variable_bind(unit, variable, value);
  }
  return callable_apply(unit, callable_of(unit, routine->node), arguments);
}

Callable callable_of(Unit *unit, const Node *node) {
  return (Callable){node, node_is(node, "lambda") ? NOTHING : compile(unit, node)};
}

Words callable_apply(Unit *unit, Callable callable, Words arguments) {
  if (node_is(callable.node, "lambda")) {
    bind_each(unit, node_part(callable.node, 0), arguments);
    return compile_part(unit, callable.node, 1);
  }
  Extent extent = LAST(layout_of(unit, callable.node)->arguments)->extent;
  Buffer type = {0};
  buffer_printf(&type, "%s (*)(Word", result_type(unit, extent.words));
  for (size_t i = 0; i < arguments.count; i++)
    buffer_add(&type, ", Word");
  return code_compute(unit->code, extent, "((%s))%r)(%t)", buffer_text(&type), words_at(callable.value, 1),
                      words_join(words_at(callable.value, 0), arguments));
}

// (apply T FUNCTION ARGUMENT...)
static Words compile_apply(Unit *unit, const Node *node) {
  Callable callable = callable_of(unit, node_part(node, 0));
  return callable_apply(unit, callable, compile_joined(unit, node_parts_from(node, 1)));
}

// ---- Functions in C

static void write_function(Unit *unit, const Routine *routine) {
  Code code = {0};
  Frame frame = {0};
  unit->code = &code;
  unit->frame = &frame;
  code.current = code_block(&code);
  Words results;
  if (node_is(routine->node, "lambda")) {
    results = compile_lambda_body(unit, routine);
  } else if (node_is(routine->node, "call")) {
    results = call_function(unit, routine->node);
  } else {
    code.parameters = new_for_each(unit, node_part(routine->node, 1));
    Words arguments = {0};
    for (size_t i = 0; i < code.parameters.count; i++) {
      const Register *fixed = i < routine->fixed.count ? routine->fixed.items[i] : NULL;
      PUSH(arguments, fixed ? fixed : code.parameters.items[i]);
    }
    results = compile_body(unit, routine->node, arguments);
  }
  code_return(&code, results);
  unit->code = NULL;
  unit->frame = NULL;
  if (unit->refusal)
    return;

  const char *type = result_type(unit, results.count);
  const char *parameters = text_format("Word %s", text_replace(words_text(code.parameters), ", ", ", Word "));
  const char *header =
      text_format("static %s %s(%s)", type, routine->function, code.parameters.count ? parameters : "void");
  buffer_printf(&unit->declarations, "%s;\n", header);
  buffer_printf(&unit->functions, "\n%s {\n", header);
  code_take_shortcuts(&code);
  code_write(&code, type, &unit->functions);
  buffer_add(&unit->functions, "}\n");
}

void routines_write(Unit *unit) {
  for (size_t i = 0; i < unit->owed.count && !unit->refusal; i++)
    write_function(unit, unit->owed.items[i]);
}

const Form routine_forms[] = {
    {"call", compile_call},     {"start", compile_start}, {"again", compile_again},
    {"lambda", compile_lambda}, {"apply", compile_apply}, {0},
};
