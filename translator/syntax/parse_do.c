// Lines that start with `do`.
#include "support/pool.h"
#include "syntax/grammar.h"
#include "syntax/limits.h"

// ---- Copying. Later stages write in the nodes, so none may stand twice in the tree.

static Var *copy_var(const Var *var) {
  return var ? pool_copy(var, sizeof *var) : NULL;
}

static PatternList copy_patterns(Parser *parser, PatternList patterns);

static Expr *copy_expr(Parser *parser, const Expr *expr) {
  if (!expr)
    return NULL;
  Expr *copy = pool_copy(expr, sizeof *expr);
  if (++parser->copied_nodes > LIMIT_COPIED_NODES)
    fail(parser, expr->span,
         "this file's assignments to parts of values are too large once spelled out: the "
         "limit is %d terms",
         LIMIT_COPIED_NODES);
  if (failed(parser))
    return copy;
  copy->operands = (ExprList){0};
  EACH (Expr, operand, expr->operands)
    PUSH(copy->operands, copy_expr(parser, operand));
  copy->vars = (VarList){0};
  EACH (Var, var, expr->vars)
    PUSH(copy->vars, copy_var(var));
  copy->patterns = copy_patterns(parser, expr->patterns);
  return copy;
}

static PatternList copy_patterns(Parser *parser, PatternList patterns) {
  PatternList copies = {0};
  EACH (Pattern, pattern, patterns) {
    Pattern *copy = pool_copy(pattern, sizeof *pattern);
    parser->copied_nodes++;
    copy->var = copy_var(pattern->var);
    copy->literal = copy_expr(parser, pattern->literal);
    copy->arguments = copy_patterns(parser, pattern->arguments);
    PUSH(copies, copy);
  }
  return copies;
}

// ---- Assigning to a part: `m[k].f := v` is `m := m[k := m[k].(f := v)]`

static bool is_part(const Expr *target) {
  return target->kind == EXPR_INDEX || target->kind == EXPR_FIELD;
}

static Expr *root_of(Expr *target) {
  while (is_part(target))
    target = target->operands.items[0];
  return target;
}

// A copy of `target` with `whole` in place of its variable.
static Expr *read_from(Parser *parser, const Expr *target, const Expr *whole) {
  if (!is_part(target))
    return copy_expr(parser, whole);
  Expr *part = MAKE(Expr, .kind = target->kind, .span = target->span, .name = target->name);
  parser->copied_nodes++;
  PUSH(part->operands, read_from(parser, target->operands.items[0], whole));
  if (target->kind == EXPR_INDEX)
    PUSH(part->operands, copy_expr(parser, target->operands.items[1]));
  return part;
}

// `whole`, with `value` at the place that `target` names.
static Expr *write_into(Parser *parser, const Expr *target, const Expr *whole, Expr *value) {
  for (; is_part(target) && !failed(parser); target = target->operands.items[0]) {
    Expr *update = expr_new(target->kind == EXPR_INDEX ? EXPR_UPDATE : EXPR_FIELD_UPDATE, target->span);
    PUSH(update->operands, read_from(parser, target->operands.items[0], whole));
    if (target->kind == EXPR_INDEX)
      PUSH(update->operands, target->operands.items[1]);
    else
      PUSH(update->labels, target->name);
    PUSH(update->operands, value);
    value = update;
  }
  limit_depth(parser, value);
  return value;
}

// Parts of one variable, as in the swap `a[i], a[j] := a[j], a[i]`, are written from left to right. Every
// index and value is read from before the line.
static void add_assignments(Parser *parser, Stmt *stmt, ExprList targets, ExprList values) {
  Table partly_assigned = {0}; // from a name to the place of its value
  // With room for all, the values never move.
  stmt->values = (ExprList){.items = NEW_ARRAY(Expr *, values.count), .capacity = values.count};
  for (size_t i = 0; i < targets.count && !failed(parser); i++) {
    Expr *target = targets.items[i], *root = root_of(target), *value = values.items[i];
    Expr **earlier = is_part(target) ? table_get(&partly_assigned, root->name) : NULL;
    if (earlier) {
      *earlier = write_into(parser, target, *earlier, value);
      continue;
    }
    PUSH(stmt->targets, root);
    PUSH(stmt->values, write_into(parser, target, root, value));
    if (is_part(target))
      table_set(&partly_assigned, root->name, &LAST(stmt->values));
  }
}

// ---- The line

// target = ("_" | name) [":" type] | name {"[" expression "]" | "." name}
static Expr *parse_target_or_call(Parser *parser) {
  Expr *target;
  if (!token_is_among(peek_ahead(parser, 1), ", := :")) {
    if (peek(parser)->kind != TOKEN_NAME && !at(parser, "("))
      fail_expected(parser, "a call or an assignment");
    target = parse_postfix(parser);
    limit_depth(parser, target);
    return target;
  }
  Var *var = parse_variable(parser, VAR_LOCAL, true);
  return MAKE(Expr, .kind = EXPR_NAME, .span = var->span, .name = var->name, .type = var->type);
}

static void check_target(Parser *parser, Expr *target) {
  Expr *root = root_of(target);
  if (target->kind == EXPR_TUPLE)
    fail(parser, target->span, "several variables are assigned without parentheses: `do x, y := a, b`");
  else if (root->kind != EXPR_NAME || root->type_arguments.count)
    fail(parser, target->span, "only a variable, an item `s[i]` or a field `p.x` can be assigned");
}

// target {"," target} ":=" expression {"," expression}
static void parse_assignment(Parser *parser, Stmt *stmt, Expr *first_target) {
  ExprList targets = {0}, values = {0};
  PUSH(targets, first_target);
  while (accept_token(parser, ",")) {
    join_if_indented(parser);
    PUSH(targets, parse_target_or_call(parser));
  }
  seek_advice(parser, AFTER_TARGETS);
  if (at_pair(parser, ":", "|"))
    fail(parser, peek(parser)->span,
         "there is no `:|` line; a name that no `do` assigns stands for a value that fits");
  else if (first_target->type && peek(parser)->kind == TOKEN_END)
    fail(parser, first_target->span,
         "a variable needs no declaration: give it a value, as in `do x: int := 0`");
  else if (targets.count == 1 && peek(parser)->kind != TOKEN_BAD && peek(parser)->kind != TOKEN_SYMBOL)
    fail(parser, first_target->span, "`do` takes a call, `do p(x)`, or an assignment, `do x := e`");
  expect(parser, ":=");
  do
    PUSH(values, parse_expression(parser));
  while (accept_token(parser, ","));

  bool has_parts = false;
  EACH (Expr, target, targets) {
    check_target(parser, target);
    has_parts |= is_part(target);
  }
  stmt->kind = STMT_ASSIGN;
  if (targets.count == values.count) {
    add_assignments(parser, stmt, targets, values);
  } else if (values.count > 1 || values.items[0]->kind != EXPR_CALL) {
    fail(parser, span_from(parser, parser->line), "this assigns %zu value%s to %zu variable%s", values.count,
         values.count == 1 ? "" : "s", targets.count, targets.count == 1 ? "" : "s");
  } else if (has_parts) {
    fail(parser, values.items[0]->span, "the results of a call can be assigned only to whole variables");
  } else {
    stmt->targets = targets;
    stmt->values = values;
  }
}

// "do" ("spawn" call | "wait_until" "(" expression ")" | call | assignment)
Stmt *parse_do(Parser *parser) {
  Stmt *stmt = NEW(Stmt);
  (void)take(parser);
  if (peek_ahead(parser, 1)->kind == TOKEN_NAME && accept_token(parser, "spawn")) {
    stmt->kind = STMT_SPAWN;
    stmt->expr = parse_expression(parser);
    if (stmt->expr->kind != EXPR_CALL)
      fail(parser, stmt->expr->span, "`spawn` takes the call of a proc, as in `do spawn worker(1)`");
  } else if (token_is(peek_ahead(parser, 1), "(") && accept_token(parser, "wait_until")) {
    stmt->kind = STMT_WAIT_UNTIL;
    Bracket bracket = open_bracket(parser, "(");
    stmt->expr = parse_expression(parser);
    close_bracket(parser, &bracket);
  } else {
    seek_advice(parser, AFTER_DO);
    Expr *first = parse_target_or_call(parser);
    if (first->kind == EXPR_CALL && !token_is_among(peek(parser), ", := =")) {
      stmt->kind = STMT_CALL;
      stmt->expr = first;
    } else {
      parse_assignment(parser, stmt, first);
    }
  }
  return stmt;
}
