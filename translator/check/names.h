// Top-level names. Several things may share one: a type and its constructor, the constructors of two
// datatypes, or a program's declaration and the prelude's that it hides.
#ifndef DJINN_CHECK_NAMES_H
#define DJINN_CHECK_NAMES_H

#include "dafny/outline.h"
#include "syntax/ast.h"

typedef struct Entry Entry;
typedef LIST_OF(Entry) EntryList;

typedef struct {
  Entry *target;
  Span span;
} Reference;

// A symbol, with what the checker alone knows of it.
struct Entry {
  Symbol symbol;
  size_t arity;           // a type's parameters or a constructor's fields
  Entry *datatype;        // of a constructor
  EntryList constructors; // of a datatype
  bool is_method;         // a Dafny method or lemma, which nothing may use

  LIST_OF(Reference) references; // the program's declarations that this one uses; a spawn is no use
  bool uses_ambient;             // it names something from an included Dafny file
  size_t position;               // among the program's declarations
};

// A zeroed table is empty.
typedef struct {
  Table by_name;
  EntryList all;
} Names;

// What is added first hides what is added later.
void names_add(Names *names, Entry *entry);
// Adds declarations written in Dafny, their constructors, and the members of the modules that they open.
void names_add_dafny(Names *names, OutlineDeclList decls, Origin origin);

typedef bool EntryTest(const Entry *entry);
EntryList names_matching(const Names *names, const char *name);
Entry *names_find(const Names *names, const char *name, EntryTest *test); // the first to pass, or NULL

bool name_is_capitalised(const char *name);
bool entry_is_decl(const Entry *entry, DeclKind kind);
bool entry_is_type(const Entry *entry);
bool entry_is_qualifier(const Entry *entry); // a type or a module
bool entry_is_term(const Entry *entry);      // anything else
bool entry_is_constructor(const Entry *entry);
bool entry_is_const(const Entry *entry);
bool entry_is_value(const Entry *entry);    // a const, global or constructor
bool entry_is_function(const Entry *entry); // pure and unambiguous: no rel
bool entry_is_action(const Entry *entry);   // a proc, extern proc or effect
bool entry_is_callable(const Entry *entry);

// "a func", "a built-in effect"
const char *entry_noun(const Entry *entry);

#endif
