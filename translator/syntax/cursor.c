#include "syntax/cursor.h"

#include <string.h>

#include "support/pool.h"

enum { LONGEST_QUOTED = 40 };

// ---- Moving

static bool is_beyond_line(const Parser *parser, const Token *token) {
  return token->kind == TOKEN_END ||
         (token->starts_line && token != parser->joined && !parser->bracket_depth);
}

const Token *peek_ahead(Parser *parser, size_t distance) {
  const Token *token = parser->token;
  for (; distance > 0 && !is_beyond_line(parser, token); distance--)
    token++;
  if (!failed(parser) && !is_beyond_line(parser, token))
    return token;
  size_t end = token == parser->line ? token->span.start : token[-1].span.end;
  parser->line_end = (Token){.kind = TOKEN_END, .text = "", .span = {token->span.source, end, end}};
  return &parser->line_end;
}

const Token *peek(Parser *parser) {
  return peek_ahead(parser, 0);
}

bool at(Parser *parser, const char *text) {
  return token_is(peek(parser), text);
}

bool at_pair(Parser *parser, const char *first, const char *second) {
  return at(parser, first) && token_touches_next(parser->token) && token_is(parser->token + 1, second);
}

const Token *take(Parser *parser) {
  const Token *token = peek(parser);
  parser->token += token->kind != TOKEN_END;
  return token;
}

bool accept_token(Parser *parser, const char *text) {
  if (!at(parser, text))
    return false;
  parser->token++;
  return true;
}

void expect(Parser *parser, const char *text) {
  if (!accept_token(parser, text))
    fail_expected(parser, text_format("`%s`", text));
}

const Token *expect_new_name(Parser *parser, const char *what) {
  const Token *name = peek(parser);
  if (name->kind == TOKEN_KEYWORD)
    fail(parser, name->span, "`%s` is a keyword, so it cannot be the name of %s", name->text, what);
  else if (name->kind != TOKEN_NAME)
    fail_expected(parser, text_format("the name of %s", what));
  else if (strchr(name->text, '?'))
    fail(parser, name->span, "a name cannot end in `?`");
  else
    tell_of_name(parser, name->text, name->span, NAME_DECLARED);
  return take(parser);
}

Span span_from(const Parser *parser, const Token *first) {
  Span span = first->span;
  if (parser->token > parser->line && parser->token[-1].span.end > span.end)
    span.end = parser->token[-1].span.end;
  return span;
}

// ---- Joining lines

static bool join(Parser *parser, size_t least_indent) {
  const Token *next = parser->token;
  if (failed(parser) || !is_beyond_line(parser, next) || next->kind == TOKEN_END ||
      next->indent < least_indent || token_starts_declaration(next))
    return false;
  parser->joined = next;
  return true;
}

void join_operand(Parser *parser) {
  bool is_operand = token_starts_operand(parser->token) || token_is_among(parser->token, "&& ||");
  if (is_operand && join(parser, parser->line->indent) && parser->token->indent == parser->line->indent)
    parser->spilled = parser->token;
}

void join_if_indented(Parser *parser) {
  (void)join(parser, parser->line->indent + 1);
}

bool join_at(Parser *parser, const char *text) {
  if (token_is(parser->token, text))
    (void)join(parser, parser->line->indent);
  return at(parser, text);
}

// ---- Brackets

static const char *closer_of(const Token *opener) {
  return token_is(opener, "(") ? ")" : token_is(opener, "[") ? "]" : "}";
}

static void fail_at_bad(Parser *parser, const Token *bad) {
  if (!failed(parser))
    parser->failure = (Failure){.message = bad->problem, .span = bad->span, .is_lexical = true};
}

static void fail_unclosed(Parser *parser, const Token *opener) {
  // A string that is never closed, say, takes the closer with it, and is the real fault.
  for (const Token *token = opener + 1; !token->starts_line; token++)
    if (token->kind == TOKEN_BAD)
      fail_at_bad(parser, token);
  fail(parser, opener->span, "this `%s` is never closed", opener->text);
}

Bracket open_bracket(Parser *parser, const char *opener) {
  Bracket bracket = {.opener = peek(parser), .outer = parser->stops};
  if (at(parser, opener) && !bracket.opener->closer)
    fail_unclosed(parser, bracket.opener);
  expect(parser, opener);
  parser->bracket_depth++;
  parser->stops = (Stops){0};
  return bracket;
}

static void close_expecting(Parser *parser, const Bracket *bracket, const char *alternative) {
  const char *closer = closer_of(bracket->opener);
  if (!failed(parser) && !accept_token(parser, closer)) {
    bool is_wrong_closer = parser->token == bracket->opener->closer;
    fail_expected(parser, text_format("%s`%s`", is_wrong_closer ? "" : alternative, closer));
    if (is_wrong_closer || span_line(parser->failure.span) != span_line(bracket->opener->span)) {
      parser->failure.note = text_format("to close this `%s`", bracket->opener->text);
      parser->failure.note_span = bracket->opener->span;
    }
  }
  parser->bracket_depth--;
  parser->stops = bracket->outer;
}

void close_bracket(Parser *parser, const Bracket *bracket) {
  close_expecting(parser, bracket, "");
}

bool next_item(Parser *parser, Bracket *bracket) {
  bool may_follow = bracket->item_count == 0 || accept_token(parser, ",");
  if (failed(parser) || !may_follow || parser->token == bracket->opener->closer) {
    close_expecting(parser, bracket, "`,` or ");
    return false;
  }
  bracket->item_count++;
  return true;
}

// ---- Failing

bool failed(const Parser *parser) {
  return parser->failure.message != NULL;
}

void fail(Parser *parser, Span span, const char *format, ...) {
  if (failed(parser))
    return;
  va_list arguments;
  va_start(arguments, format);
  parser->failure = (Failure){.message = text_vformat(format, arguments), .span = span};
  va_end(arguments);
  if (parser->spilled) {
    parser->failure.note = "this line is unfinished, so the next is read as the rest of it";
    parser->failure.note_span = parser->spilled[-1].span;
  }
}

static const char *describe(const Token *token) {
  if (token->kind == TOKEN_END)
    return "the line ends";
  if (!*token->text)
    return "found a literal";
  return text_format("found `%.*s%s`", LONGEST_QUOTED, token->text,
                     strlen(token->text) > LONGEST_QUOTED ? "..." : "");
}

void fail_expected(Parser *parser, const char *what) {
  const Token *token = peek(parser);
  if (token->kind == TOKEN_BAD)
    fail_at_bad(parser, token);
  if (failed(parser))
    return;
  Hint hint = token->kind == TOKEN_END || !parser->adviser ? (Hint){0}
                                                           : parser->adviser->for_token(token, parser->line);
  if (hint.message)
    fail(parser, hint.span, "%s", hint.message);
  else
    fail(parser, token->span, "expected %s, but %s", what, describe(token));
}

void fail_too_deep(Parser *parser, Span span, const char *what, int limit) {
  fail(parser, span, "%s is nested too deeply: the limit is %d levels; split it into named parts", what,
       limit);
}

void seek_advice(Parser *parser, Spot spot) {
  const char *message = parser->adviser ? parser->adviser->for_spot(spot, peek(parser)) : NULL;
  if (message)
    fail(parser, peek(parser)->span, "%s", message);
}

void tell_of_name(const Parser *parser, const char *name, Span span, NameUse use) {
  if (parser->adviser && !failed(parser))
    parser->adviser->on_name(parser->adviser, name, span, use);
}
