// The operands that have an end of their own: names, literals, and whatever stands in brackets or bars.
#include <string.h>

#include "support/pool.h"
#include "syntax/grammar.h"

// literal = number | "true" | "false" | char | string | byte | bytes
Expr *parse_literal(Parser *parser) {
  const Token *token = peek(parser);
  ExprKind kind;
  if (token->kind == TOKEN_NUMBER)
    kind = EXPR_NUMBER;
  else if (token_is_among(token, "true false"))
    kind = EXPR_BOOL;
  else if (token->kind == TOKEN_CHAR)
    kind = EXPR_CHAR;
  else if (token->kind == TOKEN_STRING)
    kind = EXPR_STRING;
  else if (token->kind == TOKEN_BYTE)
    kind = EXPR_BYTE;
  else if (token->kind == TOKEN_BYTES)
    kind = EXPR_BYTES;
  else
    return NULL;
  (void)take(parser);
  return MAKE(Expr, .kind = kind, .span = token->span, .name = *token->text ? token->text : NULL,
              .units = token->units, .unit_count = token->unit_count);
}

// items = opener [expression {"," expression} [","]] closer
static void parse_items(Parser *parser, Expr *expr, const char *opener) {
  for (Bracket bracket = open_bracket(parser, opener); next_item(parser, &bracket);) {
    PUSH(expr->operands, parse_expression(parser));
    if (*opener == '{' && (at(parser, ":") || at(parser, ":=")))
      fail(parser, peek(parser)->span, "a map is written `map[key := value]`");
  }
}

// "(" expression ")"
static void parse_sole_argument(Parser *parser, Expr *expr) {
  Bracket bracket = open_bracket(parser, "(");
  PUSH(expr->operands, parse_expression(parser));
  close_bracket(parser, &bracket);
}

// "map" "[" [expression ":=" expression {"," expression ":=" expression}] "]"
static void parse_map_entries(Parser *parser, Expr *expr) {
  for (Bracket bracket = open_bracket(parser, "["); next_item(parser, &bracket);) {
    PUSH(expr->operands, parse_expression(parser));
    expect(parser, ":=");
    PUSH(expr->operands, parse_expression(parser));
  }
}

// Whether `i => ...`, `(i) => ...` or `i requires ...` comes next.
static bool at_untyped_lambda(Parser *parser) {
  bool is_wrapped = at(parser, "(") && token_is(peek_ahead(parser, 2), ")");
  return peek_ahead(parser, is_wrapped ? 1 : 0)->kind == TOKEN_NAME &&
         token_is_among(peek_ahead(parser, is_wrapped ? 3 : 1), "=> requires");
}

// "seq" [type_arguments] "(" expression "," (lambda | expression) ")"
static void parse_seq_of(Parser *parser, Expr *expr) {
  if (at(parser, "<"))
    expr->type_arguments = parse_type_arguments(parser);
  Bracket bracket = open_bracket(parser, "(");
  PUSH(expr->operands, parse_expression(parser));
  expect(parser, ",");
  PUSH(expr->operands, at_untyped_lambda(parser) ? parse_lambda(parser) : parse_expression(parser));
  close_bracket(parser, &bracket);
}

// "|" expression "|"
static void parse_size(Parser *parser, Expr *expr) {
  const Token *opener = take(parser);
  PUSH(expr->operands, parse_expression_until(parser, (Stops){.bar = true}));
  if (!accept_token(parser, "|") && !failed(parser)) {
    fail_expected(parser, "`|`");
    parser->failure.note = "to close this `|`";
    parser->failure.note_span = opener->span;
  }
}

// name [type_arguments]
static void parse_name(Parser *parser, Expr *expr) {
  const Token *name = take(parser);
  expr->name = name->text;
  if (token_is(name, "_"))
    fail(parser, name->span,
         at(parser, "=>") ? "outside `seq(n, ...)`, a function's parameters need types: `(_: int) => e`"
                          : "`_` has no value; it stands only where one is dropped");
  if (strchr(name->text, '?'))
    fail(parser, name->span, "`?` stands only after a dot, as in `shape.Circle?`");
  tell_of_name(parser, name->text, name->span, at(parser, "(") ? NAME_CALLED : NAME_READ);
  if (at_type_arguments(parser))
    expr->type_arguments = parse_type_arguments(parser);
}

// "(" expression ")", or a tuple
static Expr *parse_parentheses(Parser *parser, Expr *tuple) {
  parse_items(parser, tuple, "(");
  if (tuple->operands.count != 1) {
    if (at(parser, "=>") && !parser->stops.arrow)
      fail(parser, peek(parser)->span, "a function's parameters need types: `(a: int, b: int) => e`");
    return tuple;
  }
  if (!failed(parser) && token_is(parser->token - 2, ","))
    fail(parser, parser->token[-2].span, "there is no tuple of one item; remove the comma");
  return tuple->operands.items[0];
}

Expr *parse_operand(Parser *parser) {
  Expr *expr = parse_literal(parser);
  if (expr)
    return expr;
  const Token *first = peek(parser);
  const char *second = peek_ahead(parser, 1)->text;
  expr = expr_new(EXPR_TUPLE, first->span);
  if (token_is(first, "(")) {
    Expr *inner = parse_parentheses(parser, expr);
    if (inner != expr)
      return inner;
  } else if (token_is_among(first, "[ {")) {
    expr->kind = token_is(first, "[") ? EXPR_SEQ : EXPR_SET;
    parse_items(parser, expr, first->text);
  } else if (token_is(first, "|")) {
    expr->kind = EXPR_SIZE;
    parse_size(parser, expr);
  } else if (text_equal(second, "(") && (accept_token(parser, "old") || accept_token(parser, "multiset"))) {
    expr->kind = token_is(first, "old") ? EXPR_OLD : EXPR_MULTISET_OF;
    parse_sole_argument(parser, expr);
  } else if (text_equal(second, "{") && accept_token(parser, "multiset")) {
    expr->kind = EXPR_MULTISET;
    parse_items(parser, expr, "{");
  } else if (text_equal(second, "[") && accept_token(parser, "map")) {
    expr->kind = EXPR_MAP;
    parse_map_entries(parser, expr);
  } else if (word_is_among(second, "( <") && accept_token(parser, "seq")) {
    expr->kind = EXPR_SEQ_OF;
    parse_seq_of(parser, expr);
  } else if (first->kind == TOKEN_NAME) {
    expr->kind = EXPR_NAME;
    parse_name(parser, expr);
  } else {
    seek_advice(parser, BEFORE_OPERAND);
    fail_expected(parser, "an expression");
  }
  expr->span = span_from(parser, first);
  return expr;
}
