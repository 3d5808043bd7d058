#include "dafny/scanner.h"

#include <string.h>

#include "support/pool.h"
#include "support/utf8.h"

#define OPENERS "([{"
#define CLOSERS ")]}"
#define DIGITS "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"
#define WORD_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_?'" DIGITS

// A pinned header can nest several brackets for each level of a specification's expression.
enum { DEEPEST_BRACKET = 4000, LONGEST_CHARACTER = 4 };

// Longer ones first. Dafny, too, reads `<<`, `>>` and `<-` as two tokens each.
static const char *const long_marks[] = {"<==>", "<==", "==>", "-->", "...", "{:", "::", ":=", ":|", ":-",
                                         "==",   "!=",  "<=",  ">=",  "=>",  "->", "~>", "&&", "||", ".."};
static const char short_marks[] = "()[]{}<>=!|&^+-*/%.,:;@#`";

// A token, with its length in the source as `span.end`.
static Lexeme found(LexKind kind, const char *text, size_t length) {
  return (Lexeme){.kind = kind, .text = text, .span.end = length};
}

static Lexeme as_written(LexKind kind, const char *at, size_t length) {
  return found(kind, text_slice(at, length), length);
}

// ---- Comments

// Zero if it is not closed. Block comments nest, and nothing else means anything inside one.
static size_t block_comment_length(const char *start) {
  size_t depth = 0;
  for (const char *at = start; *at; at++) {
    if (at[0] == '/' && at[1] == '*')
      depth++, at++;
    else if (at[0] == '*' && at[1] == '/')
      depth--, at++;
    if (!depth)
      return (size_t)(at + 1 - start);
  }
  return 0;
}

static const char *skip_blanks(const char *at) {
  for (size_t length = 1; length; at += length) {
    at += strspn(at, " \t\r\n");
    bool is_line = at[0] == '/' && at[1] == '/', is_block = at[0] == '/' && at[1] == '*';
    length = is_line ? strcspn(at, "\r\n") : is_block ? block_comment_length(at) : 0;
  }
  return at;
}

// ---- Numbers

static size_t digits_length(const char *at, const char *digits) {
  size_t length = strspn(at, digits);
  while (length && at[length] == '_' && strspn(at + length + 1, digits))
    length += 1 + strspn(at + length + 1, digits);
  return length;
}

// The length of `lead` with the digits after it, or zero unless both are there.
static size_t led_length(const char *at, const char *lead, const char *digits) {
  size_t length = strncmp(at, lead, strlen(lead)) == 0 ? digits_length(at + strlen(lead), digits) : 0;
  return length ? strlen(lead) + length : 0;
}

static size_t number_length(const char *at) {
  size_t length = led_length(at, "0x", HEX_DIGITS);
  if (length)
    return length;
  length = digits_length(at, DIGITS);
  length += led_length(at + length, ".", DIGITS);
  return length + led_length(at + length, "e", DIGITS) + led_length(at + length, "e-", DIGITS);
}

// ---- Literals

// Each of these respells one character, and gives its length in the source: zero if it is malformed.
static size_t add_plain(Buffer *literal, const char *at) {
  uint32_t c;
  size_t size = *at ? utf8_read(at, strnlen(at, LONGEST_CHARACTER), &c) : 0;
  if (size && (c < ' ' || c > '~'))
    buffer_printf(literal, "\\U{%X}", c);
  else if (size)
    buffer_printf(literal, c == '"' || c == '\\' ? "\\%c" : "%c", (char)c);
  return size;
}

static size_t add_quoted(Buffer *literal, const char *at) {
  if (*at != '\\')
    return *at == '\n' || *at == '\r' ? 0 : add_plain(literal, at);
  size_t length = led_length(at, "\\U{", HEX_DIGITS);
  length = length && at[length] == '}' ? length + 1 : at[1] && strchr("'\"\\0nrt", at[1]) ? 2 : 0;
  buffer_add_bytes(literal, at, length);
  return length;
}

static Lexeme scan_string(const char *start) {
  bool is_verbatim = *start == '@';
  Buffer literal = {0};
  buffer_add(&literal, "\"");
  const char *at = start + 1 + is_verbatim;
  while (*at != '"' || (is_verbatim && at[1] == '"')) {
    at += *at == '"';
    size_t size = is_verbatim ? add_plain(&literal, at) : add_quoted(&literal, at);
    if (!size)
      return found(LEX_BAD,
                   *at == '\\'
                       ? "this string has an unknown escape: Dafny has \\' \\\" \\\\ \\0 \\n \\r \\t and "
                         "\\U{hex}"
                       : "this string is not closed",
                   (size_t)(at - start));
    at += size;
  }
  buffer_add(&literal, "\"");
  return found(LEX_LITERAL, literal.data, (size_t)(at + 1 - start));
}

// Dafny takes the longest match, so to it `'a'b` is a name.
static Lexeme scan_character(const char *at) {
  Buffer literal = {0};
  buffer_add(&literal, "'");
  size_t size = at[1] == '\'' ? 0 : add_quoted(&literal, at + 1), as_word = strspn(at, WORD_CHARACTERS);
  if (!size || at[size + 1] != '\'' || as_word > size + 2)
    return found(LEX_BAD, "this is not a character literal, and a name cannot begin with `'`", as_word);
  buffer_add(&literal, "'");
  return found(LEX_LITERAL, literal.data, size + 2);
}

// ---- Tokens

static Lexeme scan_one(const char *at) {
  if (at[0] == '/' && at[1] == '*')
    return found(LEX_BAD, "this comment is not closed; comments nest, so each `/*` needs a `*/`", strlen(at));
  if (at[0] == '"' || (at[0] == '@' && at[1] == '"'))
    return scan_string(at);
  if (at[0] == '\'')
    return scan_character(at);
  if (strchr(DIGITS, at[0]))
    return as_written(LEX_NUMBER, at, number_length(at));
  if (strchr(WORD_CHARACTERS, at[0]))
    return as_written(LEX_WORD, at, strspn(at, WORD_CHARACTERS));
  for (size_t i = 0; i < sizeof long_marks / sizeof *long_marks; i++)
    if (strncmp(at, long_marks[i], strlen(long_marks[i])) == 0)
      return found(LEX_MARK, long_marks[i], strlen(long_marks[i]));
  if (strchr(short_marks, at[0]))
    return as_written(LEX_MARK, at, 1);
  size_t length = 1;
  while (utf8_is_continuation(at[length]))
    length++;
  return found(LEX_BAD, "this character may stand only in a comment or a literal", length);
}

static bool opens(const Lexeme *lexeme) {
  return lexeme->kind == LEX_MARK && strchr(OPENERS, lexeme->text[0]);
}

static bool closes(const Lexeme *lexeme) {
  return lexeme->kind == LEX_MARK && strchr(CLOSERS, lexeme->text[0]);
}

Lexemes scan_dafny(const Source *source) {
  Lexemes lexemes = {0}, open = {0};
  for (const char *at = skip_blanks(source->text); *at;) {
    Lexeme next = scan_one(at), *lexeme = pool_copy(&next, sizeof next);
    size_t start = (size_t)(at - source->text);
    lexeme->span = (Span){source, start, start + next.span.end};
    lexeme->partner = lexemes.count;
    if (opens(lexeme)) {
      PUSH(open, lexeme);
    } else if (closes(lexeme) && open.count) {
      lexeme->partner = LAST(open)->partner;
      open.items[--open.count]->partner = lexemes.count;
    }
    PUSH(lexemes, lexeme);
    at = skip_blanks(source->text + lexeme->span.end);
  }
  EACH (Lexeme, unclosed, open)
    unclosed->partner = lexemes.count;
  return lexemes;
}

static bool are_a_pair(const Lexeme *opener, const Lexeme *closer) {
  return opener->text[0] == OPENERS[strcspn(CLOSERS, closer->text)];
}

bool lexemes_are_well_formed(Lexemes lexemes, Diagnostics *diagnostics) {
  const Lexeme *unclosed = NULL;
  size_t depth = 0;
  EACH (Lexeme, lexeme, lexemes) {
    const Lexeme *opener = closes(lexeme) ? lexemes.items[lexeme->partner] : NULL;
    if (opener && !are_a_pair(opener, lexeme)) {
      Diagnostic *error =
          diag_error(diagnostics, DIAG_SYNTAX, lexeme->span, "this `%s` closes nothing", lexeme->text);
      if (opener != lexeme)
        diag_note(error, opener->span, "this is still open");
      return false;
    }
    depth = depth + opens(lexeme) - closes(lexeme);
    if (lexeme->kind == LEX_BAD || depth > DEEPEST_BRACKET) {
      diag_error(diagnostics, DIAG_SYNTAX, lexeme->span, "%s",
                 lexeme->kind == LEX_BAD
                     ? lexeme->text
                     : text_format("brackets nest too deeply here: the limit is %d", DEEPEST_BRACKET));
      return false;
    }
    unclosed = lexeme->partner == lexemes.count ? lexeme : unclosed;
  }
  if (unclosed)
    diag_error(diagnostics, DIAG_SYNTAX, unclosed->span, "this `%s` is not closed", unclosed->text);
  return !unclosed;
}

// ---- Looking at tokens

const char *lexeme_text(Lexemes lexemes, size_t at) {
  return at < lexemes.count ? lexemes.items[at]->text : "";
}

bool lexeme_is(Lexemes lexemes, size_t at, const char *text) {
  return text_equal(lexeme_text(lexemes, at), text);
}

bool lexeme_is_word(Lexemes lexemes, size_t at) {
  return at < lexemes.count && lexemes.items[at]->kind == LEX_WORD;
}

bool lexeme_is_among(Lexemes lexemes, size_t at, const char *choices) {
  return word_is_among(lexeme_text(lexemes, at), choices);
}

size_t lexeme_skip(Lexemes lexemes, size_t at) {
  return (at < lexemes.count && lexemes.items[at]->partner > at ? lexemes.items[at]->partner : at) + 1;
}

bool lexeme_closes(Lexemes lexemes, size_t at) {
  return at >= lexemes.count || closes(lexemes.items[at]);
}

const char *lexeme_name(Lexemes lexemes, size_t at) {
  const char *text = lexeme_is_word(lexemes, at) ? lexeme_text(lexemes, at) : "";
  return text_ends_with(text, "?") ? text_slice(text, strlen(text) - 1) : text;
}
