// Reads Dafny declarations with Djinnlang's own parser, after respelling them and dropping their proofs. Each
// function gives NULL for text that it cannot read. Names in the result are not resolved.
#ifndef DJINN_REFUTE_DAFNY_TEXT_H
#define DJINN_REFUTE_DAFNY_TEXT_H

#include "dafny/outline.h"
#include "syntax/ast.h"

// How a name is spelled in what is read here: our lexer takes a prime only at the end of one.
const char *dafny_text_name(const char *name);
bool dafny_text_is_private(const char *name);

// A function becomes a DECL_FUNC with its body in `value`. `lemmas` holds the names whose calls are dropped.
// A type's members are added to `members`.
Decl *dafny_text_declaration(const OutlineDecl *outline, const Table *lemmas, OutlineDeclList *members);
Expr *dafny_text_expression(const char *text);
Type *dafny_text_type(const char *text);

#endif
