// The names in expressions, and the position of each subexpression.
#include "check/context.h"
#include "support/pool.h"

Position as_role(Position position, Role role) {
  position.role = role;
  position.is_left = false;
  return position;
}

// A second negation does not undo the first.
Position as_escapable(Position position, const char *where) {
  position.role = ROLE_OPERAND;
  if (!position.escapable)
    position.escapable = where;
  if (!position.escapes_rels)
    position.escapes_rels = where;
  return position;
}

static Position as_condition(Position position) {
  return as_escapable(position, "in a condition");
}

static Position without_rels(Position position, const char *where) {
  if (!position.bars_rels)
    position.bars_rels = where;
  return position;
}

// ---- Names

void resolve_as_entry(Context *context, Expr *name, Entry *entry) {
  name->symbol = &entry->symbol;
  context_refer_to(context, entry, name->span);
  if (name->type_arguments.count > 0 && entry->symbol.kind == SYMBOL_DECL)
    check_type_arity(context, name->span, name->name, entry->arity, name->type_arguments.count);
  if (!entry_is_constructor(entry))
    return;
  EntryList namesakes = names_matching(context->names, name->name);
  EACH (Entry, other, namesakes)
    if (entry_is_constructor(other) && other->datatype != entry->datatype &&
        other->symbol.origin != ORIGIN_PRELUDE) {
      diag_error(context->diagnostics, DIAG_RULE, name->span,
                 "`%s` is a constructor of two types: write `%s.%s` or `%s.%s`", name->name,
                 entry->datatype->symbol.name, name->name, other->datatype->symbol.name, name->name);
      return;
    }
}

static void resolve_name(Context *context, Expr *name, Position position) {
  if (name->var) // by resolve_binders
    return;
  Binding binding = variables_find(context, name->name);
  if (binding.var) {
    name->var = binding.var;
    if (binding.var->kind == VAR_LOCAL)
      table_set(&context->read_locals, name->name, binding.var);
    if (binding.refusal)
      diag_error(context->diagnostics, DIAG_RULE, name->span, "`%s` %s", name->name, binding.refusal);
    if (name->type_arguments.count > 0)
      check_type_arity(context, name->span, name->name, 0, name->type_arguments.count);
    return;
  }
  Entry *entry = names_find(context->names, name->name, entry_is_term);
  if (entry && entry_is_value(entry)) {
    resolve_as_entry(context, name, entry);
    if (entry_is_constructor(entry) && entry->symbol.origin != ORIGIN_AMBIENT)
      check_field_count(context, name->span, entry, 0);
    return;
  }
  PUSH(context->uses, use_here(context, name, position));
}

static Entry *find_constructor(const Entry *datatype, const char *name) {
  EACH (Entry, constructor, datatype->constructors)
    if (text_equal(constructor->symbol.name, name))
      return constructor;
  return NULL;
}

// The type or module that stands before a dot, or NULL if a value does.
static Entry *find_qualifier(const Context *context, const Expr *object) {
  if (object->kind != EXPR_NAME || variables_find(context, object->name).var)
    return NULL;
  Entry *qualifier = names_find(context->names, object->name, entry_is_qualifier);
  if (!qualifier || qualifier->symbol.origin != ORIGIN_PRELUDE)
    return qualifier;
  const Entry *term = names_find(context->names, object->name, entry_is_term);
  bool is_hidden = term && entry_is_const(term);
  return qualifier->constructors.count > 0 && !is_hidden ? qualifier : NULL;
}

static void resolve_field(Context *context, Expr *field, Position position) {
  Expr *object = field->operands.items[0];
  Entry *qualifier = find_qualifier(context, object);
  if (!qualifier) {
    resolve_expr(context, object, as_role(position, ROLE_PLAIN));
    return;
  }
  EACH (Type, argument, object->type_arguments)
    resolve_type(context, argument);
  resolve_as_entry(context, object, qualifier);
  const Entry *constructor = find_constructor(qualifier, field->name);
  if (constructor) {
    field->symbol = &constructor->symbol;
  } else if (qualifier->constructors.count > 0 && qualifier->symbol.origin != ORIGIN_AMBIENT) {
    Strings known = {0};
    EACH (Entry, other, qualifier->constructors)
      PUSH(known, other->symbol.name);
    Diagnostic *error = diag_error(context->diagnostics, DIAG_RULE, field->span,
                                   "`%s` has no constructor `%s`", object->name, field->name);
    diag_note(error, NOWHERE, "it has %s", text_join(known, ", "));
  }
}

// ---- Operators

// In `f = double`, where `f` holds a function, `double` is the function of that name and no new variable.
static Role role_beside(const Context *context, Operator op, const Expr *other) {
  if (op != OP_EQUAL)
    return ROLE_OPERAND;
  const Var *var = other->kind == EXPR_NAME ? variables_find(context, other->name).var : NULL;
  return var && variable_holds_function(context, var) ? ROLE_PLAIN : ROLE_DEFINED;
}

static void resolve_binary(Context *context, Expr *expr, Position position) {
  Expr *left = expr->operands.items[0];
  Expr *right = expr->operands.items[1];
  Position on_left =
      as_role(position, expr->op == OP_IN ? ROLE_DEFINED : role_beside(context, expr->op, right));
  Position on_right = as_role(position, role_beside(context, expr->op, left));
  on_left.is_left = expr->op == OP_EQUAL;
  if (expr->op == OP_IMPLIES)
    on_left = as_escapable(position, "in the left side of `=>`");
  else if (expr->op == OP_EXPLIES)
    on_right = as_escapable(position, "in the right side of `<==`");
  else if (expr->op == OP_IFF)
    on_left = on_right = as_escapable(position, "in `<=>`");
  resolve_expr(context, left, on_left);
  resolve_expr(context, right, on_right);
  // Later stages know only the implication whose condition comes first.
  if (expr->op == OP_EXPLIES) {
    expr->op = OP_IMPLIES;
    expr->operands.items[0] = right;
    expr->operands.items[1] = left;
  }
}

static void resolve_chain(Context *context, Expr *expr, Position position) {
  size_t count = expr->operands.count;
  for (size_t i = 0; i < count; i++) {
    bool is_equated =
        (i > 0 && expr->chain[i - 1] == OP_EQUAL) || (i + 1 < count && expr->chain[i] == OP_EQUAL);
    resolve_expr(context, expr->operands.items[i],
                 as_role(position, is_equated ? ROLE_DEFINED : ROLE_OPERAND));
  }
}

static void resolve_operands(Context *context, Expr *expr, size_t first, Position position) {
  for (size_t i = first; i < expr->operands.count; i++)
    resolve_expr(context, expr->operands.items[i], position);
}

// ---- Forms of Djinnlang's own

static void resolve_old(Context *context, Expr *expr, Position position) {
  if (!context->allows_old)
    diag_error(context->diagnostics, DIAG_RULE, expr->span,
               "`old` is allowed only in a proc's `ensures`; elsewhere, keep the value in a local");
  else if (context->decl->result)
    variables_bind(context, context->decl->result, "is the result, which has no value on entry");
  resolve_operands(context, expr, 0, position);
}

static void resolve_range_or_domain(Context *context, Expr *expr, Position position) {
  const char *word = expr->kind == EXPR_IN_RANGE ? "range" : "domain";
  Expr *value = expr->operands.items[0];
  Expr *name = expr->operands.items[1];
  resolve_expr(context, value, as_role(position, ROLE_DEFINED));
  Entry *entry = name->kind == EXPR_NAME ? callee_named(context, name) : NULL;
  if (!entry || !(entry_is_decl(entry, DECL_FUNC) || entry_is_decl(entry, DECL_REL))) {
    if (name->kind == EXPR_NAME && !entry && !variables_find(context, name->name).var) {
      report_unknown_name(context, name->span, name->name, WANT_FUNCTION);
      return;
    }
    Diagnostic *error = diag_error(context->diagnostics, DIAG_RULE, name->span,
                                   "`%s` takes the name of a func or rel that this program declares", word);
    if (context->adviser)
      context->adviser->on_unfit_range(context, error, expr, entry);
    return;
  }
  EACH (Type, argument, name->type_arguments)
    resolve_type(context, argument);
  resolve_as_entry(context, name, entry);
  size_t inputs = entry->symbol.decl->parameters.count;
  if (expr->kind == EXPR_IN_DOMAIN && value->kind == EXPR_TUPLE && inputs != 1 &&
      inputs != value->operands.count)
    diag_error(context->diagnostics, DIAG_RULE, value->span, "`%s` takes %s, but this tuple has %zu",
               name->name, phrase_count(inputs, "input"), value->operands.count);
}

// ---- Binders

static void resolve_match(Context *context, Expr *expr, Position position) {
  const Binding *outer = context->scope;
  resolve_expr(context, expr->operands.items[0], as_escapable(position, "in the subject of a `match`"));
  for (size_t i = 0; i < expr->patterns.count; i++) {
    resolve_case(context, expr->patterns.items[i], VAR_BOUND);
    resolve_expr(context, expr->operands.items[i + 1], position);
    context->scope = outer;
  }
}

static void resolve_let(Context *context, Expr *expr, Position position) {
  const Binding *outer = context->scope;
  size_t value_count = expr->operands.count - 1;
  for (size_t i = 0; i < value_count; i++)
    resolve_expr(context, expr->operands.items[i], position);
  for (size_t i = 0; i < expr->patterns.count; i++) {
    Pattern *pattern = expr->patterns.items[i];
    resolve_let_pattern(context, pattern, outer);
    if (pattern->kind == PATTERN_VARIABLE && i < value_count && expr->operands.items[i]->kind == EXPR_LAMBDA)
      PUSH(context->lambda_holders, pattern->var);
  }
  resolve_expr(context, LAST(expr->operands), position);
}

// The first operand selects, and the rest depend on it.
static void resolve_guarded(Context *context, Expr *expr, Position position) {
  resolve_binders(context, expr, as_condition(position));
  resolve_operands(context, expr, 1, position);
}

void resolve_expr(Context *context, Expr *expr, Position position) {
  if (!expr)
    return;
  const Binding *outer = context->scope;
  Position plain = as_role(position, ROLE_PLAIN);
  resolve_type(context, expr->type);
  EACH (Type, argument, expr->type_arguments)
    resolve_type(context, argument);
  switch (expr->kind) {
  case EXPR_NAME:
    resolve_name(context, expr, position);
    break;
  case EXPR_FIELD:
    resolve_field(context, expr, position);
    break;
  case EXPR_CALL:
    resolve_call(context, expr, plain);
    break;
  case EXPR_UNARY:
    resolve_operands(context, expr, 0,
                     expr->op == OP_NOT ? as_escapable(position, "under `!`")
                                        : as_role(position, ROLE_OPERAND));
    break;
  case EXPR_BINARY:
    resolve_binary(context, expr, position);
    break;
  case EXPR_CHAIN:
    resolve_chain(context, expr, position);
    break;
  case EXPR_OLD:
    resolve_old(context, expr, without_rels(plain, "in `old`"));
    break;
  case EXPR_IN_RANGE:
  case EXPR_IN_DOMAIN:
    resolve_range_or_domain(context, expr, position);
    break;
  case EXPR_MATCH:
    resolve_match(context, expr, plain);
    break;
  case EXPR_LET:
    resolve_let(context, expr, plain);
    break;
  case EXPR_IF:
  case EXPR_FORALL:
    resolve_guarded(context, expr, plain);
    break;
  case EXPR_SUCH_THAT:
    resolve_guarded(context, expr, without_rels(plain, "under `:|`"));
    break;
  case EXPR_EXISTS:
    plain.escapes_rels = NULL;
    resolve_binders(context, expr, plain);
    resolve_operands(context, expr, 1, plain);
    break;
  case EXPR_SET_OF:
  case EXPR_MAP_OF:
    resolve_guarded(context, expr, without_rels(plain, "in a comprehension"));
    break;
  case EXPR_LAMBDA:
    resolve_guarded(context, expr, without_rels(plain, "in a lambda"));
    break;
  case EXPR_INDEX:
  case EXPR_SLICE:
  case EXPR_SIZE:
  case EXPR_MULTISET_OF:
  case EXPR_AS:
  case EXPR_IS:
    resolve_operands(context, expr, 0, as_role(position, ROLE_OPERAND));
    break;
  case EXPR_UPDATE:
  case EXPR_FIELD_UPDATE:
  case EXPR_TUPLE:
  case EXPR_SEQ:
  case EXPR_SET:
  case EXPR_MULTISET:
  case EXPR_MAP:
  case EXPR_SEQ_OF:
    resolve_operands(context, expr, 0, plain);
    break;
  case EXPR_NUMBER:
  case EXPR_BOOL:
  case EXPR_CHAR:
  case EXPR_STRING:
  case EXPR_BYTE:
  case EXPR_BYTES:
  case EXPR_DESCENT:
  case EXPR_UNFIXED:
    break;
  }
  context->scope = outer;
}
