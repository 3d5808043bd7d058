// The expressions that reach as far to the right as they can: if, match, let, quantifiers, comprehensions and
// lambdas.
#include "support/pool.h"
#include "syntax/grammar.h"

static Expr *finish(Parser *parser, const Token *first, Expr *expr) {
  expr->span = span_from(parser, first);
  return expr;
}

// A part that a word or symbol of its own ends, so that nothing outside need stop it.
static Expr *parse_enclosed(Parser *parser) {
  return parse_expression_until(parser, (Stops){0});
}

// The expression is unfinished without `text`, so that may start the next line.
static void expect_joined(Parser *parser, const char *text) {
  (void)join_at(parser, text);
  expect(parser, text);
}

// ---- if and match

// "if" expression "then" expression "else" expression
Expr *finish_if_expression(Parser *parser, const Token *first, Expr *condition) {
  Expr *expr = expr_new(EXPR_IF, first->span);
  PUSH(expr->operands, condition);
  expect_joined(parser, "then");
  PUSH(expr->operands, parse_enclosed(parser));
  bool is_else_line = token_is(parser->token, "else") && token_is(parser->token + 1, ":");
  if (peek(parser)->kind == TOKEN_END && (is_else_line || !join_at(parser, "else")))
    fail(parser, first->span,
         "`if c then a` is a value, so it needs an `else`; an `if` that holds lines is written `if c:`");
  expect(parser, "else");
  PUSH(expr->operands, parse_expression(parser));
  return finish(parser, first, expr);
}

// A `case` that is not indented past this line belongs to a `match` around it.
static bool accept_case(Parser *parser) {
  if (token_is(parser->token, "case"))
    join_if_indented(parser);
  return accept_token(parser, "case");
}

// cases = "case" pattern "=>" expression {"case" pattern "=>" expression}
static void parse_cases(Parser *parser, Expr *expr) {
  while (accept_case(parser)) {
    PUSH(expr->patterns, parse_case_pattern(parser, false));
    expect(parser, "=>");
    PUSH(expr->operands, parse_expression(parser));
  }
  if (expr->patterns.count)
    return;
  seek_advice(parser, AFTER_SUBJECT);
  fail_expected(parser, "`case`");
}

// "match" expression (cases | "{" cases "}")
Expr *finish_match_expression(Parser *parser, const Token *first, Expr *subject) {
  Expr *expr = expr_new(EXPR_MATCH, first->span);
  PUSH(expr->operands, subject);
  if (join_at(parser, "{")) {
    Bracket bracket = open_bracket(parser, "{");
    parse_cases(parser, expr);
    close_bracket(parser, &bracket);
  } else {
    parse_cases(parser, expr);
  }
  return finish(parser, first, expr);
}

// ---- let

static void parse_such_that(Parser *parser, Expr *expr) {
  expr->kind = EXPR_SUCH_THAT;
  EACH (Pattern, pattern, expr->patterns) {
    if (pattern->kind != PATTERN_VARIABLE)
      fail(parser, pattern->span, "only variables can stand before `:|`");
    else
      PUSH(expr->vars, pattern->var);
  }
  expr->patterns = (PatternList){0};
  (void)take(parser);
  (void)take(parser);
  PUSH(expr->operands, parse_enclosed(parser));
}

static void fail_as_declaration(Parser *parser, const Token *first) {
  if (first == parser->line)
    fail(parser, first->span,
         "a variable needs no `var`: assign it with `do x := ...`, or define it with `x = ...`");
  else
    fail(parser, first->span,
         "this `var` is unfinished: write `var x := value; result`, and indent the rest "
         "if it is on another line");
}

// "var" pattern {"," pattern} (":=" expression {"," expression} | ":|" expression) ";" expression
static Expr *parse_let(Parser *parser) {
  const Token *first = take(parser);
  Expr *expr = expr_new(EXPR_LET, first->span);
  do
    PUSH(expr->patterns, parse_let_pattern(parser));
  while (accept_token(parser, ","));
  if (at_pair(parser, ":", "|")) {
    parse_such_that(parser, expr);
  } else if (accept_token(parser, ":=")) {
    do
      PUSH(expr->operands, parse_enclosed(parser));
    while (accept_token(parser, ","));
    if (expr->operands.count != expr->patterns.count)
      fail(parser, span_from(parser, first), "this `var` needs one value for each name or pattern");
  }
  if (!expr->operands.count || peek(parser)->kind == TOKEN_END)
    fail_as_declaration(parser, first);
  expect(parser, ";");
  // Otherwise a Dafny statement would quietly take the next line for its body.
  join_if_indented(parser);
  if (peek(parser)->kind == TOKEN_END)
    fail_as_declaration(parser, first);
  PUSH(expr->operands, parse_expression(parser));
  return finish(parser, first, expr);
}

// ---- Quantifiers and comprehensions

static Expr *conjoin(Expr *range, Expr *condition) {
  return range ? expr_binary(OP_AND, range, condition) : condition;
}

// domain = expression [".." expression]
static Expr *parse_domain(Parser *parser, const Var *var) {
  Expr *name = MAKE(Expr, .kind = EXPR_NAME, .span = var->span, .name = var->name);
  if (text_equal(var->name, "_"))
    fail(parser, var->span, "a variable that is drawn from a collection needs a name");
  Stops stops = {.bar = true, .arrow = parser->stops.arrow};
  Expr *collection = parse_expression_until(parser, stops);
  if (!accept_token(parser, ".."))
    return expr_membership(parser, OP_IN, name, collection);
  Expr *bounds = MAKE(Expr, .kind = EXPR_CHAIN, .span = var->span, .chain = NEW_ARRAY(Operator, 2));
  bounds->chain[0] = OP_AT_MOST;
  bounds->chain[1] = OP_LESS;
  PUSH(bounds->operands, collection);
  PUSH(bounds->operands, name);
  PUSH(bounds->operands, parse_expression_until(parser, stops));
  bounds->span.end = LAST(bounds->operands)->span.end;
  return bounds;
}

// In `|set x <- s|`, the second bar ends the size.
static bool at_range(Parser *parser) {
  return at(parser, "|") && (!parser->stops.bar || token_starts_operand(peek_ahead(parser, 1)));
}

// binders = binder {"," binder}
// binder  = name [":" type] [("<-" | "in") domain] ["|" expression]
// The result is the conjunction of the domains and ranges, or NULL if there are none.
static Expr *parse_binders(Parser *parser, Expr *expr) {
  Expr *range = NULL;
  do {
    Var *var = parse_variable(parser, VAR_BOUND, true);
    PUSH(expr->vars, var);
    if (accept_token(parser, "in") ||
        (at_pair(parser, "<", "-") && accept_token(parser, "<") && accept_token(parser, "-")))
      range = conjoin(range, parse_domain(parser, var));
    if (at_range(parser) && accept_token(parser, "|"))
      range = conjoin(range, parse_expression(parser));
  } while (at(parser, ",") && peek_ahead(parser, 1)->kind == TOKEN_NAME && accept_token(parser, ","));
  return range;
}

// ("forall" | "exists") binders "::" expression
static Expr *parse_quantifier(Parser *parser) {
  const Token *first = take(parser);
  Expr *expr = expr_new(token_is(first, "forall") ? EXPR_FORALL : EXPR_EXISTS, first->span);
  PUSH(expr->operands, parse_binders(parser, expr));
  expect_joined(parser, "::");
  PUSH(expr->operands, parse_expression(parser));
  return finish(parser, first, expr);
}

// "set" binders ["::" expression] | "map" binders "::" expression [":=" expression]
static Expr *parse_comprehension(Parser *parser) {
  const Token *first = take(parser);
  Expr *expr = expr_new(token_is(first, "set") ? EXPR_SET_OF : EXPR_MAP_OF, first->span);
  Expr *range = parse_binders(parser, expr), *term = NULL;
  PUSH(expr->operands, range ? range : MAKE(Expr, .kind = EXPR_BOOL, .span = first->span, .name = "true"));
  if (expr->kind == EXPR_MAP_OF) {
    expect_joined(parser, "::");
    Expr *value = parse_expression(parser);
    if (accept_token(parser, ":=")) {
      term = value;
      value = parse_expression(parser);
    }
    PUSH(expr->operands, term);
    PUSH(expr->operands, value);
  } else {
    term = accept_token(parser, "::") ? parse_expression(parser) : NULL;
    PUSH(expr->operands, term);
  }
  if (!term && expr->vars.count > 1)
    fail(parser, span_from(parser, first), "with several variables, say what to collect: `%s`",
         expr->kind == EXPR_SET_OF ? ":: item" : ":: key := value");
  return finish(parser, first, expr);
}

// ---- Lambdas

// Whether parameters come next, of which one has a type or there are none. Only they make `=>` an arrow.
static bool at_typed_lambda(Parser *parser) {
  if (!at(parser, "("))
    return false;
  const Token *token = parser->token + 1;
  if (token_is(token, ")"))
    return token_is(peek_ahead(parser, 2), "=>") && !parser->stops.arrow;
  while (token->kind == TOKEN_NAME && token_is(token + 1, ","))
    token += 2;
  return token->kind == TOKEN_NAME && token_is(token + 1, ":") && parser->token->closer;
}

// lambda = (name | "(" [variable {"," variable}] ")") {"requires" expression} "=>" expression
Expr *parse_lambda(Parser *parser) {
  const Token *first = peek(parser);
  Expr *expr = expr_new(EXPR_LAMBDA, first->span), *condition = NULL;
  if (at(parser, "("))
    for (Bracket bracket = open_bracket(parser, "("); next_item(parser, &bracket);)
      PUSH(expr->vars, parse_variable(parser, VAR_BOUND, true));
  else
    PUSH(expr->vars, parse_variable(parser, VAR_BOUND, false));
  while (accept_token(parser, "requires"))
    condition = conjoin(condition, parse_expression_until(parser, (Stops){.arrow = true}));
  PUSH(expr->operands, condition);
  expect_joined(parser, "=>");
  PUSH(expr->operands, parse_expression(parser));
  return finish(parser, first, expr);
}

Expr *parse_endless(Parser *parser) {
  const Token *first = peek(parser);
  if (accept_token(parser, "if"))
    return finish_if_expression(parser, first, parse_enclosed(parser));
  if (accept_token(parser, "match"))
    return finish_match_expression(parser, first, parse_expression(parser));
  if (token_is(first, "var"))
    return parse_let(parser);
  if (token_is_among(first, "forall exists"))
    return parse_quantifier(parser);
  if (token_is_among(first, "set map") && peek_ahead(parser, 1)->kind == TOKEN_NAME)
    return parse_comprehension(parser);
  return at_typed_lambda(parser) ? parse_lambda(parser) : NULL;
}
