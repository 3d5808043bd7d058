#include "check/prelude.h"

#include <string.h>

#include "support/pool.h"
#include "support/text.h"

extern const char djinn_prelude_text[]; // embedded by the build

typedef struct {
  OutlineDeclList decls;
  Table declarers; // any name to the OutlineDeclList of those that declare it
  Names names;
} Index;

static Index *newest_index;

static void add_declarer(Index *index, const char *name, OutlineDecl *decl) {
  OutlineDeclList *declarers = table_get(&index->declarers, name);
  if (!declarers) {
    declarers = NEW(OutlineDeclList);
    table_set(&index->declarers, name, declarers);
  }
  PUSH(*declarers, decl);
}

const Source *prelude_source(void) {
  return source_new("prelude", djinn_prelude_text, strlen(djinn_prelude_text));
}

static Index *make_index(void) {
  Index *index = NEW(Index);
  index->decls = dafny_outline(prelude_source()).decls;
  EACH (OutlineDecl, decl, index->decls) {
    add_declarer(index, decl->name, decl);
    EACH (OutlineConstructor, constructor, decl->constructors)
      add_declarer(index, constructor->name, decl);
  }
  names_add_dafny(&index->names, index->decls, ORIGIN_PRELUDE);
  return index;
}

static const Index *current_index(void) {
  if (!newest_index)
    newest_index = make_index();
  return newest_index;
}

const Names *prelude_load(void) {
  newest_index = make_index();
  return &newest_index->names;
}

const Symbol *prelude_find(const char *name) {
  EntryList entries = names_matching(&current_index()->names, name);
  return entries.count > 0 ? &entries.items[0]->symbol : NULL;
}

static void add_needed(const Index *index, Strings names, OutlineDeclList *needed) {
  EACH (const char, name, names) {
    const OutlineDeclList *declarers = table_get(&index->declarers, name);
    if (declarers)
      EACH (OutlineDecl, decl, *declarers)
        PUSH_NEW(*needed, decl);
  }
}

const char *prelude_text_for(Strings names) {
  const Index *index = current_index();
  OutlineDeclList needed = {0};
  add_needed(index, names, &needed);
  for (size_t i = 0; i < needed.count; i++)
    add_needed(index, needed.items[i]->mentions, &needed);
  Buffer text = {0};
  EACH (OutlineDecl, decl, index->decls)
    if (HAS(needed, decl))
      buffer_printf(&text, "%s\n\n", span_text(decl->span));
  return buffer_text(&text);
}
