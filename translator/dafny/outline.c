#include "dafny/outline.h"

#include <stdint.h>
#include <string.h>

#include "support/pool.h"
#include "support/table.h"
#include "support/text.h"

// ---- Tokens

typedef enum { LEXEME_END, LEXEME_WORD, LEXEME_STRING, LEXEME_MARK, LEXEME_OTHER } LexemeKind;

// The current token, which is all the state there is: a copy looks ahead.
typedef struct {
  const Source *source;
  LexemeKind kind;
  size_t start, end;
  size_t previous_end;
} Cursor;

static bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

static bool is_word_character(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || is_digit(c) || c == '_' || c == '\'' || c == '?';
}

static const char *skip_block_comment(const char *at) {
  size_t depth = 0;
  do {
    if (at[0] == '/' && at[1] == '*') {
      depth++;
      at += 2;
    } else if (at[0] == '*' && at[1] == '/') {
      depth--;
      at += 2;
    } else {
      at++;
    }
  } while (*at && depth > 0);
  return at;
}

static const char *skip_blanks(const char *at) {
  for (;;) {
    at += strspn(at, " \t\r\n");
    if (at[0] == '/' && at[1] == '/')
      at += strcspn(at, "\r\n");
    else if (at[0] == '/' && at[1] == '*')
      at = skip_block_comment(at);
    else
      return at;
  }
}

static const char *skip_string(const char *at) {
  for (at++; *at && *at != '\n'; at++) {
    if (*at == '"')
      return at + 1;
    if (at[0] == '\\' && at[1])
      at++;
  }
  return at;
}

static const char *skip_verbatim_string(const char *at) {
  for (at += 2; *at; at++)
    if (*at == '"' && *++at != '"')
      break;
  return at;
}

// Zero if no character literal starts here.
static size_t character_length(const char *at) {
  if (at[0] != '\'' || !at[1] || at[1] == '\'' || at[1] == '\n')
    return 0;
  size_t length = 2;
  if (at[1] == '\\' && at[2])
    length = 3 + strspn(at + 3, "0123456789abcdefABCDEF_{}");
  while (((unsigned char)at[length] & 0xC0) == 0x80)
    length++;
  return at[length] == '\'' ? length + 1 : 0;
}

static size_t word_length(const char *at) {
  size_t length = 0;
  while (is_word_character(at[length]))
    length++;
  return length;
}

static void advance(Cursor *cursor) {
  const char *text = cursor->source->text;
  const char *start = skip_blanks(text + cursor->end);
  const char *end = start;
  size_t word = is_digit(*start) ? 0 : word_length(start);
  size_t character = character_length(start);
  cursor->kind = LEXEME_OTHER;
  if (!*start) {
    cursor->kind = LEXEME_END;
  } else if (*start == '"' || (start[0] == '@' && start[1] == '"')) {
    cursor->kind = LEXEME_STRING;
    end = *start == '"' ? skip_string(start) : skip_verbatim_string(start);
  } else if (is_digit(*start)) {
    end += text_starts_with(start, "0x") ? 2 + strspn(start + 2, "0123456789abcdefABCDEF_")
                                         : strspn(start, "0123456789_");
  } else if (character > 0 && character >= word) { // the longer match wins: 'a'b is a name
    end += character;
  } else if (word > 0) {
    cursor->kind = LEXEME_WORD;
    end += word;
  } else {
    cursor->kind = LEXEME_MARK;
    end += text_starts_with(start, "{:") || text_starts_with(start, "->") || text_starts_with(start, "~>")
               ? 2
               : 1;
  }
  cursor->previous_end = cursor->end;
  cursor->start = (size_t)(start - text);
  cursor->end = (size_t)(end - text);
}

static Span token_span(const Cursor *cursor) {
  return (Span){cursor->source, cursor->start, cursor->end};
}

static const char *token_text(const Cursor *cursor) {
  return text_slice(cursor->source->text + cursor->start, cursor->end - cursor->start);
}

static bool is(const Cursor *cursor, const char *text) {
  size_t length = cursor->end - cursor->start;
  return strlen(text) == length && memcmp(cursor->source->text + cursor->start, text, length) == 0;
}

static bool take(Cursor *cursor, const char *text) {
  bool found = is(cursor, text);
  if (found)
    advance(cursor);
  return found;
}

static bool opens(const Cursor *cursor) {
  return cursor->kind == LEXEME_MARK && strchr("([{", cursor->source->text[cursor->start]);
}

static bool closes(const Cursor *cursor) {
  return cursor->kind == LEXEME_MARK && strchr(")]}", cursor->source->text[cursor->start]);
}

// Passes one token, or a bracket with all that it holds.
static void skip_item(Cursor *cursor) {
  size_t depth = 0;
  do {
    if (opens(cursor))
      depth++;
    else if (closes(cursor) && depth > 0)
      depth--;
    advance(cursor);
  } while (depth > 0 && cursor->kind != LEXEME_END);
}

static void skip_attributes(Cursor *cursor) {
  while (is(cursor, "{:"))
    skip_item(cursor);
}

// Passes a list of fields or type parameters from its opening bracket, and gives its length.
static size_t skip_list(Cursor *cursor, const char *closer) {
  size_t commas = 0;
  size_t angles = 0;
  advance(cursor);
  bool is_empty = is(cursor, closer);
  for (; cursor->kind != LEXEME_END && !closes(cursor); skip_item(cursor)) {
    if (angles == 0 && is(cursor, closer))
      break;
    if (is(cursor, "<"))
      angles++;
    else if (is(cursor, ">") && angles > 0)
      angles--;
    else if (is(cursor, ",") && angles == 0)
      commas++;
  }
  take(cursor, closer);
  return is_empty ? 0 : commas + 1;
}

// ---- Includes

static void add_utf8(Buffer *buffer, uint32_t value) {
  static const unsigned char leads[] = {0x00, 0xC0, 0xE0, 0xF0};
  unsigned tail = (unsigned)(value >= 0x80) + (value >= 0x800) + (value >= 0x10000);
  unsigned char byte = (unsigned char)(leads[tail] | value >> (6 * tail));
  buffer_add_bytes(buffer, &byte, 1);
  while (tail-- > 0) {
    byte = (unsigned char)(0x80 | (value >> (6 * tail) & 0x3F));
    buffer_add_bytes(buffer, &byte, 1);
  }
}

// `at` is just past a backslash. Gives the escape's last character.
static const char *add_escape(Buffer *buffer, const char *at) {
  static const char hex_digits[] = "0123456789abcdef0123456789ABCDEF";
  uint32_t value = (unsigned char)*at;
  if (text_starts_with(at, "U{")) {
    value = 0;
    for (at += 2; *at && *at != '}'; at++) {
      const char *digit = strchr(hex_digits, *at);
      if (digit)
        value = (value * 16 + (uint32_t)(digit - hex_digits) % 16) & 0x1FFFFF;
    }
    at -= !*at;
  } else if (*at == 'n') {
    value = '\n';
  } else if (*at == 'r') {
    value = '\r';
  } else if (*at == 't') {
    value = '\t';
  }
  add_utf8(buffer, value);
  return at;
}

static const char *string_value(const char *literal) {
  Buffer value = {0};
  bool is_verbatim = *literal == '@';
  for (const char *at = literal + 1 + is_verbatim; *at; at++) {
    if (*at == '"' && *++at != '"')
      break;
    if (at[0] == '\\' && at[1] && !is_verbatim)
      at = add_escape(&value, at + 1);
    else
      buffer_add_bytes(&value, at, 1);
  }
  return buffer_text(&value);
}

// ---- Declarations

// Bounds the recursion. A module that lies deeper is outlined without its members.
enum { MAX_MODULE_DEPTH = 64 };

static const struct {
  const char *word;
  OutlineKind kind;
} keywords[] = {
    {"function", OUTLINE_FUNCTION}, {"predicate", OUTLINE_FUNCTION}, {"const", OUTLINE_CONST},
    {"datatype", OUTLINE_TYPE},     {"codatatype", OUTLINE_TYPE},    {"type", OUTLINE_TYPE},
    {"newtype", OUTLINE_TYPE},      {"class", OUTLINE_TYPE},         {"trait", OUTLINE_TYPE},
    {"iterator", OUTLINE_TYPE},     {"module", OUTLINE_MODULE},      {"import", OUTLINE_IMPORT},
    {"method", OUTLINE_METHOD},     {"lemma", OUTLINE_METHOD},       {"export", OUTLINE_OTHER},
};

static bool is_keyword(const Cursor *cursor, OutlineKind *kind) {
  for (size_t i = 0; i < sizeof keywords / sizeof *keywords; i++)
    if (is(cursor, keywords[i].word)) {
      *kind = keywords[i].kind;
      return true;
    }
  return false;
}

static bool take_modifier(Cursor *cursor) {
  static const char *const modifiers[] = {"abstract", "replaceable", "ghost",    "static",
                                          "opaque",   "least",       "greatest", "twostate"};
  for (size_t i = 0; i < sizeof modifiers / sizeof *modifiers; i++)
    if (take(cursor, modifiers[i]))
      return true;
  if (!take(cursor, "@"))
    return false;
  if (cursor->kind == LEXEME_WORD)
    advance(cursor);
  if (is(cursor, "("))
    skip_item(cursor);
  return true;
}

// Moves to the first token of the next declaration, or else to a closing bracket or the end. Modifiers alone
// begin nothing: `ghost` also marks a witness, and `least` may be a name.
static void skip_to_declaration(Cursor *cursor) {
  while (cursor->kind != LEXEME_END && !closes(cursor)) {
    Cursor start = *cursor;
    OutlineKind kind = OUTLINE_OTHER;
    while (take_modifier(cursor))
      continue;
    if (is_keyword(cursor, &kind)) {
      *cursor = start;
      return;
    }
    if (take(cursor, "by"))
      take(cursor, "method");
    else if (cursor->start == start.start)
      skip_item(cursor);
  }
}

static const char *read_dotted_name(Cursor *cursor) {
  Buffer name = {0};
  while (cursor->kind == LEXEME_WORD) {
    buffer_add(&name, token_text(cursor));
    advance(cursor);
    if (!take(cursor, "."))
      break;
    buffer_add(&name, ".");
  }
  return buffer_text(&name);
}

static void read_constructors(Cursor *cursor, OutlineDecl *decl) {
  if (take(cursor, "extends"))
    while (cursor->kind != LEXEME_END && !is(cursor, "="))
      skip_item(cursor);
  if (!take(cursor, "="))
    return;
  take(cursor, "|");
  do {
    take(cursor, "ghost");
    skip_attributes(cursor);
    if (cursor->kind != LEXEME_WORD)
      return;
    OutlineConstructor *constructor =
        MAKE(OutlineConstructor, .name = token_text(cursor), .span = token_span(cursor));
    advance(cursor);
    if (is(cursor, "("))
      constructor->field_count = skip_list(cursor, ")");
    PUSH(decl->constructors, constructor);
  } while (take(cursor, "|"));
}

static void read_import(Cursor *cursor, OutlineDecl *decl) {
  decl->imported = decl->name;
  const char *dot = strrchr(decl->name, '.');
  if (take(cursor, "=") || take(cursor, ":"))
    decl->imported = read_dotted_name(cursor);
  else if (dot)
    decl->name = dot + 1;
}

static Strings read_mentions(Cursor cursor, size_t end) {
  Strings mentions = {0};
  Table seen = {0};
  for (; cursor.kind != LEXEME_END && cursor.start < end; advance(&cursor)) {
    if (cursor.kind != LEXEME_WORD)
      continue;
    const char *text = cursor.source->text;
    char *word = text_slice(text + cursor.start, cursor.end - cursor.start - (text[cursor.end - 1] == '?'));
    if (!table_get(&seen, word)) {
      table_set(&seen, word, word);
      PUSH(mentions, word);
    }
  }
  return mentions;
}

static void read_declarations(Cursor *cursor, OutlineDeclList *decls, size_t depth);

static void read_module_body(Cursor *cursor, OutlineDecl *decl, size_t depth) {
  if (take(cursor, "refines") || take(cursor, "replaces"))
    read_dotted_name(cursor);
  if (depth < MAX_MODULE_DEPTH && take(cursor, "{")) {
    read_declarations(cursor, &decl->members, depth + 1);
    take(cursor, "}");
  }
}

static OutlineDecl *read_declaration(Cursor *cursor, size_t depth) {
  OutlineDecl *decl = MAKE(OutlineDecl, .name = "");
  Cursor start = *cursor;
  while (!is_keyword(cursor, &decl->kind) && take_modifier(cursor))
    continue;
  bool is_datatype = is(cursor, "datatype") || is(cursor, "codatatype");
  decl->name_span = token_span(cursor);
  advance(cursor);
  if (decl->kind == OUTLINE_FUNCTION)
    take(cursor, "method");
  decl->is_opened = take(cursor, "opened");
  skip_attributes(cursor);
  if (decl->kind != OUTLINE_OTHER && cursor->kind == LEXEME_WORD) {
    decl->name_span.start = cursor->start;
    decl->name = read_dotted_name(cursor);
    decl->name_span.end = cursor->previous_end;
  }
  if (decl->kind == OUTLINE_TYPE && is(cursor, "(")) // characteristics, as in `type T(==)<A>`
    skip_item(cursor);
  if (is(cursor, "<"))
    decl->type_parameter_count = skip_list(cursor, ">");

  if (is_datatype)
    read_constructors(cursor, decl);
  else if (decl->kind == OUTLINE_IMPORT)
    read_import(cursor, decl);
  else if (decl->kind == OUTLINE_MODULE)
    read_module_body(cursor, decl, depth);
  skip_to_declaration(cursor);
  decl->span = (Span){cursor->source, start.start, cursor->previous_end};
  decl->mentions = read_mentions(start, decl->span.end);
  return decl;
}

// Stops at a closing bracket or the end.
static void read_declarations(Cursor *cursor, OutlineDeclList *decls, size_t depth) {
  skip_to_declaration(cursor);
  while (cursor->kind != LEXEME_END && !closes(cursor)) {
    OutlineDecl *decl = read_declaration(cursor, depth);
    PUSH(*decls, decl);
  }
}

Outline dafny_outline(const Source *source) {
  Outline outline = {0};
  Cursor cursor = {.source = source};
  advance(&cursor);
  // Dafny takes includes only before the first declaration.
  for (size_t start = cursor.start; take(&cursor, "include"); start = cursor.start) {
    if (cursor.kind != LEXEME_STRING)
      break;
    Span span = {source, start, cursor.end};
    PUSH(outline.includes, MAKE(OutlineInclude, .path = string_value(token_text(&cursor)), .span = span));
    advance(&cursor);
  }
  for (; cursor.kind != LEXEME_END; advance(&cursor)) // passes a stray closing bracket
    read_declarations(&cursor, &outline.decls, 0);
  return outline;
}
