#include "syntax/token.h"

#include "support/text.h"

bool token_is(const Token *token, const char *text) {
  return text_equal(token->text, text);
}

bool token_is_among(const Token *token, const char *words) {
  return word_is_among(token->text, words);
}

bool token_touches_next(const Token *token) {
  return token->span.end == token[1].span.start;
}

bool token_starts_operand(const Token *token) {
  if (token->kind == TOKEN_KEYWORD)
    return token_is_among(token, "true false if match var forall exists set multiset map seq iset imap");
  if (token->kind == TOKEN_SYMBOL)
    return token_is_among(token, "( [ { | - !");
  return token->kind != TOKEN_END;
}

bool token_starts_declaration(const Token *token) {
  if (!token->starts_line || token->indent || token->kind != TOKEN_NAME || token[1].starts_line)
    return false;
  if (token_is(token, "include"))
    return token[1].kind == TOKEN_STRING;
  return token[1].kind == TOKEN_NAME &&
         token_is_among(token, "func rel proc extern global const datatype type newtype");
}
