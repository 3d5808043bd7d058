#include "refute/library.h"

#include <string.h>

#include "check/prelude.h"
#include "refute/dafny_text.h"
#include "support/pool.h"
#include "support/text.h"

// A name that is declared twice is left without a meaning.
static void declare(Table *table, const char *name, Declared *declared) {
  table_set(table, name, table_get(table, name) ? NEW(Declared) : declared);
}

static void declare_dafny(Namespace *space, const Source *source, Origin origin) {
  Outline outline = dafny_outline(source);
  EACH (OutlineDecl, decl, outline.decls) {
    Declared *declared = MAKE(Declared, .origin = origin, .unread = decl);
    const char *name = dafny_text_name(decl->name);
    if (decl->kind == OUTLINE_METHOD)
      declare(&space->lemmas, name, declared);
    else if (decl->kind == OUTLINE_TYPE)
      declare(&space->types, name, declared);
    else if (decl->kind == OUTLINE_FUNCTION || decl->kind == OUTLINE_CONST)
      declare(&space->terms, name, declared);
    EACH (OutlineConstructor, constructor, decl->constructors)
      declare(&space->terms, dafny_text_name(constructor->name), declared);
  }
}

static void declare_own(Namespace *space, const Decl *decl) {
  Declared *declared = MAKE(Declared, .decl = decl, .origin = ORIGIN_PROGRAM);
  if (decl->kind == DECL_DATATYPE || decl->kind == DECL_TYPE || decl->kind == DECL_NEWTYPE)
    declare(&space->types, decl->name, declared);
  else if (decl->kind == DECL_FUNC || decl->kind == DECL_REL || decl->kind == DECL_CONST)
    declare(&space->terms, decl->name, declared);
  EACH (Constructor, constructor, decl->constructors)
    declare(&space->terms, constructor->name, declared);
}

static void declare_built_in_types(Namespace *space) {
  const Decl *types[] = {
      MAKE(Decl, .kind = DECL_TYPE, .name = "nat", .value = dafny_text_expression("0 <= n"),
           .var = MAKE(Var, .kind = VAR_BOUND, .name = "n", .type = dafny_text_type("int"))),
      MAKE(Decl, .kind = DECL_TYPE, .name = "string", .type = dafny_text_type("seq<char>")),
  };
  for (size_t i = 0; i < sizeof types / sizeof *types; i++)
    declare(&space->types, types[i]->name, MAKE(Declared, .decl = types[i], .origin = ORIGIN_PRELUDE));
}

Library *library_new(const Program *program) {
  Library *library = MAKE(Library, .program = program);
  const Source *prelude = prelude_source();
  declare_built_in_types(&library->prelude);
  declare_dafny(&library->prelude, prelude, ORIGIN_PRELUDE);
  EACH (const Source, source, program->ambient)
    declare_dafny(&library->own, source, ORIGIN_AMBIENT);
  EACH (Decl, decl, program->decls)
    declare_own(&library->own, decl);
  return library;
}

static const Declared *read_once(Library *library, Declared *declared) {
  if (declared && declared->unread) {
    const Namespace *space = declared->origin == ORIGIN_PRELUDE ? &library->prelude : &library->own;
    OutlineDeclList members = {0};
    declared->decl = dafny_text_declaration(declared->unread, &space->lemmas, &members);
    declared->unread = NULL;
    EACH (OutlineDecl, member, members)
      declare(&declared->members, member->name, MAKE(Declared, .origin = declared->origin, .unread = member));
  }
  return declared && declared->decl ? declared : NULL;
}

static bool means_prelude(const Library *library, Origin from, const char *name) {
  const Symbol *symbol = from == ORIGIN_PRELUDE ? NULL : table_get(&library->program->symbols, name);
  return !symbol || symbol->origin == ORIGIN_PRELUDE;
}

const Declared *library_term(Library *library, Origin from, const char *name) {
  Declared *own = from == ORIGIN_PRELUDE ? NULL : table_get(&library->own.terms, name);
  bool is_prelude = !own && means_prelude(library, from, name);
  return read_once(library, is_prelude ? table_get(&library->prelude.terms, name) : own);
}

const Declared *library_type(Library *library, Origin from, const char *name) {
  static const char qualifier[] = "Prelude.";
  if (text_starts_with(name, qualifier))
    return library_type(library, ORIGIN_PRELUDE, name + strlen(qualifier));
  Declared *own = from == ORIGIN_PRELUDE ? NULL : table_get(&library->own.types, name);
  bool is_prelude = !own && means_prelude(library, from, name);
  return read_once(library, is_prelude ? table_get(&library->prelude.types, name) : own);
}

const Declared *library_member(Library *library, const Declared *type, const char *name) {
  return read_once(library, table_get(&type->members, name));
}

const Type *library_read_type(Library *library, const char *text) {
  if (!table_get(&library->types_read, text))
    table_set(&library->types_read, text, dafny_text_type(text_replace(text, "'k", "")));
  return table_get(&library->types_read, text);
}

const Expr *library_read_expression(Library *library, const char *text) {
  if (!table_get(&library->expressions_read, text))
    table_set(&library->expressions_read, text, dafny_text_expression(text));
  return table_get(&library->expressions_read, text);
}
