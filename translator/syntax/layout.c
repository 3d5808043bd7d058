#include "syntax/layout.h"

void begin_line(Parser *parser) {
  parser->joined = parser->line = parser->token;
  parser->spilled = NULL;
}

void expect_line_end(Parser *parser) {
  if (peek(parser)->kind != TOKEN_END)
    fail_expected(parser, "the end of the line");
}

const char *objection_to_leading_operator(const Token *first) {
  if (!token_is_among(first, "&& || => ==> <== <=> <==> = == != < <= > >= + * / % . :: in !in as"))
    return NULL;
  return text_format(
      "a line cannot start with `%s`; to continue the line before, end it with the `%s` or use "
      "parentheses",
      first->text, first->text);
}

bool token_starts_clause(const Token *token) {
  if (token_is_among(token, "requires ensures decreases invariant"))
    return true;
  // An unquoted or badly quoted name counts too, so that it gets the clause's own message.
  if (token_is_among(token, "from symbol"))
    return !token[1].starts_line && token[1].kind != TOKEN_SYMBOL && token[1].kind != TOKEN_KEYWORD &&
           !token_is(token + 2, "import");
  if (!token_is_among(token, "total noreturn errno blocking"))
    return false;
  return token[1].starts_line || token[1].kind == TOKEN_NAME ||
         token_is_among(token + 1, ": requires ensures decreases");
}

// The first token of the next line, with no regard for lines that start inside brackets.
static Token *after_line(Token *token) {
  do
    token = token->closer ? token->closer + 1 : token + 1;
  while (!token->starts_line);
  return token;
}

static void skip_deeper_than(Parser *parser, size_t indent) {
  while (parser->token->indent > indent)
    parser->token = after_line(parser->token);
  parser->resumed = parser->token;
}

static const char *style_name(unsigned styles) {
  return styles == INDENT_TABS ? "tabs" : "spaces";
}

static Span margin_of(const Token *first) {
  Span margin = {first->span.source, first->span.start, first->span.start};
  while (margin.start > 0 && margin.source->text[margin.start - 1] != '\n')
    margin.start--;
  return margin;
}

bool next_line_reaches(Parser *parser, size_t indent) {
  const Token *next = parser->token;
  if (!next->indent)
    return false;
  if (!parser->first_indented)
    parser->first_indented = next;
  const Token *model = parser->first_indented;
  if (next->indent_styles == (INDENT_TABS | INDENT_SPACES)) {
    diag_error(parser->diagnostics, DIAG_SYNTAX, margin_of(next),
               "mixed indentation: this line has both tabs and spaces");
  } else if (next->indent_styles != model->indent_styles) {
    Diagnostic *error = diag_error(parser->diagnostics, DIAG_SYNTAX, margin_of(next),
                                   "mixed indentation: this line has %s, but an earlier one has %s",
                                   style_name(next->indent_styles), style_name(model->indent_styles));
    diag_note(error, model->span, "this line is indented with %s", style_name(model->indent_styles));
  } else {
    return next->indent >= indent;
  }
  skip_deeper_than(parser, 0);
  return false;
}

// Moves to the first line that the parser has not yet entered.
static void skip_line(Parser *parser) {
  Token *token = parser->line;
  do
    token = after_line(token);
  while (token < parser->token || token <= parser->joined);
  parser->token = token;
}

void skip_line_and_block(Parser *parser) {
  skip_line(parser);
  skip_deeper_than(parser, parser->line->indent);
}

static bool is_clause_of(const Token *token, const Token *line) {
  if (token->kind == TOKEN_END || token->indent < line->indent || !token_starts_clause(token))
    return false;
  // At the margin, an `invariant` is a declaration of its own.
  return line->indent ? token_is_among(line, "while ordered for") : !token_is(token, "invariant");
}

bool recover(Parser *parser) {
  Failure failure = parser->failure;
  parser->failure = (Failure){0};
  Diagnostic *error = diag_error(parser->diagnostics, DIAG_SYNTAX, failure.span, "%s", failure.message);
  if (failure.note)
    diag_note(error, failure.note_span, "%s", failure.note);
  if (parser->adviser)
    parser->adviser->on_retreat(parser->adviser, parser->line->span);

  skip_line(parser);
  while (!token_is(parser->token - 1, ":") && is_clause_of(parser->token, parser->line))
    parser->token = after_line(parser->token);
  bool has_block = token_is(parser->token - 1, ":") && !failure.ends_declaration;
  if (!has_block)
    skip_deeper_than(parser, failure.ends_declaration ? 0 : parser->line->indent);
  parser->resumed = parser->token;
  return has_block;
}

bool follows_failure(const Parser *parser) {
  return parser->resumed == parser->line;
}
