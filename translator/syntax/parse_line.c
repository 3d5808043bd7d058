// Blocks, and the lines in them.
#include "support/pool.h"
#include "syntax/grammar.h"
#include "syntax/layout.h"
#include "syntax/limits.h"

static void parse_line(Parser *parser, Block *block);
static void parse_cases(Parser *parser, Stmt *match);

// ---- Blocks

typedef struct {
  size_t outer, own; // the indentation of the header, and of the first line under it
  size_t tolerated;  // another one, that has been reported
} Margin;

static Margin margin_under(const Parser *parser) {
  return (Margin){.outer = parser->line->indent, .own = parser->token->indent};
}

// Begins the next line of the block, if there is one.
static bool next_line(Parser *parser, Margin *margin) {
  if (!next_line_reaches(parser, margin->outer + 1))
    return false;
  begin_line(parser);
  const Token *first = parser->token;
  if (first->indent == margin->own || first->indent == margin->tolerated ||
      objection_to_leading_operator(first))
    return true;
  margin->tolerated = first->indent;
  if (first->indent < margin->own || token_is_among(first, "else elif case"))
    diag_error(parser->diagnostics, DIAG_SYNTAX, first->span,
               "this line's indentation matches no block around it");
  else if (token_is_among(first, "- |"))
    diag_error(parser->diagnostics, DIAG_SYNTAX, first->span,
               "unexpected indentation; to continue a line, end it with the operator or use parentheses");
  else
    diag_error(parser->diagnostics, DIAG_SYNTAX, first->span,
               "unexpected indentation: no `:` above opens a block here");
  parser->resumed = first;
  return true;
}

static void parse_lines(Parser *parser, Block *block) {
  for (Margin margin = margin_under(parser); next_line(parser, &margin);)
    parse_line(parser, block);
}

// Gives up on the present line, but looks for more errors in any block under it.
static void abandon_line(Parser *parser) {
  parser->failure.ends_declaration |= parser->block_depth >= LIMIT_BLOCK_DEPTH;
  if (!recover(parser))
    return;
  parser->block_depth++;
  if (token_is(parser->token, "case"))
    parse_cases(parser, NEW(Stmt));
  else
    parse_lines(parser, NEW(Block));
  parser->block_depth--;
  parser->resumed = parser->token;
}

// The colon at the end of a header. The result is false if the header has failed, and has been reported.
static bool expect_colon(Parser *parser) {
  const Token *next = peek(parser);
  if (parser->block_depth >= LIMIT_BLOCK_DEPTH) {
    fail_too_deep(parser, parser->line->span, "this block, where each `else if` counts,", LIMIT_BLOCK_DEPTH);
    parser->failure.ends_declaration = true;
  } else if (next->kind == TOKEN_END && objection_to_leading_operator(parser->token)) {
    fail(parser, parser->token->span, "%s", objection_to_leading_operator(parser->token));
  } else if (next->kind == TOKEN_END && !failed(parser)) {
    // Nothing else is amiss, so the block can be read as if the colon were there.
    diag_error(parser->diagnostics, DIAG_SYNTAX, next->span,
               "expected `:` at the end of this line, to open its block");
    parser->resumed = parser->token;
  } else {
    seek_advice(parser, AFTER_HEADER);
    expect(parser, ":");
  }
  if (!failed(parser))
    return true;
  abandon_line(parser);
  return false;
}

static const char MISPLACED_CLAUSE[] =
    "`%s` belongs to the header: put it before the `:`, which ends the last clause";

static bool expect_indented(Parser *parser, const char *what) {
  const Token *header = parser->line, *next = parser->token;
  if (next_line_reaches(parser, header->indent + 1))
    return true;
  if (parser->resumed == parser->token)
    return false;
  bool may_be_clause = header->indent
                           ? token_is_among(header, "while ordered") && next->indent == header->indent
                           : !token_is(next, "invariant");
  if (may_be_clause && token_starts_clause(next)) {
    begin_line(parser);
    fail(parser, next->span, MISPLACED_CLAUSE, next->text);
    abandon_line(parser);
  } else {
    diag_error(parser->diagnostics, DIAG_SYNTAX, next[-1].span, "expected %s after this `:`", what);
    parser->resumed = next;
  }
  return false;
}

// body = ":" (line | indented lines)
Block *parse_body(Parser *parser) {
  Block *block = NEW(Block);
  if (!expect_colon(parser))
    return block;
  parser->block_depth++;
  if (peek(parser)->kind != TOKEN_END)
    parse_line(parser, block);
  else if (expect_indented(parser, "an indented block"))
    parse_lines(parser, block);
  parser->block_depth--;
  return block;
}

// ---- Lines that hold blocks

static Stmt *new_stmt(const Parser *parser, StmtKind kind, const Token *first, Expr *expr) {
  return MAKE(Stmt, .kind = kind, .span = span_from(parser, first), .expr = expr);
}

static bool is_elif(const Token *token) {
  if (!token_is(token, "elif"))
    return false;
  for (token++; !token->starts_line; token = token->closer ? token->closer + 1 : token + 1)
    if (token_is(token, ":"))
      return true;
  return false;
}

// Begins the next line if it is the `else` of the `if` at `first`. An `if` that follows a colon has none.
static bool next_line_is_else(Parser *parser, const Token *first) {
  const Token *next = parser->token;
  if (!first->starts_line || !(token_is(next, "else") || is_elif(next)) || next->indent != first->indent ||
      !next_line_reaches(parser, first->indent))
    return false;
  begin_line(parser);
  return true;
}

// "if" expression body {"else" "if" expression body} ["else" body]
static Stmt *finish_if(Parser *parser, const Token *first, Expr *condition) {
  size_t outer_depth = parser->block_depth;
  Stmt *whole = new_stmt(parser, STMT_IF, first, condition);
  PUSH(whole->blocks, parse_body(parser));
  for (Stmt *last = whole; next_line_is_else(parser, first);) {
    const Token *word = take(parser);
    if (token_is(word, "elif")) {
      diag_error(parser->diagnostics, DIAG_SYNTAX, word->span, "write `else if` for `elif`");
    } else if (!accept_token(parser, "if")) {
      PUSH(last->blocks, parse_body(parser));
      break;
    }
    parser->block_depth++;
    Stmt *next = new_stmt(parser, STMT_IF, word, parse_expression(parser));
    next->span = span_from(parser, word);
    PUSH(next->blocks, parse_body(parser));
    PUSH(last->blocks, NEW(Block));
    PUSH(LAST(last->blocks)->lines, next);
    last = next;
  }
  parser->block_depth = outer_depth;
  return whole;
}

// cases = indented lines of: "case" pattern body
static void parse_cases(Parser *parser, Stmt *match) {
  for (Margin margin = margin_under(parser); next_line(parser, &margin);) {
    if (!at(parser, "case") && follows_failure(parser)) {
      skip_line_and_block(parser);
      continue;
    }
    seek_advice(parser, BEFORE_CASE);
    expect(parser, "case");
    PUSH(match->patterns, parse_case_pattern(parser, true));
    seek_advice(parser, AFTER_CASE);
    PUSH(match->blocks, parse_body(parser));
  }
}

// "match" expression ":" cases
static Stmt *finish_match(Parser *parser, const Token *first, Expr *subject) {
  Stmt *match = new_stmt(parser, STMT_MATCH, first, subject);
  if (at(parser, ":") && peek_ahead(parser, 1)->kind != TOKEN_END)
    fail(parser, peek_ahead(parser, 1)->span,
         "each `case` starts a line of its own, indented under the `match`");
  if (expect_colon(parser) && expect_indented(parser, "an indented `case`"))
    parse_cases(parser, match);
  return match;
}

// measure = expression {"," expression}
void parse_measure(Parser *parser, ExprList *measure) {
  seek_advice(parser, AFTER_DECREASES);
  do
    PUSH(*measure, parse_expression(parser));
  while (accept_token(parser, ","));
}

// {"invariant" expression | "decreases" measure}
static void parse_loop_clauses(Parser *parser, Stmt *loop) {
  while (join_at(parser, "invariant") || join_at(parser, "decreases")) {
    const Token *word = take(parser);
    if (loop->kind == STMT_FOR)
      fail(parser, word->span, "a plain `for` is a constraint and takes no `%s`; steps need `ordered for`",
           word->text);
    else if (token_is(word, "invariant"))
      PUSH(loop->invariants, parse_expression(parser));
    else if (loop->kind == STMT_WHILE)
      parse_measure(parser, &loop->decreases);
    else
      fail(parser, word->span, "an `ordered for` always ends, so it takes no `decreases`");
  }
}

// "while" expression clauses body
static Stmt *parse_while(Parser *parser) {
  const Token *first = take(parser);
  Expr *condition = parse_expression(parser);
  Stmt *loop = new_stmt(parser, STMT_WHILE, first, condition);
  parse_loop_clauses(parser, loop);
  PUSH(loop->blocks, parse_body(parser));
  return loop;
}

// ["ordered"] "for" name [":" type] "in" expression [".." expression] clauses body
static Stmt *parse_for(Parser *parser) {
  const Token *first = peek(parser);
  bool is_ordered = accept_token(parser, "ordered");
  (void)take(parser);
  Stmt *loop = MAKE(Stmt, .kind = is_ordered ? STMT_ORDERED_FOR : STMT_FOR);
  if (at(parser, "(") || token_is_among(peek_ahead(parser, 1), ", = :="))
    fail(parser, first->span, "a `for` has one variable, and is written `for x in xs:` or `for i in 0..n:`");
  loop->var = parse_variable(parser, is_ordered ? VAR_STEPPED : VAR_BOUND, true);
  expect(parser, "in");
  loop->expr = parse_expression(parser);
  if (accept_token(parser, ".."))
    loop->limit = parse_expression(parser);
  else if (at(parser, "..."))
    fail(parser, peek(parser)->span, "a range is written `a..b`, and leaves out `b`");
  loop->span = span_from(parser, first);
  parse_loop_clauses(parser, loop);
  PUSH(loop->blocks, parse_body(parser));
  return loop;
}

// ---- Simple lines

// Ends a line that holds no block. NULL if it has failed.
static Stmt *finish_simple(Parser *parser, const Token *first, Stmt *stmt) {
  seek_advice(parser, AFTER_SIMPLE_LINE);
  stmt->span = span_from(parser, first);
  expect_line_end(parser);
  if (!failed(parser))
    return stmt;
  const char *hint = parser->failure.is_lexical || !parser->adviser ? NULL : parser->adviser->for_line(first);
  if (hint)
    parser->failure = (Failure){.message = hint, .span = first->span};
  abandon_line(parser);
  return NULL;
}

static Stmt *finish_constraint(Parser *parser, const Token *first, Expr *expr) {
  limit_depth(parser, expr);
  if (at(parser, ":=") || (at(parser, ",") && expr->kind != EXPR_BINARY))
    fail(
        parser, peek(parser)->span,
        "an assignment starts with `do`, as in `do x := 1`; to say that two values are equal, write `x = 1`");
  if (expr->kind == EXPR_NAME)
    tell_of_name(parser, expr->name, expr->span, NAME_AS_LINE);
  return finish_simple(parser, first, MAKE(Stmt, .kind = STMT_CONSTRAINT, .expr = expr));
}

// Whether the line goes on with `word`, here or indented on the next line.
static bool continues_with(const Parser *parser, const char *word) {
  const Token *next = parser->token;
  return token_is(next, word) && (!next->starts_line || next->indent > parser->line->indent);
}

// Whether a `case` has an arrow, rather than the colon that it has under a `match` that lacks its own.
static bool is_value_case(const Token *token) {
  for (token++; !token->starts_line && !token_is(token, ":");
       token = token->closer ? token->closer + 1 : token + 1)
    if (token_is(token, "=>"))
      return true;
  return false;
}

// A line that starts with `if` or `match` may hold blocks, or be an expression.
static Stmt *parse_choice(Parser *parser) {
  const Token *first = take(parser);
  Expr *operand = parse_expression(parser);
  if (token_is(first, "if")) {
    if (!continues_with(parser, "then") || token_is(parser->token + 1, ":"))
      return finish_if(parser, first, operand);
    return finish_constraint(parser, first, finish_if_expression(parser, first, operand));
  }
  const Token *first_case = parser->token + at(parser, "{");
  if (token_is(first_case, "case") && is_value_case(first_case))
    return finish_constraint(parser, first, finish_match_expression(parser, first, operand));
  return finish_match(parser, first, operand);
}

// "break" | "continue" | "return" [expression]
static Stmt *parse_jump(Parser *parser) {
  const Token *word = take(parser);
  Stmt *jump = MAKE(Stmt, .kind = token_is(word, "return")  ? STMT_RETURN
                                  : token_is(word, "break") ? STMT_BREAK
                                                            : STMT_CONTINUE);
  if (jump->kind == STMT_RETURN && peek(parser)->kind != TOKEN_END)
    jump->expr = parse_expression(parser);
  if (jump->expr && at(parser, ","))
    fail(parser, peek(parser)->span, "there is one result; return several values as a tuple, `(a, b)`");
  return finish_simple(parser, word, jump);
}

// What is wrong with a line that starts with this token, whatever follows it; NULL if nothing is.
static const char *misplaced(const Token *first) {
  if (token_is(first, "else"))
    return "this `else` follows no `if` with the same indentation";
  if (token_is(first, "case"))
    return "a `case` must be indented under a `match`";
  if (token_is_among(first, ") ] }"))
    return text_format("this `%s` closes nothing", first->text);
  if (first->kind == TOKEN_KEYWORD && token_starts_clause(first))
    return text_format(MISPLACED_CLAUSE, first->text);
  // Read as a line of its own, `|| b` would be a further claim instead of an alternative.
  return objection_to_leading_operator(first);
}

static void parse_line(Parser *parser, Block *block) {
  const Token *first = peek(parser);
  const char *objection = misplaced(first);
  Stmt *stmt = NULL;
  if (objection && follows_failure(parser) && first->starts_line) {
    skip_line_and_block(parser);
  } else if (objection) {
    fail(parser, first->span, "%s", objection);
    abandon_line(parser);
  } else if (token_is_among(first, "if match")) {
    stmt = parse_choice(parser);
  } else if (token_is(first, "while")) {
    stmt = parse_while(parser);
  } else if (token_is(first, "for") ||
             (token_is(first, "ordered") && token_is(peek_ahead(parser, 1), "for"))) {
    stmt = parse_for(parser);
  } else if (accept_token(parser, "then")) {
    stmt = new_stmt(parser, STMT_THEN, first, NULL);
    PUSH(stmt->blocks, parse_body(parser));
  } else if (token_is(first, "do")) {
    stmt = finish_simple(parser, first, parse_do(parser));
  } else if (token_is_among(first, "break continue return")) {
    stmt = parse_jump(parser);
  } else {
    stmt = finish_constraint(parser, first, parse_expression(parser));
  }
  if (stmt)
    PUSH(block->lines, stmt);
}
