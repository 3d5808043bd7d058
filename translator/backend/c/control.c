// Variables, conditions, loops and statements.
#include <string.h>

#include "backend/c/unit.h"
#include "support/pool.h"

// ---- Variables

typedef struct {
  Words value;
  const Node *deferred; // compiled at each use instead
} Binding;

void variable_bind(Unit *unit, const Node *variable, Words value) {
  table_set(&unit->frame->variables, node_word(variable, 0), MAKE(Binding, .value = value));
}

// (var T NAME). No two variables of a routine have the same name.
static Words compile_var(Unit *unit, const Node *node) {
  const Binding *binding = table_get(&unit->frame->variables, node_word(node, 0));
  if (!binding)
    return refuse(unit, node, text_format("a use of `%s` outside its scope", node_word(node, 0)));
  return binding->deferred ? compile(unit, binding->deferred) : binding->value;
}

static bool is_path(const Node *node) {
  return node_is(node, "var") || (node_is(node, "field") && is_path(node_part(node, 0)));
}

// The nodes at every second place.
static NodeList alternate(const Node *node, size_t first) {
  NodeList nodes = {0};
  for (size_t i = first; i < node->parts.count / 2 * 2; i += 2)
    PUSH(nodes, node_part(node, i));
  return nodes;
}

// (let T VAR VALUE ... BODY), all at once. A field is read where it is used, so that a branch can take a box
// apart while another keeps it whole.
static Words compile_let(Unit *unit, const Node *node) {
  NodeList variables = {0}, computed = {0};
  for (size_t i = 0; i + 1 < node->parts.count; i += 2) {
    const Node *variable = node_part(node, i), *value = node_part(node, i + 1);
    if (is_path(value)) {
      table_set(&unit->frame->variables, node_word(variable, 0), MAKE(Binding, .deferred = value));
    } else {
      PUSH(variables, variable);
      PUSH(computed, value);
    }
  }
  Words *values = compile_each(unit, computed);
  for (size_t i = 0; i < variables.count; i++)
    variable_bind(unit, variables.items[i], values[i]);
  return compile(unit, LAST(node->parts));
}

// (declare - VAR). Only these variables are ever assigned.
static Words compile_declare(Unit *unit, const Node *node) {
  const Node *variable = node_part(node, 0);
  const char *name = node_word(variable, 0);
  Extent extent = extent_of(unit, variable);
  variable_bind(
      unit, variable,
      code_copy(unit->code, words_zero(extent.words), extent, text_slice(name, strcspn(name, "."))));
  return NOTHING;
}

// A target is a variable, an `index` of an array, or the word `ghost`. This computes the arrays and indices.
static Words **prepare_targets(Unit *unit, NodeList targets) {
  Words **operands = NEW_ARRAY(Words *, targets.count);
  for (size_t i = 0; i < targets.count; i++)
    if (node_is(targets.items[i], "index"))
      operands[i] = compile_each(unit, node_parts_from(targets.items[i], 0));
  return operands;
}

static void assign_targets(Unit *unit, NodeList targets, Words *const *operands, const Words *values) {
  Words to = {0}, from = {0};
  for (size_t i = 0; i < targets.count; i++) {
    const Node *target = targets.items[i];
    if (operands[i]) {
      item_store(unit, target, operands[i], values[i]);
    } else if (node_is(target, "var")) {
      to = words_join(to, compile(unit, target));
      from = words_join(from, values[i]);
    } else if (target->type) {
      refuse(unit, target, "an assignment to a field");
    }
  }
  if (!unit->refusal)
    code_assign(unit->code, to, from);
}

// (assign - TARGET VALUE ...), all at once
static Words compile_assign(Unit *unit, const Node *node) {
  NodeList targets = alternate(node, 0);
  Words **operands = prepare_targets(unit, targets);
  assign_targets(unit, targets, operands, compile_each(unit, alternate(node, 1)));
  return NOTHING;
}

// (receive - CALL TARGET...), with a target for each result of a method
static Words compile_receive(Unit *unit, const Node *node) {
  NodeList targets = node_parts_from(node, 1);
  Words **operands = prepare_targets(unit, targets);
  assign_targets(unit, targets, operands, method_call(unit, node_part(node, 0)));
  return NOTHING;
}

// ---- Control

// (do T NODE...) gives the value of the last
static Words compile_do(Unit *unit, const Node *node) {
  Words value = {0};
  EACH (const Node, part, node->parts)
    value = compile(unit, part);
  return value;
}

void compile_condition(Unit *unit, const Node *node, Block *yes, Block *no) {
  Code *code = unit->code;
  if (node_is(node, "is")) {
    datatype_branch(unit, part_layout(unit, node, 0), compile_part(unit, node, 0), node_number(node, 1), yes,
                    no);
  } else if (node_is(node, "if")) {
    Block *ways[] = {code_block(code), code_block(code)};
    compile_condition(unit, node_part(node, 0), ways[0], ways[1]);
    for (size_t i = 0; i < 2; i++) {
      code_enter(code, ways[i]);
      compile_condition(unit, node_part(node, 1 + i), yes, no);
    }
  } else {
    code_branch(code, compile(unit, node), 0, no, yes);
  }
}

// (if T TEST THEN ELSE), and (is bool VALUE CONSTRUCTOR)
static Words compile_if(Unit *unit, const Node *node) {
  Code *code = unit->code;
  bool is_test = node_is(node, "is");
  Block *ways[] = {code_block(code), code_block(code)}, *after = code_block(code);
  Words result = words_new(code, extent_of(unit, node), NULL);
  compile_condition(unit, is_test ? node : node_part(node, 0), ways[0], ways[1]);
  for (size_t i = 0; i < 2; i++) {
    code_enter(code, ways[i]);
    code_assign(code, result, is_test ? words_number(i == 0) : compile_part(unit, node, 1 + i));
    code_jump(code, after);
  }
  code_enter(code, after);
  return result;
}

// (label - NAME NODE...), which (leave - NAME) ends. A method's body has the label `return`.
static Words compile_label(Unit *unit, const Node *node) {
  Block *after = code_block(unit->code);
  table_set(&unit->frame->labels, node_word(node, 0), after);
  for (size_t i = 1; i < node->parts.count; i++)
    compile_part(unit, node, i);
  code_enter(unit->code, after);
  return NOTHING;
}

static Words compile_leave(Unit *unit, const Node *node) {
  Block *target = table_get(&unit->frame->labels, node_word(node, 0));
  if (!target)
    return refuse(unit, node, "a `break` to a statement that does not hold it");
  code_jump(unit->code, target);
  return NOTHING;
}

// (loop - BODY), for ever
static Words compile_loop(Unit *unit, const Node *node) {
  Block *head = code_block(unit->code);
  code_enter(unit->code, head);
  compile_part(unit, node, 0);
  code_jump(unit->code, head);
  return NOTHING;
}

// (upto - FIRST [END]), or (downto - END [LAST]), which starts below END
static void each_integer(Unit *unit, const Node *node, const Node *range) {
  Code *code = unit->code;
  bool is_up = node_is(range, "upto"), has_limit = range->parts.count > 1;
  Words counter = code_copy(code, compile_part(unit, range, 0), COUNTED, "counter");
  Words limit = has_limit ? code_copy(code, compile_part(unit, range, 1), COUNTED, "limit") : NOTHING;
  Loop loop = {.head = code_block(code), .exit = code_block(code)};
  code_enter(code, loop.head);
  if (has_limit)
    loop_unless(
        unit, loop,
        code_compute(code, PLAIN, "int_less(%r, %r, %m)", is_up ? counter : limit, is_up ? limit : counter));
  if (!is_up)
    code_assign(code, counter, code_compute(code, COUNTED, "int_sub(%r, 2, %m)", counter));
  variable_bind(unit, node_part(node, 0), counter);
  compile_part(unit, node, 2);
  if (is_up)
    code_assign(code, counter, code_compute(code, COUNTED, "int_add(%r, 2, %m)", counter));
  loop_end(unit, loop);
}

// (each - VAR SOURCE BODY), where the source is one of those ranges or a collection
static Words compile_each_item(Unit *unit, const Node *node) {
  const Node *source = node_part(node, 1);
  if (node_is(source, "upto") || node_is(source, "downto")) {
    each_integer(unit, node, source);
  } else {
    Layout *layout = layout_of(unit, source);
    Loop loop = loop_begin(unit, layout, code_copy(unit->code, compile(unit, source), layout->extent, NULL));
    variable_bind(unit, node_part(node, 0), loop.item);
    compile_part(unit, node, 2);
    loop_end(unit, loop);
  }
  return NOTHING;
}

// (unreachable T)
static Words compile_unreachable(Unit *unit, const Node *node) {
  code_do(unit->code, "values_impossible(\"a case that was proved not to arise has arisen\");");
  code_stop(unit->code);
  return words_zero(extent_of(unit, node).words);
}

// (print - VALUE) and (halt - MESSAGE)
static Words compile_output(Unit *unit, const Node *node) {
  code_do(unit->code, "value_%s(%s, %R);", node->form, shape_of(unit, part_layout(unit, node, 0)),
          compile_part(unit, node, 0));
  return NOTHING;
}

const Form control_forms[] = {
    {"var", compile_var},
    {"let", compile_let},
    {"declare", compile_declare},
    {"assign", compile_assign},
    {"receive", compile_receive},
    {"do", compile_do},
    {"if", compile_if},
    {"is", compile_if},
    {"label", compile_label},
    {"leave", compile_leave},
    {"loop", compile_loop},
    {"each", compile_each_item},
    {"print", compile_output},
    {"halt", compile_output},
    {"unreachable", compile_unreachable},
    {0},
};
