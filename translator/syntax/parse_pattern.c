// Patterns, and the variables that they and other binders introduce.
#include "support/pool.h"
#include "syntax/grammar.h"
#include "syntax/limits.h"

typedef struct {
  bool can_fail;      // literals and alternatives are allowed, as in a `case`
  bool may_have_type; // a colon after a variable gives its type
} PatternRules;

static Pattern *parse_pattern(Parser *parser, PatternRules rules);

Var *parse_variable(Parser *parser, VarKind kind, bool may_have_type) {
  const Token *name = expect_new_name(parser, "a variable");
  Var *var = MAKE(Var, .kind = kind, .name = name->text, .span = name->span);
  if (may_have_type && at_pair(parser, ":", "-"))
    fail(parser, peek(parser)->span, "there is no `:-`; test the value with `match` or `ok()`");
  if (may_have_type && !at_pair(parser, ":", "|") && accept_token(parser, ":"))
    var->type = parse_type(parser);
  return var;
}

static PatternList parse_subpatterns(Parser *parser, PatternRules rules) {
  PatternList patterns = {0};
  rules.may_have_type = true;
  for (Bracket bracket = open_bracket(parser, "("); next_item(parser, &bracket);)
    PUSH(patterns, parse_pattern(parser, rules));
  return patterns;
}

// literal_pattern = literal | "-" number
static Expr *parse_literal_pattern(Parser *parser) {
  if (!at(parser, "-") || peek_ahead(parser, 1)->kind != TOKEN_NUMBER)
    return parse_literal(parser);
  const Token *minus = take(parser);
  Expr *number = parse_literal(parser), *negated = expr_new(EXPR_UNARY, span_from(parser, minus));
  negated->op = OP_NEGATE;
  PUSH(negated->operands, number);
  return negated;
}

// single_pattern = [name] "(" [pattern {"," pattern}] ")" | literal_pattern | name [":" type]
static Pattern *parse_single_pattern(Parser *parser, PatternRules rules) {
  const Token *first = peek(parser);
  Pattern *pattern = NEW(Pattern);
  if (at(parser, "(")) {
    pattern->kind = PATTERN_TUPLE;
    pattern->arguments = parse_subpatterns(parser, rules);
    if (pattern->arguments.count == 1)
      return pattern->arguments.items[0];
  } else if (first->kind == TOKEN_NAME && token_is(peek_ahead(parser, 1), "(")) {
    pattern->kind = PATTERN_CONSTRUCTOR;
    pattern->name = take(parser)->text;
    pattern->arguments = parse_subpatterns(parser, rules);
  } else if (rules.can_fail && (pattern->literal = parse_literal_pattern(parser))) {
    pattern->kind = PATTERN_LITERAL;
  } else {
    if (token_is(first, "["))
      fail(parser, first->span, "there are no patterns for sequences; test `|s|` and index instead");
    else if (first->kind != TOKEN_NAME && first->kind != TOKEN_KEYWORD)
      fail_expected(parser, "a pattern");
    else if (token_is(peek_ahead(parser, 1), "."))
      fail(parser, first->span, "a pattern names a constructor alone, without its type");
    pattern->kind = PATTERN_VARIABLE;
    pattern->var = parse_variable(parser, VAR_BOUND, rules.may_have_type);
    pattern->name = pattern->var->name;
  }
  pattern->span = span_from(parser, first);
  return pattern;
}

// pattern = ["|"] single_pattern {"|" single_pattern}
static Pattern *parse_pattern(Parser *parser, PatternRules rules) {
  const Token *first = peek(parser);
  if (++parser->type_depth > LIMIT_TYPE_DEPTH)
    fail_too_deep(parser, first->span, "this pattern", LIMIT_TYPE_DEPTH);
  PatternList choices = {0};
  if (rules.can_fail)
    (void)accept_token(parser, "|");
  do {
    join_if_indented(parser);
    PUSH(choices, parse_single_pattern(parser, rules));
  } while (rules.can_fail && accept_token(parser, "|"));
  parser->type_depth--;
  if (choices.count == 1)
    return choices.items[0];
  return MAKE(Pattern, .kind = PATTERN_ALTERNATIVES, .span = span_from(parser, first), .arguments = choices);
}

Pattern *parse_case_pattern(Parser *parser, bool is_line) {
  Pattern *pattern = parse_pattern(parser, (PatternRules){.can_fail = true, .may_have_type = !is_line});
  seek_advice(parser, AFTER_PATTERN);
  return pattern;
}

Pattern *parse_let_pattern(Parser *parser) {
  return parse_pattern(parser, (PatternRules){.may_have_type = true});
}
