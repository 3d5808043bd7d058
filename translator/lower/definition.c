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

static bool can_evaluate(Scope *scope, Expr *expr) {
  VarList needed = expr_vars(expr);
  EACH (Var, var, needed)
    if (!solve(scope, var))
      return false;
  return true;
}

static Expr *under(DefinitionList definitions, size_t count, Expr *body) {
  while (count--) {
    const Definition *definition = definitions.items[count];
    body = make_expr(EXPR_LET, definition->value->span, definition->value, body, NULL);
    PUSH(body->patterns,
         MAKE(Pattern, .kind = PATTERN_VARIABLE, .span = definition->var->span, .var = definition->var));
  }
  return body;
}

// ---- Equations

// What `side = other` forces `var` to be, given the other variables.
static Expr *isolated(const Var *var, Expr *side, Expr *other) {
  if (is_var(side, var))
    return other;
  for (size_t i = 0; side->kind == EXPR_TUPLE && i < side->operands.count; i++) {
    Expr *part = make_expr(EXPR_FIELD, other->span, other, NULL, NULL);
    part->name = text_format("%zu", i);
    if ((part = isolated(var, side->operands.items[i], part)))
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

// ---- Sequences: `|s| = n`, and `s[i] = e` for each i from 0 to n.
//
// The lines of the `for` are rewritten to speak of one element and of n, and solved like any others.

typedef struct {
  Var *sequence, *index, *element;
  Expr *length;
} Elementwise;

static bool is_size_of(const Expr *expr, const Var *var) {
  return expr->kind == EXPR_SIZE && is_var(expr->operands.items[0], var);
}

static Expr *rewrite_expr(const Elementwise *how, Expr *expr) {
  if (!expr)
    return NULL;
  if (is_size_of(expr, how->sequence))
    return how->length;
  if (expr->kind == EXPR_INDEX && is_var(expr->operands.items[0], how->sequence) &&
      is_var(expr->operands.items[1], how->index))
    return make_name(how->element, expr->span);
  // The length must not move under a variable that could hide one of its own.
  VarList named = expr_vars(expr);
  if (!HAS(named, how->sequence) || expr->vars.count || expr->patterns.count)
    return expr;
  Expr *copy = pool_copy(expr, sizeof *expr);
  copy->operands = (ExprList){0};
  EACH (Expr, operand, expr->operands) {
    Expr *rewritten = rewrite_expr(how, operand);
    PUSH(copy->operands, rewritten);
  }
  return copy;
}

static Block *rewrite_block(const Elementwise *how, const Block *block) {
  if (!block)
    return NULL;
  Block *copy = MAKE(Block, .relationals = block->relationals);
  EACH (Stmt, line, block->lines) {
    Stmt *rewritten = pool_copy(line, sizeof *line);
    rewritten->expr = rewrite_expr(how, line->expr);
    rewritten->limit = rewrite_expr(how, line->limit);
    rewritten->blocks = (BlockList){0};
    EACH (Block, inner, line->blocks) {
      Block *inner_copy = rewrite_block(how, inner);
      PUSH(rewritten->blocks, inner_copy);
    }
    PUSH(copy->lines, rewritten);
  }
  return copy;
}

static Expr *value_in_block(Scope *outer, Var *var, const Block *block) {
  if (!block)
    return NULL;
  Scope scope = scope_of_block(outer, block);
  Stmt *equation = NULL;
  Expr *value = value_in(&scope, var, &equation);
  return value ? under(scope.definitions, scope.definitions.count, value) : NULL;
}

static Expr *by_elements(Scope *scope, Var *var, Expr *length, const Stmt *line) {
  if (line->kind != STMT_FOR || !line->limit || line->expr->kind != EXPR_NUMBER ||
      !text_equal(line->expr->name, "0") || !(is_size_of(line->limit, var) || same_expr(line->limit, length)))
    return NULL;
  Var *element = MAKE(Var, .kind = VAR_BOUND, .span = line->span,
                      .name = text_format("%s[%s]", var->name, line->var->name));
  Elementwise how = {var, line->var, element, length};
  Search *search = scope->search;
  PUSH(search->unknowns, element);
  PUSH(search->sought, element);
  Expr *value = value_in_block(scope, element, rewrite_block(&how, line->blocks.items[0]));
  search->sought.count--;
  if (!value)
    return NULL;
  Expr *function = MAKE(Expr, .kind = EXPR_LAMBDA, .span = line->span);
  PUSH(function->vars, line->var);
  PUSH(function->operands, NULL);
  PUSH(function->operands, value);
  return make_expr(EXPR_SEQ_OF, length->span, length, function, NULL);
}

static Expr *by_length(Scope *scope, Var *var, const Stmt *line) {
  for (size_t i = 0; is_equation(line) && i < 2; i++) {
    Expr *length = line->expr->operands.items[1 - i];
    if (!is_size_of(line->expr->operands.items[i], var) || !can_evaluate(scope, length))
      continue;
    EACH (Stmt, other, scope->lines) {
      Expr *value = by_elements(scope, var, length, other);
      if (value)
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
    if ((value = by_equation(scope, var, line, equation)) || (value = by_length(scope, var, line)))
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
