#include "lower/definition.h"

#include "lower/walk.h"
#include "support/pool.h"
#include "support/text.h"

// The search backtracks, so lines that defeat it must not be allowed to take for ever.
enum { MOST_ATTEMPTS = 20000 };

typedef struct {
  VarList unknowns;
  VarList sought; // being defined, so not to be used
  size_t attempts;
} Search;

typedef struct Scope {
  Search *search;
  struct Scope *outer;
  StmtList lines;
  DefinitionList definitions;
} Scope;

static Expr *value_in(Scope *scope, Var *var, Stmt **equation);

static Block *block_of(Expr *expr) {
  Block *block = NEW(Block);
  PUSH(block->lines, make_constraint(expr));
  return block;
}

// Adds a line in the forms that the rules know: conjuncts apart, and conditions as `if` and `match` lines.
static void add_line(StmtList *lines, Stmt *line) {
  Expr *expr = line->kind == STMT_CONSTRAINT ? line->expr : NULL;
  if (expr && is_binary(expr, OP_AND)) {
    EACH (Expr, operand, expr->operands)
      add_line(lines, make_constraint(operand));
  } else if (expr && (is_binary(expr, OP_IMPLIES) || expr->kind == EXPR_IF || expr->kind == EXPR_MATCH)) {
    Stmt *branching = MAKE(Stmt, .kind = expr->kind == EXPR_MATCH ? STMT_MATCH : STMT_IF, .span = expr->span,
                           .expr = expr->operands.items[0], .patterns = expr->patterns);
    for (size_t i = 1; i < expr->operands.count; i++)
      PUSH(branching->blocks, block_of(expr->operands.items[i]));
    PUSH(*lines, branching);
  } else {
    PUSH(*lines, line);
  }
}

static Scope scope_of(Search *search, Scope *outer, StmtList lines) {
  Scope scope = {.search = search, .outer = outer};
  EACH (Stmt, line, lines)
    add_line(&scope.lines, line);
  return scope;
}

static Scope scope_of_block(Scope *outer, const Block *block) {
  EACH (Var, var, block->relationals)
    PUSH_NEW(outer->search->unknowns, var);
  return scope_of(outer->search, outer, block->lines);
}

static bool is_defined(const Scope *scope, const Var *var) {
  for (; scope; scope = scope->outer)
    EACH (Definition, definition, scope->definitions)
      if (definition->var == var)
        return true;
  return false;
}

static bool solve(Scope *scope, Var *var) {
  Search *search = scope->search;
  if (!HAS(search->unknowns, var) || is_defined(scope, var))
    return true;
  if (HAS(search->sought, var) || ++search->attempts > MOST_ATTEMPTS)
    return false;
  PUSH(search->sought, var);
  Stmt *equation = NULL;
  Expr *value = NULL;
  while (scope && !(value = value_in(scope, var, &equation)))
    scope = scope->outer;
  search->sought.count--;
  if (value)
    PUSH(scope->definitions, MAKE(Definition, var, value, equation));
  return value;
}

// A call of a rel has no one value, unless a quantifier around it turns that into a question.
static bool chooses(const Expr *expr) {
  if (!expr || expr->kind == EXPR_EXISTS || expr->kind == EXPR_FORALL)
    return false;
  EACH (const Expr, operand, expr->operands)
    if (chooses(operand))
      return true;
  return is_rel_call(expr);
}

static bool can_evaluate(Scope *scope, Expr *expr) {
  if (chooses(expr))
    return false;
  VarList needed = expr_vars(expr);
  EACH (Var, var, needed)
    if (!solve(scope, var))
      return false;
  return true;
}

static Expr *under(DefinitionList definitions, size_t count, Expr *body) {
  while (count--)
    body = make_let(definitions.items[count]->var, definitions.items[count]->value, body);
  return body;
}

// ---- Equations

// What `side = other` forces `var` to be, given the other variables.
static Expr *isolated(const Var *var, Expr *side, Expr *other) {
  if (is_var(side, var))
    return other;
  for (size_t i = 0; side->kind == EXPR_TUPLE && i < side->operands.count; i++) {
    Expr *part = isolated(var, side->operands.items[i], make_field(other, text_format("%zu", i)));
    if (part)
      return part;
  }
  return NULL;
}

static bool is_equation(const Stmt *line) {
  return line->kind == STMT_CONSTRAINT && (is_binary(line->expr, OP_EQUAL) || is_binary(line->expr, OP_IFF));
}

static Expr *by_equation(Scope *scope, Var *var, Stmt *line, Stmt **equation) {
  Expr *expr = line->expr;
  if (line->kind != STMT_CONSTRAINT)
    return NULL;
  if (is_var(expr, var))
    return make_bool(true, expr->span);
  if (expr->kind == EXPR_UNARY && expr->op == OP_NOT && is_var(expr->operands.items[0], var))
    return make_bool(false, expr->span);
  for (size_t i = 0; is_equation(line) && i < 2; i++) {
    Expr *value = isolated(var, expr->operands.items[i], expr->operands.items[1 - i]);
    if (value && can_evaluate(scope, value)) {
      *equation = is_var(expr->operands.items[i], var) ? line : NULL;
      return value;
    }
  }
  return NULL;
}

// ---- Datatypes: `x.Circle?` or `x.ok()`, and an equation for each field.

static bool is_field_of(const Expr *expr, const Var *var) {
  return expr->kind == EXPR_FIELD && is_var(expr->operands.items[0], var);
}

// The constructor that `test` says made `var`, if its type is written. Gives the names of its fields too.
static Expr *tested_constructor(const Expr *test, const Var *var, Strings *fields) {
  const Symbol *type = var->type ? var->type->symbol : NULL;
  if (type && type->origin == ORIGIN_PRELUDE && test->kind == EXPR_CALL && test->operands.count == 1 &&
      is_field_of(test->operands.items[0], var) && text_equal(test->operands.items[0]->name, "ok")) {
    const char *name = text_equal(type->name, "Option")   ? "Prelude.Some"
                       : text_equal(type->name, "Result") ? "Prelude.Success"
                       : text_equal(type->name, "Io")     ? "Prelude.Ok"
                                                          : NULL;
    PUSH(*fields, "value");
    return name ? make_dafny_name(name, test->span) : NULL;
  }
  if (!type || !type->decl || !is_field_of(test, var))
    return NULL;
  EACH (Constructor, constructor, type->decl->constructors) {
    if (!text_equal(test->name, text_format("%s?", constructor->name)))
      continue;
    EACH (Var, field, constructor->fields)
      PUSH(*fields, field->name ? field->name : "");
    Expr *name =
        make_field(MAKE(Expr, .kind = EXPR_NAME, .span = test->span, .name = type->name, .symbol = type),
                   constructor->name);
    name->symbol = MAKE(Symbol, .kind = SYMBOL_CONSTRUCTOR, .name = constructor->name, .decl = type->decl);
    return name;
  }
  return NULL;
}

static Expr *field_value(Scope *scope, const Var *var, const char *field) {
  EACH (Stmt, line, scope->lines) {
    for (size_t i = 0; is_equation(line) && i < 2; i++) {
      Expr *side = line->expr->operands.items[i], *other = line->expr->operands.items[1 - i];
      if (is_field_of(side, var) && text_equal(side->name, field) && can_evaluate(scope, other))
        return other;
    }
  }
  return NULL;
}

static Expr *by_fields(Scope *scope, const Var *var, const Stmt *line) {
  Strings fields = {0};
  Expr *constructor = line->kind == STMT_CONSTRAINT ? tested_constructor(line->expr, var, &fields) : NULL;
  if (!constructor)
    return NULL;
  ExprList values = {0};
  EACH (const char, field, fields) {
    Expr *value = field_value(scope, var, field);
    if (!value)
      return NULL;
    PUSH(values, value);
  }
  return values.count ? make_call(constructor, values) : constructor;
}

// ---- Sequences: `|s| = n`, and `s[i] = e` or `s[n-1-i] = e` for each i from 0 to n.
//
// The lines of the `for` are rewritten to speak of one element and of n, and solved like any others.

typedef struct {
  Var *sequence, *index, *element;
  Expr *length;
  bool is_mirrored;
} Elementwise;

static bool is_size_of(const Expr *expr, const Var *var) {
  return expr->kind == EXPR_SIZE && is_var(expr->operands.items[0], var);
}

static bool is_number(const Expr *expr, const char *digits) {
  return expr->kind == EXPR_NUMBER && text_equal(expr->name, digits);
}

static bool is_length(const Elementwise *how, const Expr *expr) {
  return is_size_of(expr, how->sequence) || same_expr(expr, how->length);
}

static bool is_place_of_element(const Elementwise *how, const Expr *place) {
  if (!how->is_mirrored)
    return is_var(place, how->index);
  if (!is_binary(place, OP_SUBTRACT) || !is_binary(place->operands.items[0], OP_SUBTRACT))
    return false;
  Expr **inner = place->operands.items[0]->operands.items, *last = place->operands.items[1];
  return is_length(how, inner[0]) && ((is_number(inner[1], "1") && is_var(last, how->index)) ||
                                      (is_var(inner[1], how->index) && is_number(last, "1")));
}

static Expr *in_terms_of_element(Expr *expr, const void *context) {
  const Elementwise *how = context;
  if (is_size_of(expr, how->sequence))
    return how->length;
  if (expr->kind == EXPR_INDEX && is_var(expr->operands.items[0], how->sequence) &&
      is_place_of_element(how, expr->operands.items[1]))
    return make_name(how->element, expr->span);
  // The length must not move under a variable that could hide one of its own.
  VarList named = expr_vars(expr);
  return !HAS(named, how->sequence) || expr->vars.count || expr->patterns.count ? expr : NULL;
}

static Expr *value_in_block(Scope *outer, Var *var, const Block *block) {
  if (!block)
    return NULL;
  Scope scope = scope_of_block(outer, block);
  Stmt *equation = NULL;
  Expr *value = value_in(&scope, var, &equation);
  return value ? under(scope.definitions, scope.definitions.count, value) : NULL;
}

static Expr *by_elements(Scope *scope, Elementwise how, const Stmt *line) {
  if (line->kind != STMT_FOR || !line->limit || !is_number(line->expr, "0") || !is_length(&how, line->limit))
    return NULL;
  how.index = line->var;
  how.element = MAKE(Var, .kind = VAR_BOUND, .span = line->span,
                     .name = text_format("%s[%s]", how.sequence->name, line->var->name));
  Search *search = scope->search;
  PUSH(search->unknowns, how.element);
  PUSH(search->sought, how.element);
  Expr *value = value_in_block(scope, how.element,
                               rewrite_block(line->blocks.items[0], (Rewriter){in_terms_of_element, &how}));
  search->sought.count--;
  if (!value)
    return NULL;
  if (how.is_mirrored) {
    Expr *last = make_binary(OP_SUBTRACT, how.length, make_number(1, line->span));
    value = make_let(how.index, make_binary(OP_SUBTRACT, last, make_name(how.index, line->span)), value);
  }
  return make_expr(EXPR_SEQ_OF, how.length->span, how.length,
                   make_quantifier(EXPR_LAMBDA, (VarList){&how.index, 1, 0}, value), NULL);
}

static Expr *by_length(Scope *scope, Var *var, const Stmt *line) {
  for (size_t i = 0; is_equation(line) && i < 2; i++) {
    Expr *length = line->expr->operands.items[1 - i];
    if (!is_size_of(line->expr->operands.items[i], var) || !can_evaluate(scope, length))
      continue;
    EACH (Stmt, other, scope->lines) {
      Expr *value = by_elements(scope, (Elementwise){.sequence = var, .length = length}, other);
      if (value ||
          (value = by_elements(scope, (Elementwise){var, .length = length, .is_mirrored = true}, other)))
        return value;
    }
  }
  return NULL;
}

// ---- Branches

static Expr *by_branches(Scope *scope, Var *var, Stmt *line) {
  if (line->kind != STMT_IF && line->kind != STMT_MATCH)
    return NULL;
  VarList named = stmt_vars(line);
  if (!HAS(named, var) || !can_evaluate(scope, line->expr))
    return NULL;
  Expr *choice = make_expr(line->kind == STMT_IF ? EXPR_IF : EXPR_MATCH, line->span, line->expr, NULL, NULL);
  choice->patterns = line->patterns;
  bool says_anything = false;
  for (size_t i = 0; i < (line->kind == STMT_IF ? 2 : line->patterns.count); i++) {
    const Block *block = i < line->blocks.count ? line->blocks.items[i] : NULL;
    Expr *value = value_in_block(scope, var, block);
    says_anything |= value != NULL;
    if (!value) {
      // A branch that constrains the variable in some other way is beyond these rules, not a gap.
      for (size_t k = 0; block && k < block->lines.count; k++) {
        named = stmt_vars(block->lines.items[k]);
        if (HAS(named, var))
          return NULL;
      }
      value = MAKE(Expr, .kind = EXPR_UNFIXED, .var = var, .name = var->name,
                   .span = line->kind == STMT_IF ? line->span : line->patterns.items[i]->span);
      value->op = line->kind == STMT_IF && i == 1 && !block ? OP_NOT : OP_AND; // tells a missing `else` apart
    }
    PUSH(choice->operands, value);
  }
  return says_anything ? choice : NULL;
}

typedef struct {
  const Var *var; // or NULL for any
  ExprList found;
} Gaps;

static void note_gap(Expr *expr, void *context) {
  Gaps *gaps = context;
  if (expr->kind == EXPR_UNFIXED && (!gaps->var || expr->var == gaps->var))
    PUSH(gaps->found, expr);
}

static ExprList gaps_in(Expr *value, const Var *var) {
  Gaps gaps = {.var = var};
  walk_expr(value, (Visitor){.expr = note_gap, .context = &gaps});
  return gaps.found;
}

static Expr *value_in(Scope *scope, Var *var, Stmt **equation) {
  enum { MOST_GAPS = 64 };
  Expr *value = NULL;
  EACH (Stmt, line, scope->lines)
    if ((value = by_equation(scope, var, line, equation)) || (value = by_length(scope, var, line)) ||
        (value = by_fields(scope, var, line)))
      return value;
  // What one conditional line leaves open, the next may fix.
  Expr *combined = NULL;
  EACH (Stmt, line, scope->lines) {
    if (!(value = by_branches(scope, var, line)))
      continue;
    if (!gaps_in(value, var).count)
      return value;
    ExprList gaps = gaps_in(combined, var);
    if (gaps.count > MOST_GAPS)
      return NULL;
    EACH (Expr, gap, gaps)
      *gap = *value;
    combined = combined ? combined : value;
  }
  return combined;
}

static void drop_unneeded(DefinitionList *definitions) {
  VarList needed = {0};
  PUSH(needed, LAST(*definitions)->var);
  size_t first = definitions->count;
  for (size_t i = definitions->count; i--;) {
    Definition *definition = definitions->items[i];
    if (!HAS(needed, definition->var))
      continue;
    VarList named = expr_vars(definition->value);
    EACH (Var, var, named)
      PUSH_NEW(needed, var);
    definitions->items[--first] = definition;
  }
  *definitions = (DefinitionList){definitions->items + first, definitions->count - first, 0};
}

DefinitionList define(Var *target, StmtList lines, VarList unknowns) {
  Search search = {.unknowns = LIST_COPY(unknowns)};
  PUSH_NEW(search.unknowns, target);
  Scope scope = scope_of(&search, NULL, lines);
  if (!solve(&scope, target) || !scope.definitions.count)
    return (DefinitionList){0};
  drop_unneeded(&scope.definitions);
  return scope.definitions;
}

bool definitions_are_complete(DefinitionList definitions) {
  EACH (Definition, definition, definitions)
    if (gaps_in(definition->value, NULL).count)
      return false;
  return true;
}

Expr *definitions_as_expr(DefinitionList definitions) {
  return under(definitions, definitions.count - 1, LAST(definitions)->value);
}
