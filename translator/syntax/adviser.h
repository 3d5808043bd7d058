// Where the lexer and the parser take advice for someone who writes another language by habit. Advice only
// rewords or adds errors, and they need none.
#ifndef DJINN_SYNTAX_ADVISER_H
#define DJINN_SYNTAX_ADVISER_H

#include "support/diag.h"
#include "syntax/ast.h"
#include "syntax/token.h"

// Places in the grammar where a habit is known to lead to a token that does not fit.
typedef enum {
  AFTER_PARAMETER,
  AFTER_TYPE_DECLARATION,
  AFTER_RESULT,
  AFTER_GLOBAL,
  AFTER_TARGETS,
  AFTER_DO,
  AFTER_HEADER,
  BEFORE_CASE,
  AFTER_CASE,
  AFTER_DECREASES,
  AFTER_SIMPLE_LINE,
  BEFORE_OPERAND,
  AFTER_INDEX,
  AFTER_SUBJECT,
  AFTER_PATTERN
} Spot;

// What is done with a name.
typedef enum { NAME_DECLARED, NAME_READ, NAME_CALLED, NAME_AS_LINE } NameUse;

typedef struct {
  const char *message;
  Span span;
} Hint;

typedef struct SyntaxAdviser SyntaxAdviser;
struct SyntaxAdviser {
  // Reports what starts here and is neither a token nor a blank, such as C's comment, and gives its length.
  size_t (*past_stray)(Span here, Token *next, Diagnostics *diagnostics);
  bool (*refuses_start)(Token *token); // if so, it has made a TOKEN_BAD of it
  void (*on_token)(Token *token, Diagnostics *diagnostics);
  // Each of these offers a message for a failure, or NULL.
  const char *(*for_spot)(Spot spot, const Token *next);
  Hint (*for_token)(const Token *unexpected, const Token *line);
  const char *(*for_line)(const Token *first);        // in a block, and no expression
  const char *(*for_declaration)(const Token *first); // of a line that should start one
  // `True` or `range(n)` is a slip only if no file declares the name, so these are told of all, and then of
  // the whole. `on_retreat` takes back the uses from `start` on.
  void (*on_name)(const SyntaxAdviser *self, const char *name, Span span, NameUse use);
  void (*on_retreat)(const SyntaxAdviser *self, Span start);
  void (*on_program)(const SyntaxAdviser *self, const Program *program, Diagnostics *diagnostics);
  struct NamesSeen *names;
};

#endif
