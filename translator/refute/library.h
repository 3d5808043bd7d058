// Every top-level function, const, type and constructor by name, whether the program, an included Dafny file
// or the prelude declares it. Dafny is read when it is first asked for. What lies in a module is left out.
#ifndef DJINN_REFUTE_LIBRARY_H
#define DJINN_REFUTE_LIBRARY_H

#include "dafny/outline.h"
#include "syntax/ast.h"

typedef struct {
  const Decl *decl;
  Origin origin;
  const OutlineDecl *unread;
  Table members; // of a type
} Declared;

typedef struct {
  Table terms, types, lemmas;
} Namespace;

typedef struct {
  const Program *program;
  Namespace own, prelude;
  Table types_read, expressions_read;
} Library;

Library *library_new(const Program *program);

// What a name means in text of this origin, or NULL if that is unknown or unreadable. A constructor gives its
// datatype.
const Declared *library_term(Library *library, Origin from, const char *name);
const Declared *library_type(Library *library, Origin from, const char *name);
const Declared *library_member(Library *library, const Declared *type, const char *name);

// For Dafny text that is kept as a string. NULL if it is unreadable.
const Type *library_read_type(Library *library, const char *text);
const Expr *library_read_expression(Library *library, const char *text);

#endif
