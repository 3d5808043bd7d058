// From the text of one .djinn file to its declarations.
#ifndef DJINN_SYNTAX_PARSE_H
#define DJINN_SYNTAX_PARSE_H

#include "support/diag.h"
#include "syntax/ast.h"
#include "syntax/token.h"

typedef struct {
  const char *path; // as written
  Span span;
  size_t position; // how many of the file's declarations come before it
} Include;

// A name used the way another language uses it, such as `True` or `range(n)`. Since it is also an ordinary
// name, that is an error only if no file turns out to declare it.
typedef struct {
  const char *name, *message;
  Span span;
} Suspect;

// What all the files of a program add to.
typedef struct {
  LIST_OF(Suspect) suspects;
  Table declared; // every name that is declared, bound or assigned anywhere
} NamesSeen;

typedef struct {
  DeclList decls;
  LIST_OF(Include) includes;
} Parsed;

typedef struct {
  const char *message;
  Span span;
} Hint;

// Offers better words once parsing has failed, and names Suspects. Each may give NULL for a message.
typedef struct {
  Hint (*for_token)(const Token *unexpected, const Token *line);
  const char *(*for_line)(const Token *first);        // in a block, and no expression
  const char *(*for_declaration)(const Token *first); // of a line that should start one
  const char *(*for_name)(const char *name, bool is_called);
} SyntaxAdviser;

// `adviser` may be NULL.
Parsed parse_source(const Source *source, NamesSeen *names, const SyntaxAdviser *adviser,
                    Diagnostics *diagnostics);

#endif
