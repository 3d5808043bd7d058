#include "lower/walk.h"

#include <string.h>

#include "support/pool.h"
#include "support/text.h"

void walk_expr(Expr *expr, Visitor visitor) {
  if (!expr || !visitor.expr)
    return;
  visitor.expr(expr, visitor.context);
  EACH (Expr, operand, expr->operands)
    walk_expr(operand, visitor);
}

static void walk_exprs(ExprList exprs, Visitor visitor) {
  EACH (Expr, expr, exprs)
    walk_expr(expr, visitor);
}

static void walk_block(const Block *block, Visitor visitor) {
  if (block)
    EACH (Stmt, line, block->lines)
      walk_stmt(line, visitor);
}

void walk_stmt(Stmt *stmt, Visitor visitor) {
  if (visitor.stmt)
    visitor.stmt(stmt, visitor.context);
  walk_exprs(stmt->targets, visitor);
  walk_exprs(stmt->values, visitor);
  walk_expr(stmt->expr, visitor);
  walk_expr(stmt->limit, visitor);
  walk_exprs(stmt->invariants, visitor);
  walk_exprs(stmt->decreases, visitor);
  EACH (Block, block, stmt->blocks)
    walk_block(block, visitor);
}

void walk_decl(const Decl *decl, Visitor visitor) {
  EACH (Var, parameter, decl->parameters)
    walk_expr(parameter->size, visitor);
  walk_exprs(decl->requires, visitor);
  walk_exprs(decl->ensures, visitor);
  walk_exprs(decl->decreases, visitor);
  walk_expr(decl->value, visitor);
  walk_expr(decl->witness, visitor);
  walk_block(decl->body, visitor);
}

void pattern_vars(const Pattern *pattern, VarList *vars) {
  if (pattern->kind == PATTERN_VARIABLE && pattern->var && !text_equal(pattern->var->name, "_"))
    PUSH(*vars, pattern->var);
  EACH (Pattern, argument, pattern->arguments)
    pattern_vars(argument, vars);
}

bool patterns_have_bytes(PatternList patterns) {
  EACH (Pattern, pattern, patterns)
    if (pattern->kind == PATTERN_LITERAL
            ? pattern->literal->kind == EXPR_BYTES
            : pattern->kind == PATTERN_ALTERNATIVES && patterns_have_bytes(pattern->arguments))
      return true;
  return false;
}

typedef struct {
  VarList free, bound;
} Mentions;

static void note_expr(Mentions *mentions, const Expr *expr) {
  if (!expr)
    return;
  if (expr->kind == EXPR_NAME && expr->var && !HAS(mentions->bound, expr->var))
    PUSH_NEW(mentions->free, expr->var);
  size_t outer = mentions->bound.count;
  EACH (Var, var, expr->vars)
    PUSH(mentions->bound, var);
  EACH (Pattern, pattern, expr->patterns)
    pattern_vars(pattern, &mentions->bound);
  EACH (Expr, operand, expr->operands)
    note_expr(mentions, operand);
  mentions->bound.count = outer;
}

static void note_stmt(Stmt *stmt, void *context) {
  Mentions *mentions = context;
  if (stmt->var)
    PUSH(mentions->bound, stmt->var);
  EACH (Pattern, pattern, stmt->patterns)
    pattern_vars(pattern, &mentions->bound);
  EACH (Block, block, stmt->blocks)
    if (block)
      EACH (Var, var, block->relationals)
        PUSH(mentions->bound, var);
  note_expr(mentions, stmt->expr);
  note_expr(mentions, stmt->limit);
  const ExprList lists[] = {stmt->targets, stmt->values, stmt->invariants, stmt->decreases};
  for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
    EACH (Expr, expr, lists[i])
      note_expr(mentions, expr);
}

VarList expr_vars(Expr *expr) {
  Mentions mentions = {0};
  note_expr(&mentions, expr);
  return mentions.free;
}

VarList stmt_vars(Stmt *stmt) {
  Mentions mentions = {0};
  walk_stmt(stmt, (Visitor){.stmt = note_stmt, .context = &mentions});
  return mentions.free;
}

bool names_any_of(Expr *expr, VarList vars) {
  VarList named = expr_vars(expr);
  EACH (Var, var, named)
    if (HAS(vars, var))
      return true;
  return false;
}

bool is_var(const Expr *expr, const Var *var) {
  return expr->kind == EXPR_NAME && expr->var == var;
}

bool is_binary(const Expr *expr, Operator op) {
  return expr->kind == EXPR_BINARY && expr->op == op;
}

bool same_expr(const Expr *a, const Expr *b) {
  if (!a || !b || a == b)
    return a == b;
  bool is_plain = a->kind == EXPR_NUMBER || a->kind == EXPR_NAME || a->kind == EXPR_UNARY ||
                  a->kind == EXPR_BINARY || a->kind == EXPR_CALL || a->kind == EXPR_FIELD ||
                  a->kind == EXPR_INDEX || a->kind == EXPR_SLICE || a->kind == EXPR_SIZE;
  if (!is_plain || a->kind != b->kind || a->op != b->op || a->var != b->var || a->symbol != b->symbol ||
      a->operands.count != b->operands.count || a->labels.count || b->labels.count ||
      a->type_arguments.count || b->type_arguments.count ||
      !text_equal(a->name ? a->name : "", b->name ? b->name : ""))
    return false;
  for (size_t i = 0; i < a->operands.count; i++)
    if (!same_expr(a->operands.items[i], b->operands.items[i]))
      return false;
  return true;
}

void split_conjuncts(Expr *expr, ExprList *parts) {
  if (is_binary(expr, OP_AND)) {
    EACH (Expr, operand, expr->operands)
      split_conjuncts(operand, parts);
  } else if (expr->kind == EXPR_CHAIN) {
    for (size_t i = 0; i + 1 < expr->operands.count; i++)
      PUSH(*parts, make_binary(expr->chain[i], expr->operands.items[i], expr->operands.items[i + 1]));
  } else {
    PUSH(*parts, expr);
  }
}

bool is_partial_operation(const Expr *expr) {
  bool is_test =
      expr->kind == EXPR_FIELD && (text_ends_with(expr->name, "?") || text_equal(expr->name, "ok"));
  bool is_member_call = expr->kind == EXPR_CALL && expr->operands.items[0]->kind == EXPR_FIELD;
  return expr->kind == EXPR_INDEX || expr->kind == EXPR_SLICE || expr->kind == EXPR_UPDATE ||
         expr->kind == EXPR_AS || (expr->kind == EXPR_CALL && !is_member_call) ||
         (expr->kind == EXPR_FIELD && !is_test) || is_binary(expr, OP_DIVIDE) || is_binary(expr, OP_MODULO);
}

bool stmt_is_partial(Stmt *stmt) {
  return stmt_has(stmt, is_partial_operation);
}

bool expr_is_partial(Expr *expr) {
  return stmt_is_partial(make_constraint(expr));
}

Decl *named_routine(const Expr *expr) {
  const Symbol *symbol = expr->kind == EXPR_NAME ? expr->symbol : NULL;
  if (!symbol || symbol->kind != SYMBOL_DECL)
    return NULL;
  DeclKind kind = symbol->decl->kind;
  return symbol->decl->body || kind == DECL_EXTERN_FUNC || kind == DECL_EXTERN_PROC ? symbol->decl : NULL;
}

Decl *called_routine(const Expr *expr) {
  Decl *callee = expr->kind == EXPR_CALL ? named_routine(expr->operands.items[0]) : NULL;
  return callee && (callee->kind == DECL_FUNC || callee->kind == DECL_REL) &&
                 expr->operands.count == callee->parameters.count + 1
             ? callee
             : NULL;
}

bool is_rel_call(const Expr *expr) {
  const Decl *callee = called_routine(expr);
  return callee && callee->kind == DECL_REL;
}

typedef struct {
  bool (*test)(const Expr *expr);
  bool is_found;
} Search;

static void note_match(Expr *expr, void *context) {
  Search *search = context;
  search->is_found = search->is_found || search->test(expr);
}

bool stmt_has(Stmt *stmt, bool (*test)(const Expr *expr)) {
  Search search = {test, false};
  walk_stmt(stmt, (Visitor){.expr = note_match, .context = &search});
  return search.is_found;
}

bool expr_has(Expr *expr, bool (*test)(const Expr *expr)) {
  return stmt_has(&(Stmt){.expr = expr}, test);
}

Expr *range_of_for(const Stmt *line) {
  Expr *var = make_name(line->var, line->var->span);
  return line->limit
             ? make_and(make_binary(OP_AT_MOST, line->expr, var), make_binary(OP_LESS, var, line->limit))
             : make_binary(OP_IN, var, line->expr);
}

Expr *rewrite_expr(Expr *expr, Rewriter rewriter) {
  Expr *changed = expr ? rewriter.change(expr, rewriter.context) : NULL;
  if (changed || !expr)
    return changed;
  Expr *copy = pool_copy(expr, sizeof *expr);
  copy->operands = (ExprList){0};
  copy->meaning = NULL;
  EACH (Expr, operand, expr->operands) {
    Expr *rewritten = rewrite_expr(operand, rewriter);
    PUSH(copy->operands, rewritten);
  }
  return copy;
}

Block *rewrite_block(const Block *block, Rewriter rewriter) {
  if (!block)
    return NULL;
  Block *copy = MAKE(Block, .relationals = block->relationals);
  EACH (Stmt, line, block->lines) {
    Stmt *rewritten = pool_copy(line, sizeof *line);
    rewritten->expr = rewrite_expr(line->expr, rewriter);
    rewritten->limit = rewrite_expr(line->limit, rewriter);
    rewritten->blocks = (BlockList){0};
    EACH (Block, inner, line->blocks) {
      Block *inner_copy = rewrite_block(inner, rewriter);
      PUSH(rewritten->blocks, inner_copy);
    }
    PUSH(copy->lines, rewritten);
  }
  return copy;
}

// ---- Building

Expr *make_expr(ExprKind kind, Span span, Expr *first, Expr *second, Expr *third) {
  Expr *expr = MAKE(Expr, .kind = kind, .span = span);
  Expr *operands[] = {first, second, third};
  for (size_t i = 0; i < 3; i++)
    if (operands[i])
      PUSH(expr->operands, operands[i]);
  return expr;
}

Expr *make_name(Var *var, Span span) {
  return MAKE(Expr, .kind = EXPR_NAME, .span = span, .name = var->name, .var = var,
              .inferred = var->inferred);
}

Expr *make_number(long value, Span span) {
  return MAKE(Expr, .kind = EXPR_NUMBER, .span = span, .name = text_format("%ld", value));
}

Expr *make_string(const char *text, Span span) {
  size_t length = strlen(text);
  uint32_t *units = NEW_ARRAY(uint32_t, length + 1);
  for (size_t i = 0; i < length; i++)
    units[i] = text[i] >= ' ' && text[i] <= '~' ? (uint32_t)text[i] : '?';
  return MAKE(Expr, .kind = EXPR_STRING, .span = span, .units = units, .unit_count = length);
}

Expr *make_bool(bool value, Span span) {
  return MAKE(Expr, .kind = EXPR_BOOL, .span = span, .name = value ? "true" : "false");
}

Expr *make_not(Expr *operand) {
  Expr *expr = make_expr(EXPR_UNARY, operand->span, operand, NULL, NULL);
  expr->op = OP_NOT;
  return expr;
}

Expr *make_binary(Operator op, Expr *left, Expr *right) {
  Expr *expr = make_expr(EXPR_BINARY, left->span, left, right, NULL);
  if (right->span.source == left->span.source && right->span.start >= left->span.end &&
      !memchr(left->span.source->text + left->span.end, '\n', right->span.start - left->span.end))
    expr->span.end = right->span.end;
  expr->op = op;
  return expr;
}

Expr *make_and(Expr *left, Expr *right) {
  return left && right ? make_binary(OP_AND, left, right) : left ? left : right;
}

Expr *make_field(Expr *object, const char *name) {
  Expr *field = make_expr(EXPR_FIELD, object->span, object, NULL, NULL);
  field->name = name;
  return field;
}

Expr *make_let(Var *var, Expr *value, Expr *body) {
  Expr *let = make_expr(EXPR_LET, value->span, value, body, NULL);
  PUSH(let->patterns, MAKE(Pattern, .kind = PATTERN_VARIABLE, .span = var->span, .var = var));
  return let;
}

Expr *make_quantifier(ExprKind kind, VarList vars, Expr *body) {
  Expr *quantifier = MAKE(Expr, .kind = kind, .span = body->span);
  EACH (Var, var, vars)
    PUSH(quantifier->vars, var);
  PUSH(quantifier->operands, NULL);
  PUSH(quantifier->operands, body);
  return quantifier;
}

Expr *make_call(Expr *callee, ExprList arguments) {
  Expr *call = make_expr(EXPR_CALL, callee->span, callee, NULL, NULL);
  EACH (Expr, argument, arguments)
    PUSH(call->operands, argument);
  return call;
}

Expr *make_dafny_name(const char *text, Span span) {
  const Symbol *symbol = MAKE(Symbol, .kind = SYMBOL_FUNCTION, .origin = ORIGIN_AMBIENT, .name = text);
  return MAKE(Expr, .kind = EXPR_NAME, .span = span, .name = text, .symbol = symbol);
}

Expr *make_support_call(const char *name, Expr *argument) {
  return make_call(make_dafny_name(text_format("Support.%s", name), argument->span),
                   (ExprList){&argument, 1, 0});
}

Stmt *make_constraint(Expr *expr) {
  return MAKE(Stmt, .kind = STMT_CONSTRAINT, .span = expr->span, .expr = expr, .is_constraint = true);
}
