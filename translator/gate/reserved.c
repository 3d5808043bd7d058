#include "gate/reserved.h"

#include <string.h>

#include "dafny/outline.h"

// The entry point and the modules, whether or not this program has them, and what compiled C# relies on.
static const char always_reserved[] = " Main Prelude Effects Support Literals System Dafny Std Default Equals"
                                      " ToString GetHashCode TypeDescriptor BigInteger Witness DowncastClone"
                                      " create Func ";

// ---- Gathering

static void add(Table *names, const char *name) {
  table_set(names, name, names);
}

static void add_declared(Reserved *reserved, OutlineDeclList decls, bool with_members) {
  EACH (OutlineDecl, decl, decls) {
    add(&reserved->declared, text_slice(decl->name, strcspn(decl->name, ".")));
    EACH (OutlineConstructor, constructor, decl->constructors)
      add(&reserved->declared, constructor->name);
    if (with_members)
      add_declared(reserved, decl->members, true);
  }
}

static void add_methods(Reserved *reserved, Lexemes lexemes) {
  for (size_t at = 0; at < lexemes.count; at++) {
    if (!lexeme_is_among(lexemes, at, " method constructor iterator "))
      continue;
    while (lexeme_is(lexemes, at + 1, "{:"))
      at = lexemes.items[at + 1]->partner;
    if (lexeme_is_word(lexemes, at + 1))
      add(&reserved->methods, lexeme_text(lexemes, at + 1));
  }
}

// The drivers' own variables, such as `task'`, never stand in a pattern, so nothing can capture them.
static void add_mentioned(Reserved *reserved, Strings words, bool is_driver) {
  EACH (const char, word, words)
    if (!is_driver || !text_ends_with(word, "'"))
      add(&reserved->mentioned, word);
}

Reserved reserve_names(SourceList files, const Source *prelude) {
  Reserved reserved = {0};
  OutlineDeclList decls = {0};
  bool opens_more = false;
  EACH (const Source, file, files) {
    Outline outline = dafny_outline(file);
    add_methods(&reserved, outline.lexemes);
    EACH (OutlineDecl, decl, outline.decls) {
      PUSH(decls, decl);
      opens_more = opens_more || (decl->is_opened && !text_equal(decl->imported, "Prelude"));
      if (decl->kind != OUTLINE_MODULE)
        add_mentioned(&reserved, decl->mentions, text_equal(file->path, "drivers.dfy"));
    }
  }
  // What an opened module passes on takes a resolver to tell, so then every module's members are reserved.
  add_declared(&reserved, decls, opens_more);
  add_declared(&reserved, dafny_outline(prelude).decls, false);
  return reserved;
}

// ---- Judging

static const char *clash(const Reserved *reserved, const Piece *piece, const char *name) {
  if (word_is_among(name, always_reserved))
    return "generated code needs that name";
  if (table_get(&reserved->declared, name))
    return "the specification, its Dafny files or the prelude already has that name";
  size_t primes = strcspn(name, "'");
  if ((name[primes + strspn(name + primes, "'")] && !piece->is_generated) || strchr(name, '?'))
    return "a name with a `?`, or with a `'` inside it, is djinnc's own";
  return NULL;
}

static bool allow(const Lexeme *name, const char *problem, Diagnostics *diagnostics) {
  if (problem)
    diag_error(diagnostics, DIAG_GATE, name->span, "a solution cannot declare `%s`: %s", name->text, problem);
  return !problem;
}

// A variable hides a function or a method. But a const or a constructor can turn a pattern's variable into
// a test, so those, and types with them, must be words that the trusted text does not use at all.
bool reserved_allow_declaration(const Reserved *reserved, const Piece *piece, Diagnostics *diagnostics) {
  bool is_allowed = true, may_capture = piece->kind != PIECE_FUNCTION && piece->kind != PIECE_METHOD;
  Lexemes names = piece_declared_names(piece), parameters = piece_type_parameters(piece);
  EACH (Lexeme, name, names) {
    const char *problem = clash(reserved, piece, name->text);
    if (!problem && may_capture && table_get(&reserved->mentioned, name->text))
      problem = "the specification's Dafny uses that word, and might come to mean this by it";
    is_allowed = allow(name, problem, diagnostics) && is_allowed;
  }
  EACH (Lexeme, name, parameters) {
    // A helper may copy a header's type parameters, primes and all. A default's are generated, whatever they
    // are.
    bool is_copied = piece->is_generated
                         ? table_get(&reserved->parameters, name->text) != NULL
                         : strchr(name->text, '\'') && !table_get(&reserved->declared, name->text);
    const char *problem = is_copied ? NULL : clash(reserved, piece, name->text);
    is_allowed = allow(name, problem, diagnostics) && is_allowed;
  }
  return is_allowed;
}

bool reserved_allow_uses(const Reserved *reserved, const Piece *piece, size_t from,
                         Diagnostics *diagnostics) {
  // Only a method can call one. In any other default, such a word is a name of the program's.
  if (piece->is_generated && piece_find(piece, piece->first, piece->end, " method ") == piece->end)
    return true;
  bool is_allowed = true;
  for (size_t at = from; at < piece->end; at++) {
    const Lexeme *word = piece->lexemes.items[at];
    if (at == piece->name_at || !table_get(&reserved->methods, word->text))
      continue;
    diag_error(diagnostics, DIAG_GATE, word->span,
               "`%s` is not allowed in a solution: it names a trusted method, which may have an effect",
               word->text);
    is_allowed = false;
  }
  return is_allowed;
}
