#include "dafny/outline.h"

#include <stdlib.h>
#include <string.h>

#include "support/pool.h"
#include "support/table.h"
#include "support/utf8.h"

// ---- Moving among the tokens

typedef struct {
  Lexemes lexemes;
  size_t at;
} Cursor;

static bool is(const Cursor *cursor, const char *choices) {
  return lexeme_is_among(cursor->lexemes, cursor->at, choices);
}

static bool is_word(const Cursor *cursor) {
  return lexeme_is_word(cursor->lexemes, cursor->at);
}

static bool is_over(const Cursor *cursor) {
  return lexeme_closes(cursor->lexemes, cursor->at);
}

// Passes one token, or a bracket with all that it holds.
static void skip_item(Cursor *cursor) {
  size_t next = lexeme_skip(cursor->lexemes, cursor->at);
  cursor->at = next < cursor->lexemes.count ? next : cursor->lexemes.count;
}

static bool take(Cursor *cursor, const char *choices) {
  bool is_there = is(cursor, choices);
  if (is_there)
    skip_item(cursor);
  return is_there;
}

// From the token at `first` through the last one passed.
static Span span_since(const Cursor *cursor, size_t first) {
  Span span = cursor->lexemes.items[first]->span;
  span.end = cursor->lexemes.items[cursor->at - 1]->span.end;
  return span;
}

static void skip_attributes(Cursor *cursor) {
  while (take(cursor, " {: "))
    continue;
}

// Passes a list of fields or type parameters from its opening bracket, and gives its length.
static size_t skip_list(Cursor *cursor) {
  size_t count = 0, angles = 0;
  for (cursor->at++; !is_over(cursor) && (angles || !is(cursor, " > ")); skip_item(cursor)) {
    count += !count || (!angles && is(cursor, " , "));
    angles = angles + is(cursor, " < ") - is(cursor, " > ");
  }
  take(cursor, " ) > ");
  return count;
}

// ---- Declarations

// Bounds the recursion. A module that lies deeper is outlined without its members.
enum { MAX_MODULE_DEPTH = 64 };

static const char *const keywords[] = {
    [OUTLINE_FUNCTION] = " function predicate ",
    [OUTLINE_CONST] = " const ",
    [OUTLINE_TYPE] = " datatype codatatype type newtype class trait iterator ",
    [OUTLINE_MODULE] = " module ",
    [OUTLINE_IMPORT] = " import ",
    [OUTLINE_METHOD] = " method lemma ",
    [OUTLINE_OTHER] = " export ",
};

static bool is_keyword(const Cursor *cursor, OutlineKind *kind) {
  for (*kind = 0; *kind <= OUTLINE_OTHER; ++*kind)
    if (is(cursor, keywords[*kind]))
      return true;
  return false;
}

static void skip_modifiers(Cursor *cursor) {
  while (take(cursor, " abstract replaceable ghost static opaque least greatest twostate @ ")) {
    if (!lexeme_is(cursor->lexemes, cursor->at - 1, "@"))
      continue;
    cursor->at += is_word(cursor);
    take(cursor, " ( ");
  }
}

// Moves to the first token of the next declaration, or else to a closing bracket or the end. Modifiers alone
// begin nothing: `ghost` also marks a witness, and `least` may be a name.
static void skip_to_declaration(Cursor *cursor) {
  while (!is_over(cursor)) {
    size_t start = cursor->at;
    OutlineKind kind;
    skip_modifiers(cursor);
    if (is_keyword(cursor, &kind)) {
      cursor->at = start;
      return;
    }
    if (take(cursor, " by "))
      take(cursor, " method ");
    else if (cursor->at == start)
      skip_item(cursor);
  }
}

static const char *read_dotted_name(Cursor *cursor) {
  Buffer name = {0};
  while (is_word(cursor)) {
    buffer_add(&name, lexeme_text(cursor->lexemes, cursor->at++));
    if (!take(cursor, " . "))
      break;
    buffer_add(&name, ".");
  }
  return buffer_text(&name);
}

static void read_constructors(Cursor *cursor, OutlineDecl *decl) {
  if (take(cursor, " extends "))
    while (!is_over(cursor) && !is(cursor, " = "))
      skip_item(cursor);
  if (!take(cursor, " = "))
    return;
  take(cursor, " | ");
  do {
    take(cursor, " ghost ");
    skip_attributes(cursor);
    if (!is_word(cursor))
      return;
    const Lexeme *name = cursor->lexemes.items[cursor->at++];
    size_t field_count = is(cursor, " ( ") ? skip_list(cursor) : 0;
    PUSH(decl->constructors, MAKE(OutlineConstructor, name->text, name->span, field_count));
  } while (take(cursor, " | "));
}

static void read_import(Cursor *cursor, OutlineDecl *decl) {
  decl->imported = decl->name;
  const char *dot = strrchr(decl->name, '.');
  if (take(cursor, " = : "))
    decl->imported = read_dotted_name(cursor);
  else if (dot)
    decl->name = dot + 1;
}

static void note_mentions(OutlineDecl *decl) {
  Table seen = {0};
  for (size_t at = decl->first; at < decl->end; at++) {
    const char *name = lexeme_name(decl->lexemes, at);
    if (*name && !table_get(&seen, name)) {
      table_set(&seen, name, decl);
      PUSH(decl->mentions, name);
    }
  }
}

static void read_declarations(Cursor *cursor, OutlineDeclList *decls, size_t depth);

static void read_module_body(Cursor *cursor, OutlineDecl *decl, size_t depth) {
  if (take(cursor, " refines replaces "))
    read_dotted_name(cursor);
  if (depth < MAX_MODULE_DEPTH && is(cursor, " { ")) {
    read_declarations(&(Cursor){cursor->lexemes, cursor->at + 1}, &decl->members, depth + 1);
    skip_item(cursor);
  }
}

static OutlineDecl *read_declaration(Cursor *cursor, size_t depth) {
  OutlineDecl *decl = MAKE(OutlineDecl, .name = "", .lexemes = cursor->lexemes, .first = cursor->at);
  skip_modifiers(cursor);
  (void)is_keyword(cursor, &decl->kind);
  bool is_datatype = is(cursor, " datatype codatatype ");
  decl->name_span = cursor->lexemes.items[cursor->at++]->span;
  if (decl->kind == OUTLINE_FUNCTION)
    take(cursor, " method ");
  decl->is_opened = take(cursor, " opened ");
  skip_attributes(cursor);
  if (decl->kind != OUTLINE_OTHER && is_word(cursor)) {
    size_t first = cursor->at;
    decl->name = read_dotted_name(cursor);
    decl->name_span = span_since(cursor, first);
  }
  if (decl->kind == OUTLINE_TYPE)
    take(cursor, " ( "); // characteristics, as in `type T(==)<A>`
  if (is(cursor, " < "))
    decl->type_parameter_count = skip_list(cursor);

  if (is_datatype)
    read_constructors(cursor, decl);
  else if (decl->kind == OUTLINE_IMPORT)
    read_import(cursor, decl);
  else if (decl->kind == OUTLINE_MODULE)
    read_module_body(cursor, decl, depth);
  skip_to_declaration(cursor);
  decl->end = cursor->at;
  decl->span = span_since(cursor, decl->first);
  note_mentions(decl);
  return decl;
}

// Stops at a closing bracket or the end.
static void read_declarations(Cursor *cursor, OutlineDeclList *decls, size_t depth) {
  skip_to_declaration(cursor);
  while (!is_over(cursor)) {
    OutlineDecl *decl = read_declaration(cursor, depth);
    PUSH(*decls, decl);
  }
}

// ---- The whole

// `literal` is as the scanner spells it.
static const char *string_value(const char *literal) {
  Buffer value = {0};
  for (const char *at = literal + 1; at[1]; at++) {
    uint32_t c = (unsigned char)*at;
    if (text_starts_with(at, "\\U{")) {
      c = (uint32_t)strtoul(text_replace(at + strlen("\\U{"), "_", ""), NULL, 16);
      at += strcspn(at, "}");
    } else if (c == '\\') {
      c = (unsigned char)*++at;
      c = c == 'n' ? '\n' : c == 'r' ? '\r' : c == 't' ? '\t' : c;
    }
    utf8_append(&value, unicode_is_scalar(c) ? c : '?');
  }
  return buffer_text(&value);
}

Outline dafny_outline(const Source *source) {
  Cursor cursor = {.lexemes = scan_dafny(source)};
  Outline outline = {.lexemes = cursor.lexemes};
  // Dafny takes includes only before the first declaration.
  while (is(&cursor, " include ") && text_starts_with(lexeme_text(cursor.lexemes, cursor.at + 1), "\"")) {
    const char *path = string_value(lexeme_text(cursor.lexemes, cursor.at + 1));
    cursor.at += 2;
    PUSH(outline.includes, MAKE(OutlineInclude, path, span_since(&cursor, cursor.at - 2)));
  }
  for (; cursor.at < cursor.lexemes.count; cursor.at++) // passes a stray closing bracket
    read_declarations(&cursor, &outline.decls, 0);
  return outline;
}
