// Lines and their indentation, and getting going again after a failure.
#ifndef DJINN_SYNTAX_LAYOUT_H
#define DJINN_SYNTAX_LAYOUT_H

#include "syntax/cursor.h"

// The next token must start a line, and not be the end of the file.
void begin_line(Parser *parser);
void expect_line_end(Parser *parser);
// Whether another line follows, indented by at least `indent`, which must not be 0. This is also where mixed
// indentation is found: it is reported, and the rest of the declaration is skipped.
bool next_line_reaches(Parser *parser, size_t indent);

// Reports the failure, forgets it, and moves past the present line and the clauses that belong to it. The
// result is whether the lines under it are a block that is worth parsing; if not, they are skipped too.
bool recover(Parser *parser);
// Moves past the present line and all the lines under it, without a word.
void skip_line_and_block(Parser *parser);
// Whether the present line comes straight after one that failed, which may be all that is wrong with it.
bool follows_failure(const Parser *parser);

// Whether `token` is the first word of a header's or loop's clause, and not a variable of the same name.
bool token_starts_clause(const Token *token);
// For a line that starts with an operator, as if to continue the one before; otherwise NULL.
const char *objection_to_leading_operator(const Token *first);

#endif
