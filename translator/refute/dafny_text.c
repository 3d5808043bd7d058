#include "refute/dafny_text.h"

#include <string.h>

#include "support/pool.h"
#include "syntax/grammar.h"
#include "syntax/lexer.h"

static const char INNER_PRIME[] = "_0_";

const char *dafny_text_name(const char *name) {
  size_t stem = strlen(name);
  while (stem && name[stem - 1] == '\'')
    stem--;
  return text_format("%s%s", text_replace(text_slice(name, stem), "'", INNER_PRIME), name + stem);
}

bool dafny_text_is_private(const char *name) {
  return strstr(name, INNER_PRIME);
}

// ---- Tokens

static const Source *source_of(const char *text) {
  return source_new("Dafny", text, strlen(text));
}

// The text on one line, without comments and attributes.
static const char *flattened(const char *text) {
  Lexemes lexemes = scan_dafny(source_of(text));
  Buffer flat = {0};
  size_t end = 0;
  for (size_t at = 0; at < lexemes.count; at++) {
    const Lexeme *lexeme = lexemes.items[at];
    if (lexeme_is(lexemes, at, "{:")) {
      at = lexeme->partner;
      continue;
    }
    buffer_printf(&flat, "%s%s", flat.length && end < lexeme->span.start ? " " : "",
                  lexeme->kind == LEX_WORD ? dafny_text_name(lexeme->text) : span_text(lexeme->span));
    end = lexeme->span.end;
  }
  return buffer_text(&flat);
}

static Token *tokens_of(const char *text) {
  return lex(source_of(text), NULL, NEW(Diagnostics));
}

static const Token *past_item(const Token *token) {
  return (token->closer ? token->closer : token) + 1;
}

// The token after the proof step that starts here, or `token` itself if none does.
static const Token *past_proof(const Token *token, const Table *lemmas) {
  bool is_lemma = token->kind == TOKEN_NAME && table_get(lemmas, token->text) && token_is(token + 1, "(");
  if (token_is(token, "ghost") && token_is(token + 1, "var"))
    return token + 1;
  if (!is_lemma && !token_is_among(token, "assert assume reveal calc"))
    return token;
  const char *last = token_is(token, "calc") ? "{" : ";";
  for (; token->kind != TOKEN_END && !token_is(token, last); token = past_item(token))
    last = token_is(token, "by") ? "{" : last;
  return token->kind == TOKEN_END ? token : past_item(token);
}

static const char *respelled(const char *text, const Table *lemmas) {
  Buffer out = {0};
  const Token *previous = NULL;
  bool is_in_pattern = false;
  for (const Token *token = tokens_of(flattened(text)); token->kind != TOKEN_END;) {
    bool is_member = previous && token_is(previous, ".");
    const Token *after = is_member ? token : past_proof(token, lemmas);
    if (after != token) {
      token = after;
      continue;
    }
    is_in_pattern = token_is(token, "case") || (is_in_pattern && !token_is(token, "=>"));
    bool is_name = token->kind == TOKEN_NAME && !is_member;
    if (is_name && !is_in_pattern && token_is(token + 1, "=>") && previous &&
        token_is_among(previous, "( , :="))
      buffer_printf(&out, "(%s: _)", token->text);
    else
      buffer_printf(&out, "%s%s", is_name && text_ends_with(token->text, "?") ? "this." : "",
                    span_text(token->span));
    buffer_add(&out, token_touches_next(token) ? "" : " ");
    previous = token++;
  }
  return buffer_text(&out);
}

static Parser parser_of(const char *text) {
  Token *tokens = tokens_of(text);
  return (Parser){.parsed = NEW(Parsed),
                  .diagnostics = NEW(Diagnostics),
                  .token = tokens,
                  .line = tokens,
                  .joined = tokens};
}

static bool is_read_whole(const Parser *parser) {
  return !failed(parser) && parser->token->kind == TOKEN_END;
}

// ---- Declarations

static void read_type_parameters(Parser *parser, Decl *decl) {
  if (!accept_token(parser, "<"))
    return;
  do {
    PUSH(decl->type_parameters, MAKE(TypeParameter, .name = take(parser)->text));
    while (at(parser, "(") && parser->token->closer)
      parser->token = parser->token->closer + 1;
  } while (accept_token(parser, ","));
  expect_closing_angle(parser);
}

static Var *read_result(Parser *parser) {
  if (!accept_token(parser, ":"))
    return MAKE(Var, .kind = VAR_RESULT, .name = "", .type = MAKE(Type, .name = "bool"));
  if (!at(parser, "(") || !token_is(peek_ahead(parser, 2), ":"))
    return MAKE(Var, .kind = VAR_RESULT, .name = "", .type = parse_type(parser));
  Bracket bracket = open_bracket(parser, "(");
  Var *result = parse_variable(parser, VAR_RESULT, true);
  close_bracket(parser, &bracket);
  return result;
}

// `text` starts at the name. What follows the body, which can only be `by method`, is left unread.
static Decl *read_function(const char *text) {
  Parser reading = parser_of(text), *parser = &reading;
  Decl *decl = MAKE(Decl, .kind = DECL_FUNC, .name = take(parser)->text);
  read_type_parameters(parser, decl);
  for (Bracket bracket = open_bracket(parser, "("); next_item(parser, &bracket);) {
    (void)accept_token(parser, "ghost");
    PUSH(decl->parameters, parse_variable(parser, VAR_PARAMETER, true));
  }
  decl->result = read_result(parser);
  while (token_is_among(peek(parser), "requires ensures decreases")) {
    const Token *word = take(parser);
    if (token_is(word, "requires"))
      PUSH(decl->requires, parse_expression(parser));
    else if (token_is(word, "ensures"))
      PUSH(decl->ensures, parse_expression(parser));
    else
      parse_measure(parser, &decl->decreases);
  }
  Bracket bracket = open_bracket(parser, "{");
  decl->value = parse_expression(parser);
  close_bracket(parser, &bracket);
  return failed(parser) ? NULL : decl;
}

// Takes the braces that hold a type's members off the end of `text`.
static const char *without_members(const char *text, OutlineDeclList *members) {
  for (const Token *token = tokens_of(text); token->kind != TOKEN_END; token = past_item(token)) {
    if (!token_is(token, "{") || !token->closer || token->closer[1].kind != TOKEN_END)
      continue;
    Span inside = {token->span.source, token->span.end, token->closer->span.start};
    *members = dafny_outline(source_of(span_text(inside))).decls;
    return members->count ? text_slice(text, token->span.start) : text;
  }
  return text;
}

Decl *dafny_text_declaration(const OutlineDecl *outline, const Table *lemmas, OutlineDeclList *members) {
  Span span = outline->span;
  if (outline->kind == OUTLINE_FUNCTION) {
    span.start = outline->name_span.start;
    return read_function(respelled(span_text(span), lemmas));
  }
  const char *text = flattened(span_text(span));
  if (outline->kind == OUTLINE_TYPE)
    text = without_members(text, members);
  text += text_starts_with(text, "ghost ") ? strlen("ghost ") : 0;
  Diagnostics diagnostics = {0};
  Parsed parsed = parse_source(source_of(respelled(text, lemmas)), NULL, &diagnostics);
  return parsed.decls.count == 1 && !diagnostics.error_count ? parsed.decls.items[0] : NULL;
}

Expr *dafny_text_expression(const char *text) {
  Parser parser = parser_of(respelled(text, &(Table){0}));
  Expr *expr = parse_expression(&parser);
  return is_read_whole(&parser) ? expr : NULL;
}

Type *dafny_text_type(const char *text) {
  Parser parser = parser_of(flattened(text));
  Type *type = parse_type(&parser);
  return is_read_whole(&parser) ? type : NULL;
}
