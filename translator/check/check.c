#include "check/check.h"

#include "check/declarations.h"
#include "check/effects.h"
#include "check/prelude.h"
#include "check/recursion.h"
#include "support/pool.h"

// A constructor may share its name with a type, or with a constructor of another datatype.
static bool can_share_name(const Entry *a, const Entry *b) {
  if (entry_is_constructor(a) && entry_is_constructor(b))
    return a->datatype != b->datatype;
  return (entry_is_constructor(a) && entry_is_qualifier(b)) ||
         (entry_is_qualifier(a) && entry_is_constructor(b));
}

static const Entry *find_clash(const Names *names, const Entry *entry) {
  EntryList namesakes = names_matching(names, entry->symbol.name);
  EACH (Entry, other, namesakes)
    if (!can_share_name(entry, other))
      return other;
  return NULL;
}

static void declare(Names *names, const Names *ambient, Entry *entry, Diagnostics *diagnostics) {
  const Symbol *symbol = &entry->symbol;
  const Entry *clash = find_clash(names, entry);
  if (!clash)
    clash = find_clash(ambient, entry);
  if (clash) {
    Diagnostic *error =
        diag_error(diagnostics, DIAG_RULE, symbol->span, "`%s` is declared twice", symbol->name);
    diag_note(error, clash->symbol.span, "it is also %s here", entry_noun(clash));
  }
  if (entry_is_callable(entry) && text_equal(symbol->name, "old"))
    diag_warning(diagnostics, DIAG_SLIP, symbol->span,
                 "this cannot be called: `old(e)` always means `e` on entry to a proc");
  names_add(names, entry);
}

// Gives an entry for each declaration, named or not.
static EntryList declare_program(const Program *program, Names *names, const Names *ambient,
                                 Diagnostics *diagnostics) {
  EntryList entries = {0};
  EACH (Decl, decl, program->decls) {
    Entry *entry = MAKE(Entry, .arity = decl->type_parameters.count, .position = entries.count);
    entry->symbol = (Symbol){.kind = SYMBOL_DECL, .name = decl->name, .span = decl->span, .decl = decl};
    PUSH(entries, entry);
    if (decl->kind != DECL_INVARIANT)
      declare(names, ambient, entry, diagnostics);
    EACH (Constructor, constructor, decl->constructors) {
      Entry *member = MAKE(Entry, .arity = constructor->fields.count, .datatype = entry);
      member->symbol = (Symbol){
          .kind = SYMBOL_CONSTRUCTOR, .name = constructor->name, .span = constructor->span, .decl = decl};
      PUSH(entry->constructors, member);
      declare(names, ambient, member, diagnostics);
    }
  }
  return entries;
}

static Names ambient_names(const Program *program) {
  OutlineDeclList decls = {0};
  EACH (const Source, source, program->ambient) {
    Outline outline = dafny_outline(source);
    EACH (OutlineDecl, decl, outline.decls)
      PUSH(decls, decl);
  }
  Names names = {0};
  names_add_dafny(&names, decls, ORIGIN_AMBIENT);
  return names;
}

static void add_all(Names *names, const Names *more) {
  EACH (Entry, entry, more->all)
    names_add(names, entry);
}

static void add_effects(Names *names) {
  EffectList effects = effects_all();
  EACH (const Effect, effect, effects) {
    Entry *entry = NEW(Entry);
    entry->symbol =
        (Symbol){.kind = SYMBOL_EFFECT, .origin = ORIGIN_PRELUDE, .name = effect->name, .effect = effect};
    names_add(names, entry);
  }
}

static void check_main(Program *program, const Names *names, Diagnostics *diagnostics) {
  const Entry *entry = names_find(names, "main", entry_is_term);
  if (!entry || entry->symbol.kind != SYMBOL_DECL)
    return;
  Decl *decl = entry->symbol.decl;
  if (decl->kind != DECL_PROC) {
    diag_error(diagnostics, DIAG_RULE, decl->span, "`main` must be a proc, not %s", entry_noun(entry));
    return;
  }
  program->main = decl;
  if (decl->parameters.count > 0)
    diag_error(diagnostics, DIAG_RULE, decl->parameters.items[0]->span,
               "`main` takes no parameters; read the command line with `do arguments := args()`");
  if (decl->type_parameters.count > 0)
    diag_error(diagnostics, DIAG_RULE, decl->type_parameters.items[0]->span,
               "`main` takes no type parameters");
}

// Whether values of `type` could come to `user`, from what it names or, if it is a proc, from the globals.
static bool may_meet(Entry *user, const Entry *type, EntryList entries) {
  EntryList reached = {0};
  EACH (Entry, entry, entries)
    if (entry == user || (entry_is_decl(user, DECL_PROC) && entry_is_decl(entry, DECL_GLOBAL)))
      PUSH(reached, entry);
  for (size_t i = 0; i < reached.count; i++) {
    const Entry *entry = reached.items[i];
    if (entry == type || (entry->uses_ambient && type->symbol.origin == ORIGIN_AMBIENT))
      return true;
    EACH (Reference, reference, entry->references)
      PUSH_NEW(reached, reference->target);
  }
  return false;
}

static void find_hidden_types(Entry *entry, EntryList entries, const Names *names) {
  EACH (TypeParameter, parameter, entry->symbol.decl->type_parameters) {
    const Entry *type = names_find(names, parameter->name, entry_is_qualifier);
    if (type && may_meet(entry, type, entries))
      parameter->hidden = &type->symbol;
  }
}

bool check_program(Program *program, const NameAdviser *adviser, Diagnostics *diagnostics) {
  size_t earlier_errors = diagnostics->error_count;
  Names ambient = ambient_names(program);
  Names names = {0};
  EntryList entries = declare_program(program, &names, &ambient, diagnostics);
  add_all(&names, &ambient);
  add_all(&names, prelude_load());
  add_effects(&names);
  EACH (Entry, entry, names.all)
    if (!table_get(&program->symbols, entry->symbol.name))
      table_set(&program->symbols, entry->symbol.name, &entry->symbol);

  size_t names_searched = 0;
  EACH (Entry, entry, entries)
    check_declaration(program, entry, &names, adviser, &names_searched, diagnostics);
  check_recursion(entries, diagnostics);
  EACH (Entry, entry, entries)
    find_hidden_types(entry, entries, &names);
  check_main(program, &names, diagnostics);
  return diagnostics->error_count == earlier_errors;
}
