// Operators and suffixes, with Dafny's precedences.
#include "support/pool.h"
#include "syntax/grammar.h"
#include "syntax/limits.h"

// From the loosest to the tightest.
typedef enum {
  LEVEL_NONE,
  LEVEL_IFF,
  LEVEL_IMPLIES,
  LEVEL_LOGIC,
  LEVEL_COMPARE,
  LEVEL_SHIFT,
  LEVEL_ADD,
  LEVEL_MULTIPLY,
  LEVEL_BITS,
} Level;

typedef struct {
  const char *text, *second; // `second` touches `text`, where the operator is two tokens
  Operator op;
  Level level;
} Infix;

static const Infix INFIXES[] = {
    {"<=>", NULL, OP_IFF, LEVEL_IFF},         {"<==>", NULL, OP_IFF, LEVEL_IFF},
    {"=>", NULL, OP_IMPLIES, LEVEL_IMPLIES},  {"==>", NULL, OP_IMPLIES, LEVEL_IMPLIES},
    {"<==", NULL, OP_EXPLIES, LEVEL_IMPLIES}, {"&&", NULL, OP_AND, LEVEL_LOGIC},
    {"||", NULL, OP_OR, LEVEL_LOGIC},         {"<<", NULL, OP_SHIFT_LEFT, LEVEL_SHIFT},
    {">", ">", OP_SHIFT_RIGHT, LEVEL_SHIFT},  {"=", NULL, OP_EQUAL, LEVEL_COMPARE},
    {"==", NULL, OP_EQUAL, LEVEL_COMPARE},    {"!=", NULL, OP_NOT_EQUAL, LEVEL_COMPARE},
    {"<", NULL, OP_LESS, LEVEL_COMPARE},      {"<=", NULL, OP_AT_MOST, LEVEL_COMPARE},
    {">", NULL, OP_GREATER, LEVEL_COMPARE},   {">=", NULL, OP_AT_LEAST, LEVEL_COMPARE},
    {"in", NULL, OP_IN, LEVEL_COMPARE},       {"!in", NULL, OP_NOT_IN, LEVEL_COMPARE},
    {"!", "!", OP_DISJOINT, LEVEL_COMPARE},   {"+", NULL, OP_ADD, LEVEL_ADD},
    {"-", NULL, OP_SUBTRACT, LEVEL_ADD},      {"*", NULL, OP_MULTIPLY, LEVEL_MULTIPLY},
    {"/", NULL, OP_DIVIDE, LEVEL_MULTIPLY},   {"%", NULL, OP_MODULO, LEVEL_MULTIPLY},
    {"&", NULL, OP_BIT_AND, LEVEL_BITS},      {"|", NULL, OP_BIT_OR, LEVEL_BITS},
    {"^", NULL, OP_BIT_XOR, LEVEL_BITS},
};
static const Infix NO_INFIX = {.level = LEVEL_NONE};

static Expr *parse_binary(Parser *parser, Level loosest);

// ---- Nodes

Expr *expr_new(ExprKind kind, Span span) {
  return MAKE(Expr, .kind = kind, .span = span);
}

static Expr *wrap(ExprKind kind, Expr *operand) {
  Expr *expr = expr_new(kind, operand->span);
  PUSH(expr->operands, operand);
  return expr;
}

Expr *expr_binary(Operator op, Expr *left, Expr *right) {
  Expr *expr = wrap(EXPR_BINARY, left);
  expr->op = op;
  expr->span.end = right->span.end;
  PUSH(expr->operands, right);
  return expr;
}

static bool is_plain_name(const Expr *expr) {
  return expr->kind == EXPR_NAME && !expr->type_arguments.count;
}

Expr *expr_membership(Parser *parser, Operator op, Expr *value, Expr *collection) {
  ExprList call = collection->operands;
  // In parentheses, it is an ordinary call of something that the program calls `range` or `domain`.
  bool is_special = !failed(parser) && collection->kind == EXPR_CALL && call.count == 2 &&
                    !collection->labels.count && is_plain_name(call.items[0]) &&
                    word_is_among(call.items[0]->name, "range domain") && is_plain_name(call.items[1]) &&
                    collection->span.end == parser->token[-1].span.end;
  if (!is_special)
    return expr_binary(op, value, collection);
  bool is_range = text_equal(call.items[0]->name, "range");
  if (is_range && parser->adviser)
    parser->adviser->on_retreat(parser->adviser, call.items[0]->span);
  Expr *test = wrap(is_range ? EXPR_IN_RANGE : EXPR_IN_DOMAIN, value);
  PUSH(test->operands, call.items[1]);
  test->span.end = collection->span.end;
  if (op == OP_IN)
    return test;
  Expr *negated = wrap(EXPR_UNARY, test);
  negated->op = OP_NOT;
  return negated;
}

// ---- Depth

static void fail_expression_too_deep(Parser *parser, Span span) {
  fail_too_deep(parser, span, "this expression, where each operator counts,", LIMIT_EXPRESSION_DEPTH);
}

// Bounds a recursion or a run of operators as it happens, so that a huge one is refused at once.
static void limit_count(Parser *parser, size_t count) {
  if (count > LIMIT_EXPRESSION_DEPTH)
    fail_expression_too_deep(parser, peek(parser)->span);
}

static bool is_deeper_than(const Expr *expr, size_t depth) {
  // Dafny reads a chain as a conjunction of its comparisons.
  size_t own = expr->kind == EXPR_CHAIN ? expr->operands.count - 1 : 1;
  if (own > depth)
    return true;
  EACH (Expr, operand, expr->operands)
    if (operand && is_deeper_than(operand, depth - own))
      return true;
  return false;
}

void limit_depth(Parser *parser, const Expr *expr) {
  if (!failed(parser) && is_deeper_than(expr, LIMIT_EXPRESSION_DEPTH))
    fail_expression_too_deep(parser, expr->span);
}

// ---- Suffixes

// arguments = "(" [[name ":="] expression {"," [name ":="] expression}] ")"
static void parse_arguments(Parser *parser, Expr *expr, bool needs_labels) {
  Strings labels = {0};
  bool has_labels = false;
  for (Bracket bracket = open_bracket(parser, "("); next_item(parser, &bracket);) {
    const Token *first = peek(parser);
    const char *label = NULL;
    if ((first->kind == TOKEN_NAME || first->kind == TOKEN_NUMBER) && token_is(peek_ahead(parser, 1), ":=")) {
      label = take(parser)->text;
      (void)take(parser);
      has_labels = true;
    } else if (needs_labels) {
      fail_expected(parser, "`field := value`");
    } else if (has_labels) {
      fail(parser, first->span, "an argument without a name cannot follow one that has a name");
    }
    PUSH(labels, label);
    PUSH(expr->operands, parse_expression(parser));
  }
  if (has_labels)
    expr->labels = labels;
  else if (needs_labels)
    fail(parser, expr->span, "an update names at least one field, as in `p.(x := 1)`");
}

// subscript = "[" (expression | [expression] ".." [expression] | expression ":=" expression) "]"
static void parse_subscript(Parser *parser, Expr *expr) {
  Bracket bracket = open_bracket(parser, "[");
  PUSH(expr->operands,
       at(parser, "..") || at(parser, ":") || at(parser, "::") ? NULL : parse_expression(parser));
  if (accept_token(parser, "..")) {
    expr->kind = EXPR_SLICE;
    PUSH(expr->operands, at(parser, "]") ? NULL : parse_expression(parser));
  } else if (accept_token(parser, ":=")) {
    expr->kind = EXPR_UPDATE;
    PUSH(expr->operands, parse_expression(parser));
  } else {
    seek_advice(parser, AFTER_INDEX);
  }
  close_bracket(parser, &bracket);
}

// selection = "." (arguments | (name | digits | "requires") [type_arguments])
static void parse_selection(Parser *parser, Expr *expr) {
  (void)take(parser);
  join_if_indented(parser);
  const Token *field = peek(parser);
  if (token_is(field, "(")) {
    expr->kind = EXPR_FIELD_UPDATE;
    parse_arguments(parser, expr, true);
    return;
  }
  if (field->kind != TOKEN_NAME && field->kind != TOKEN_NUMBER && !token_is(field, "requires"))
    fail_expected(parser, "the name of a field");
  expr->name = take(parser)->text;
  if (field->kind == TOKEN_NAME && at_type_arguments(parser))
    expr->type_arguments = parse_type_arguments(parser);
}

// postfix = operand {arguments | subscript | selection}
Expr *parse_postfix(Parser *parser) {
  const Token *first = peek(parser);
  Expr *expr = parse_operand(parser);
  for (size_t count = 1; token_is_among(peek(parser), "( [ ."); count++) {
    limit_count(parser, count);
    if (at(parser, "("))
      parse_arguments(parser, expr = wrap(EXPR_CALL, expr), false);
    else if (at(parser, "["))
      parse_subscript(parser, expr = wrap(EXPR_INDEX, expr));
    else
      parse_selection(parser, expr = wrap(EXPR_FIELD, expr));
    expr->span = span_from(parser, first);
  }
  return expr;
}

// ---- Operators

// unary = ("-" | "!") unary | endless | postfix
static Expr *parse_unary(Parser *parser) {
  join_operand(parser);
  const Token *first = peek(parser);
  if (!token_is_among(first, "- !")) {
    Expr *endless = parse_endless(parser);
    return endless ? endless : parse_postfix(parser);
  }
  (void)take(parser);
  limit_count(parser, ++parser->expression_depth);
  Expr *expr = wrap(EXPR_UNARY, parse_unary(parser));
  parser->expression_depth--;
  expr->op = token_is(first, "-") ? OP_NEGATE : OP_NOT;
  expr->span = span_from(parser, first);
  return expr;
}

// conversion = unary {("as" | "is") type}
static Expr *parse_conversion(Parser *parser) {
  const Token *first = peek(parser);
  Expr *expr = parse_unary(parser);
  for (size_t count = 1; at(parser, "as") || at(parser, "is"); count++) {
    limit_count(parser, count);
    expr = wrap(token_is(take(parser), "as") ? EXPR_AS : EXPR_IS, expr);
    if (expr->kind == EXPR_IS && token_is_among(peek(parser), "None not"))
      fail(parser, peek(parser)->span,
           "`is` tests a type; to compare values, write `x = None` or `x != None`");
    expr->type = parse_type_in_expression(parser);
    expr->span = span_from(parser, first);
  }
  return expr;
}

static const Infix *peek_infix(Parser *parser) {
  const Token *token = peek(parser);
  bool is_stop =
      (parser->stops.bar && token_is(token, "|")) || (parser->stops.arrow && token_is(token, "=>"));
  if (is_stop || (token->kind != TOKEN_SYMBOL && token->kind != TOKEN_KEYWORD))
    return &NO_INFIX;
  for (const Infix *infix = INFIXES; infix < INFIXES + sizeof INFIXES / sizeof *INFIXES; infix++)
    if (token_is(token, infix->text) && (!infix->second || at_pair(parser, infix->text, infix->second)))
      return infix;
  return &NO_INFIX;
}

static Span take_infix(Parser *parser, const Infix *infix) {
  const Token *first = take(parser);
  if (infix->second)
    (void)take(parser);
  return span_from(parser, first);
}

// Why `later` may not follow `earlier` in a run of one level without parentheses; NULL if it may.
static const char *clash(const Infix *earlier, const Infix *later) {
  Operator a = earlier->op, b = later->op;
  bool is_alone = a == OP_IN || a == OP_NOT_IN || b == OP_IN || b == OP_NOT_IN;
  bool ascends = a == OP_LESS || a == OP_AT_MOST || b == OP_LESS || b == OP_AT_MOST;
  bool descends = a == OP_GREATER || a == OP_AT_LEAST || b == OP_GREATER || b == OP_AT_LEAST;
  if (later->level == LEVEL_COMPARE) {
    if (is_alone || (ascends && descends) || (a == OP_DISJOINT) != (b == OP_DISJOINT) ||
        (a == OP_NOT_EQUAL && b == OP_NOT_EQUAL))
      return "do not chain; add parentheses, or join the comparisons with `&&`";
  } else if (a != b && (later->level <= LEVEL_LOGIC || later->level == LEVEL_BITS)) {
    return "cannot be mixed without parentheses to say which comes first";
  }
  return NULL;
}

typedef LIST_OF(const Infix) InfixList;

// Takes the next operator of a run, after those that are `seen`.
static const Infix *take_in_run(Parser *parser, InfixList *seen) {
  const Infix *infix = peek_infix(parser);
  Span span = take_infix(parser, infix);
  EACH (const Infix, earlier, *seen) {
    const char *reason = clash(earlier, infix);
    if (reason)
      fail(parser, span, "`%s%s` and `%s` %s", earlier->text, earlier->second ? earlier->second : "",
           span_text(span), reason);
  }
  PUSH_NEW(*seen, infix);
  return infix;
}

// comparison = shift {("=" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "!in" | "!!") shift}
static Expr *parse_comparisons(Parser *parser, Expr *left) {
  Expr *chain = wrap(EXPR_CHAIN, left);
  LIST_OF(const Infix) infixes = {0};
  InfixList seen = {0};
  do {
    PUSH(infixes, take_in_run(parser, &seen));
    PUSH(chain->operands, parse_binary(parser, LEVEL_SHIFT));
    limit_count(parser, infixes.count);
  } while (peek_infix(parser)->level == LEVEL_COMPARE);

  Operator op = infixes.items[0]->op;
  if (op == OP_IN || op == OP_NOT_IN)
    return expr_membership(parser, op, left, LAST(chain->operands));
  if (infixes.count == 1)
    return expr_binary(op, left, LAST(chain->operands));
  chain->chain = NEW_ARRAY(Operator, infixes.count);
  for (size_t i = 0; i < infixes.count; i++)
    chain->chain[i] = infixes.items[i]->op;
  return chain;
}

// implication = logic ["=>" implication]. Unlike every other operator, it groups to the right.
static Expr *parse_implications(Parser *parser, const Token *first, Expr *left, InfixList *seen) {
  (void)take_in_run(parser, seen);
  limit_count(parser, ++parser->expression_depth);
  join_operand(parser);
  const Token *next = peek(parser);
  Expr *right = parse_binary(parser, LEVEL_LOGIC);
  if (peek_infix(parser)->level == LEVEL_IMPLIES)
    right = parse_implications(parser, next, right, seen);
  parser->expression_depth--;
  Expr *expr = expr_binary(OP_IMPLIES, left, right);
  expr->span = span_from(parser, first);
  return expr;
}

// The operators of one level that follow `left`, which began at `first`.
static Expr *parse_run(Parser *parser, const Token *first, Expr *left, InfixList seen) {
  const Infix *infix = peek_infix(parser);
  Level level = infix->level;
  if (infix->op == OP_IMPLIES)
    return parse_implications(parser, first, left, &seen);
  for (size_t count = 1; peek_infix(parser)->level == level; count++) {
    limit_count(parser, count);
    if (level == LEVEL_COMPARE) {
      left = parse_comparisons(parser, left);
    } else {
      Operator op = take_in_run(parser, &seen)->op;
      left = expr_binary(op, left, parse_binary(parser, level + 1));
    }
    left->span = span_from(parser, first);
  }
  return left;
}

// Operands joined by operators no looser than `loosest`. A run of `&&` or `||` may also start with one.
static Expr *parse_binary(Parser *parser, Level loosest) {
  join_operand(parser);
  InfixList leading = {0};
  if (loosest <= LEVEL_LOGIC && peek_infix(parser)->level == LEVEL_LOGIC) {
    (void)take_in_run(parser, &leading);
    join_operand(parser);
  }
  const Token *first = peek(parser);
  Expr *expr = parse_conversion(parser);
  for (Level level; (level = peek_infix(parser)->level) >= loosest;)
    expr = parse_run(parser, first, expr, level == LEVEL_LOGIC ? leading : (InfixList){0});
  return expr;
}

Expr *parse_expression(Parser *parser) {
  limit_count(parser, ++parser->expression_depth);
  Expr *expr = parse_binary(parser, LEVEL_IFF);
  if (--parser->expression_depth == 0)
    limit_depth(parser, expr);
  return expr;
}

Expr *parse_expression_until(Parser *parser, Stops stops) {
  Stops outer = parser->stops;
  parser->stops = stops;
  Expr *expr = parse_expression(parser);
  parser->stops = outer;
  return expr;
}
