// The rules that the parser's files share. Each rule's production stands above its definition.
#ifndef DJINN_SYNTAX_GRAMMAR_H
#define DJINN_SYNTAX_GRAMMAR_H

#include "syntax/cursor.h"

// ---- parse_type.c

Type *parse_type(Parser *parser);
// After `as` or `is`, where a `<` may be a comparison.
Type *parse_type_in_expression(Parser *parser);
TypeList parse_type_arguments(Parser *parser);
// Whether the `<` that follows a name in an expression opens type arguments.
bool at_type_arguments(Parser *parser);
// The token after the type that starts at `token`, or NULL if none does. Nothing is taken or reported.
const Token *scan_type(const Token *token);
void expect_closing_angle(Parser *parser);
bool is_builtin_type(const char *name);

// ---- parse_pattern.c

// name [":" type]
Var *parse_variable(Parser *parser, VarKind kind, bool may_have_type);
// The pattern of a `case`. In a line, a colon ends it instead of giving a type.
Pattern *parse_case_pattern(Parser *parser, bool is_line);
Pattern *parse_let_pattern(Parser *parser);

// ---- parse_operator.c

Expr *parse_expression(Parser *parser);
Expr *parse_expression_until(Parser *parser, Stops stops);
// An operand and its suffixes, such as `grid[i].row(j)`.
Expr *parse_postfix(Parser *parser);
Expr *expr_new(ExprKind kind, Span span);
Expr *expr_binary(Operator op, Expr *left, Expr *right);
// `value in collection`, which `range(f)` and `domain(q)` make special. The collection has just been parsed.
Expr *expr_membership(Parser *parser, Operator op, Expr *value, Expr *collection);
// Fails if the tree is too deep for later stages to walk.
void limit_depth(Parser *parser, const Expr *expr);

// ---- parse_operand.c

Expr *parse_operand(Parser *parser);
Expr *parse_literal(Parser *parser); // NULL if there is none

// ---- parse_endless.c: the expressions that reach as far to the right as they can

Expr *parse_endless(Parser *parser); // NULL if none starts here
Expr *parse_lambda(Parser *parser);
// A line that starts with `if` or `match` is known to be an expression only after its first operand.
Expr *finish_if_expression(Parser *parser, const Token *first, Expr *condition);
Expr *finish_match_expression(Parser *parser, const Token *first, Expr *subject);

// ---- parse_do.c

Stmt *parse_do(Parser *parser);

// ---- parse_line.c

// The colon that ends a header, and the block after it. If the header has failed, this reports it.
Block *parse_body(Parser *parser);
// What follows the word `decreases`.
void parse_measure(Parser *parser, ExprList *measure);

#endif
