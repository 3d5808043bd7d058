#include "check/names.h"

#include <string.h>

#include "support/pool.h"
#include "support/text.h"

void names_add(Names *names, Entry *entry) {
  EntryList *namesakes = table_get(&names->by_name, entry->symbol.name);
  if (!namesakes) {
    namesakes = NEW(EntryList);
    table_set(&names->by_name, entry->symbol.name, namesakes);
  }
  PUSH(*namesakes, entry);
  PUSH(names->all, entry);
}

EntryList names_matching(const Names *names, const char *name) {
  const EntryList *namesakes = table_get(&names->by_name, name);
  return namesakes ? *namesakes : (EntryList){0};
}

Entry *names_find(const Names *names, const char *name, EntryTest *test) {
  EntryList namesakes = names_matching(names, name);
  EACH (Entry, entry, namesakes)
    if (test(entry))
      return entry;
  return NULL;
}

// ---- Names written in Dafny

static bool is_private(const char *name, Origin origin) {
  return origin == ORIGIN_PRELUDE && strchr(name, '\'');
}

static SymbolKind symbol_kind(OutlineKind kind) {
  switch (kind) {
  case OUTLINE_CONST:
    return SYMBOL_CONST;
  case OUTLINE_TYPE:
    return SYMBOL_TYPE;
  case OUTLINE_MODULE:
  case OUTLINE_IMPORT:
    return SYMBOL_MODULE;
  case OUTLINE_FUNCTION:
  case OUTLINE_METHOD:
  case OUTLINE_OTHER:
    break;
  }
  return SYMBOL_FUNCTION;
}

static void add_dafny_decl(Names *names, const OutlineDecl *decl, Origin origin, const char *module) {
  if (!*decl->name || is_private(decl->name, origin))
    return;
  const char *name = text_slice(decl->name, strcspn(decl->name, ".")); // `module A.B` declares A
  Entry *entry = MAKE(Entry, .arity = decl->type_parameter_count, .is_method = decl->kind == OUTLINE_METHOD);
  entry->symbol = (Symbol){.kind = symbol_kind(decl->kind),
                           .origin = origin,
                           .name = name,
                           .span = decl->name_span,
                           .module = module};
  size_t last = decl->end - 1;
  if (lexeme_is(decl->lexemes, last - 1, ":=") &&
      (!lexeme_is_word(decl->lexemes, last) || lexeme_is_among(decl->lexemes, last, "true false")))
    entry->symbol.literal = lexeme_text(decl->lexemes, last);
  names_add(names, entry);
  EACH (OutlineConstructor, constructor, decl->constructors) {
    if (is_private(constructor->name, origin))
      continue;
    Entry *member = MAKE(Entry, .arity = constructor->field_count, .datatype = entry);
    member->symbol = (Symbol){
        .kind = SYMBOL_CONSTRUCTOR, .origin = origin, .name = constructor->name, .span = constructor->span};
    PUSH(entry->constructors, member);
    names_add(names, member);
  }
}

static OutlineDecl *find_module(OutlineDeclList decls, const char *path) {
  EACH (OutlineDecl, decl, decls) {
    if (decl->kind != OUTLINE_MODULE || !text_starts_with(path, decl->name))
      continue;
    const char *rest = path + strlen(decl->name);
    if (!*rest)
      return decl;
    OutlineDecl *inner = *rest == '.' ? find_module(decl->members, rest + 1) : NULL;
    if (inner)
      return inner;
  }
  return NULL;
}

void names_add_dafny(Names *names, OutlineDeclList decls, Origin origin) {
  EACH (OutlineDecl, decl, decls)
    add_dafny_decl(names, decl, origin, NULL);
  OutlineDeclList opened = {0};
  EACH (OutlineDecl, decl, decls) {
    OutlineDecl *module = decl->is_opened && decl->imported ? find_module(decls, decl->imported) : NULL;
    if (!module || HAS(opened, module))
      continue;
    PUSH(opened, module);
    EACH (OutlineDecl, member, module->members)
      add_dafny_decl(names, member, origin, decl->imported);
  }
}

// ---- Sorts of entries

bool name_is_capitalised(const char *name) {
  return name[0] >= 'A' && name[0] <= 'Z';
}

bool entry_is_decl(const Entry *entry, DeclKind kind) {
  return entry->symbol.kind == SYMBOL_DECL && entry->symbol.decl->kind == kind;
}

bool entry_is_type(const Entry *entry) {
  return entry->symbol.kind == SYMBOL_TYPE || entry_is_decl(entry, DECL_DATATYPE) ||
         entry_is_decl(entry, DECL_TYPE) || entry_is_decl(entry, DECL_NEWTYPE);
}

bool entry_is_qualifier(const Entry *entry) {
  return entry->symbol.kind == SYMBOL_MODULE || entry_is_type(entry);
}

bool entry_is_term(const Entry *entry) {
  return !entry_is_qualifier(entry);
}

bool entry_is_constructor(const Entry *entry) {
  return entry->symbol.kind == SYMBOL_CONSTRUCTOR;
}

bool entry_is_const(const Entry *entry) {
  return entry->symbol.kind == SYMBOL_CONST || entry_is_decl(entry, DECL_CONST);
}

bool entry_is_value(const Entry *entry) {
  return entry_is_const(entry) || entry_is_constructor(entry) || entry_is_decl(entry, DECL_GLOBAL);
}

bool entry_is_function(const Entry *entry) {
  return (entry->symbol.kind == SYMBOL_FUNCTION && !entry->is_method) || entry_is_decl(entry, DECL_FUNC) ||
         entry_is_decl(entry, DECL_EXTERN_FUNC);
}

bool entry_is_action(const Entry *entry) {
  return entry->symbol.kind == SYMBOL_EFFECT || entry_is_decl(entry, DECL_PROC) ||
         entry_is_decl(entry, DECL_EXTERN_PROC);
}

bool entry_is_callable(const Entry *entry) {
  return entry_is_function(entry) || entry_is_action(entry) || entry_is_decl(entry, DECL_REL);
}

const char *entry_noun(const Entry *entry) {
  static const char *const decl_nouns[] = {
      [DECL_FUNC] = "a func",
      [DECL_REL] = "a rel",
      [DECL_PROC] = "a proc",
      [DECL_EXTERN_FUNC] = "an extern func",
      [DECL_EXTERN_PROC] = "an extern proc",
      [DECL_GLOBAL] = "a global",
      [DECL_INVARIANT] = "a top-level invariant",
      [DECL_CONST] = "a const",
      [DECL_DATATYPE] = "a type",
      [DECL_TYPE] = "a type",
      [DECL_NEWTYPE] = "a type",
  };
  static const char *const symbol_nouns[] = {
      [SYMBOL_CONSTRUCTOR] = "a constructor",
      [SYMBOL_EFFECT] = "a built-in effect",
      [SYMBOL_FUNCTION] = "a function",
      [SYMBOL_CONST] = "a const",
      [SYMBOL_TYPE] = "a type",
      [SYMBOL_MODULE] = "a module",
  };
  if (entry->is_method)
    return "a Dafny method or lemma";
  const Symbol *symbol = &entry->symbol;
  return symbol->kind == SYMBOL_DECL ? decl_nouns[symbol->decl->kind] : symbol_nouns[symbol->kind];
}
