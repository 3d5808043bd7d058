// What a Dafny file includes and declares, found without parsing it. Any text has an outline: reporting
// malformed Dafny is left to Dafny.
#ifndef DJINN_DAFNY_OUTLINE_H
#define DJINN_DAFNY_OUTLINE_H

#include "dafny/scanner.h"

typedef struct {
  const char *path; // without its quotes and escapes
  Span span;        // the whole directive
} OutlineInclude;

typedef struct {
  const char *name;
  Span span;
  size_t field_count;
} OutlineConstructor;

typedef enum {
  OUTLINE_FUNCTION, // or predicate
  OUTLINE_CONST,
  OUTLINE_TYPE, // of any sort: datatype, newtype, class and so on
  OUTLINE_MODULE,
  OUTLINE_IMPORT,
  OUTLINE_METHOD, // or lemma
  OUTLINE_OTHER,  // an export set; its name is ""
} OutlineKind;

typedef struct OutlineDecl OutlineDecl;
typedef LIST_OF(OutlineDecl) OutlineDeclList;

struct OutlineDecl {
  OutlineKind kind;
  const char *name; // a module's may hold dots
  Span name_span;
  Span span;         // from its first modifier to its last token
  Lexemes lexemes;   // of the whole file
  size_t first, end; // its own among them, `end` excluded
  size_t type_parameter_count;
  LIST_OF(OutlineConstructor) constructors;
  Strings mentions;        // the identifiers in its text, once each, without a final `?`
  OutlineDeclList members; // of a module
  const char *imported;    // the module that an import names, perhaps with dots
  bool is_opened;          // `import opened`
};

typedef struct {
  LIST_OF(OutlineInclude) includes;
  OutlineDeclList decls;
  Lexemes lexemes;
} Outline;

Outline dafny_outline(const Source *source);

#endif
