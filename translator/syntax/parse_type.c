// Types.
#include <string.h>

#include "support/pool.h"
#include "syntax/grammar.h"
#include "syntax/limits.h"

static const char COLLECTIONS[] = "seq set multiset map iset imap";
static const char ARROWS[] = "-> --> ~>";

static bool is_heap_type(const char *name) {
  return word_is_among(name, "object array") || word_is_numbered(name, "array");
}

bool is_builtin_type(const char *name) {
  return word_is_among(name, "bool char int nat real string ORDINAL") || word_is_numbered(name, "bv") ||
         is_heap_type(name);
}

// ---- Looking ahead

static const Token *scan_nested_type(const Token *token, size_t depth);

// From an opening bracket to the token after its `closer`.
static const Token *scan_type_list(const Token *token, const char *closer, size_t depth) {
  do
    token = scan_nested_type(token + 1, depth + 1);
  while (token && token_is(token, ","));
  return token && token_is(token, closer) ? token + 1 : NULL;
}

static const Token *scan_nested_type(const Token *token, size_t depth) {
  if (depth > LIMIT_TYPE_DEPTH)
    return NULL;
  if (token_is(token, "(")) {
    token = token_is(token + 1, ")") ? token + 2 : scan_type_list(token, ")", depth);
  } else if (token->kind == TOKEN_NAME || token_is_among(token, COLLECTIONS)) {
    for (token++; token_is(token, ".") && token[1].kind == TOKEN_NAME;)
      token += 2;
    if (token_is(token, "<"))
      token = scan_type_list(token, ">", depth);
  } else {
    return NULL;
  }
  return token && token_is_among(token, ARROWS) ? scan_nested_type(token + 1, depth + 1) : token;
}

const Token *scan_type(const Token *token) {
  return scan_nested_type(token, 0);
}

// `f(a<b, c>(d))` could be two comparisons. As in Dafny it is not, but a space before the `<` makes it so.
bool at_type_arguments(Parser *parser) {
  if (!at(parser, "<") || !token_touches_next(parser->token - 1))
    return false;
  const Token *after = scan_type_list(parser->token, ">", 0);
  if (!after || token_is(after, ">"))
    return false;
  bool is_on_next_line = after->starts_line && !parser->bracket_depth;
  return is_on_next_line || !token_starts_operand(after) || token_is(after, "(") ||
         (token_is(after, "|") && parser->stops.bar);
}

// ---- Parsing

void expect_closing_angle(Parser *parser) {
  if (!at(parser, ">=")) {
    expect(parser, ">");
    return;
  }
  // As in `global queue: seq<int>= []`. The `=` is left.
  parser->token->text = "=";
  parser->token->span.start++;
}

// type_arguments = "<" type {"," type} ">"
TypeList parse_type_arguments(Parser *parser) {
  TypeList arguments = {0};
  expect(parser, "<");
  do
    PUSH(arguments, parse_type(parser));
  while (accept_token(parser, ","));
  expect_closing_angle(parser);
  return arguments;
}

// named_type = name {"." name} [type_arguments]
static Type *parse_named_type(Parser *parser, bool in_expression) {
  const Token *first = peek(parser);
  bool is_collection = token_is_among(first, COLLECTIONS);
  if (token_is(first, "["))
    fail(parser, first->span, "a list type is written `seq<int>`");
  else if (first->kind != TOKEN_NAME && !is_collection)
    fail_expected(parser, "a type");
  Buffer name = {0};
  buffer_add(&name, take(parser)->text);
  while (at(parser, ".") && peek_ahead(parser, 1)->kind == TOKEN_NAME) {
    buffer_add(&name, take(parser)->text);
    buffer_add(&name, take(parser)->text);
  }
  if (is_heap_type(name.data))
    fail(parser, first->span, "there are no objects, arrays or heap; use a `datatype`, `seq` or `map` value");
  if (strchr(name.data, '?'))
    fail(parser, span_from(parser, first),
         "no type holds `null`; write `Option<T>` for a value that may be missing");
  Type *type = MAKE(Type, .kind = TYPE_NAMED, .name = name.data);
  if (in_expression && !is_collection ? at_type_arguments(parser) : at(parser, "<"))
    type->arguments = parse_type_arguments(parser);
  type->span = span_from(parser, first);
  return type;
}

// type = (named_type | "(" [type {"," type}] ")") [("->" | "-->" | "~>") type]
static Type *parse_any_type(Parser *parser, bool in_expression) {
  join_if_indented(parser);
  const Token *first = peek(parser);
  if (++parser->type_depth > LIMIT_TYPE_DEPTH)
    fail_too_deep(parser, first->span, "this type", LIMIT_TYPE_DEPTH);
  TypeList parts = {0};
  if (at(parser, "("))
    for (Bracket bracket = open_bracket(parser, "("); next_item(parser, &bracket);)
      PUSH(parts, parse_type(parser));
  else
    PUSH(parts, parse_named_type(parser, in_expression));

  Type *type;
  if (token_is_among(peek(parser), ARROWS)) {
    const char *arrow = take(parser)->text;
    PUSH(parts, parse_any_type(parser, in_expression));
    type =
        MAKE(Type, .kind = TYPE_ARROW, .span = span_from(parser, first), .name = arrow, .arguments = parts);
  } else if (parts.count == 1) {
    type = parts.items[0];
  } else {
    type = MAKE(Type, .kind = TYPE_TUPLE, .span = span_from(parser, first), .arguments = parts);
  }
  // `bytes[size]` is left for an extern's parameter to take.
  if (at(parser, "[") && !(type->name && text_equal(type->name, "bytes")))
    fail(parser, peek(parser)->span, "type arguments stand in angle brackets, and a list is a `seq<int>`");
  parser->type_depth--;
  return type;
}

Type *parse_type(Parser *parser) {
  return parse_any_type(parser, false);
}

Type *parse_type_in_expression(Parser *parser) {
  return parse_any_type(parser, true);
}
