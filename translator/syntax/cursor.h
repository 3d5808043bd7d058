// The parser's place among the tokens, and how it fails.
//
// There are no tokens for line ends or indentation, since only the grammar knows whether a line goes on.
// Outside brackets, `peek` shows a TOKEN_END in place of a token that starts a line, until a rule joins that
// line to the present one.
//
// After `fail`, `peek` shows nothing but TOKEN_END and later failures are ignored. So every rule runs to its
// end without tests of its own, and gives a node that is never NULL but may be nonsense. The rule for the
// line then reports the failure, drops the nonsense and resumes (layout.h).
#ifndef DJINN_SYNTAX_CURSOR_H
#define DJINN_SYNTAX_CURSOR_H

#include "syntax/parse.h"
#include "syntax/token.h"

// Operators that end the present expression instead of extending it. Brackets lift them all.
typedef struct {
  bool bar;   // inside `|s|`, and before a binder's range
  bool arrow; // in a lambda's `requires`
} Stops;

typedef struct {
  const char *message; // NULL while all is well
  Span span;
  const char *note;
  Span note_span;
  bool is_lexical;
  bool ends_declaration; // what follows it would only give more of the same
} Failure;

typedef struct {
  Parsed *parsed;
  const SyntaxAdviser *adviser;
  Diagnostics *diagnostics;
  Token *token;         // the next
  Token line_end;       // what `peek` shows instead of it
  Token *line;          // the first of the present line
  const Token *joined;  // the first of the latest line that was begun or joined
  const Token *spilled; // the same, if it was joined for want of an operand and looks like a line of its own
  const Token *resumed; // where parsing went on after the latest failure
  const Token *first_indented; // in this declaration: it chooses between tabs and spaces
  size_t bracket_depth, expression_depth, type_depth, block_depth, copied_nodes;
  Stops stops;
  Failure failure;
} Parser;

const Token *peek(Parser *parser);
const Token *peek_ahead(Parser *parser, size_t distance);
bool at(Parser *parser, const char *text);
// Two symbols with no space between them.
bool at_pair(Parser *parser, const char *first, const char *second);
// Takes what `peek` shows, and never moves past a TOKEN_END.
const Token *take(Parser *parser);
bool accept_token(Parser *parser, const char *text);
void expect(Parser *parser, const char *text);
// A name that is being declared or bound; `what` says of what.
const Token *expect_new_name(Parser *parser, const char *what);
// From `first` through the last token taken.
Span span_from(const Parser *parser, const Token *first);

// Each lets the line go on into the next, if the parser is at its end and the next is not indented less.
void join_operand(Parser *parser);
void join_if_indented(Parser *parser);
bool join_at(Parser *parser, const char *text); // also says whether the parser is then at `text`

typedef struct {
  const Token *opener;
  Stops outer;
  size_t item_count;
} Bracket;

Bracket open_bracket(Parser *parser, const char *opener);
void close_bracket(Parser *parser, const Bracket *bracket);
// For a loop over items between commas. At the end of them it closes the bracket and gives false.
bool next_item(Parser *parser, Bracket *bracket);

bool failed(const Parser *parser);
void fail(Parser *parser, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
// Objects to the next token, with a better message than "expected `what`" where the slip is a known one.
void fail_expected(Parser *parser, const char *what);
void fail_too_deep(Parser *parser, Span span, const char *what, int limit);
// Fails if the adviser knows why the next token does not fit here. Without that, the failure comes a little
// later.
void seek_advice(Parser *parser, Spot spot);
void tell_of_name(const Parser *parser, const char *name, Span span, NameUse use);

#endif
