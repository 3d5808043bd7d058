#include "explain/token_advice.h"

#include <stdlib.h>
#include <string.h>

#include "support/utf8.h"
#include "syntax/literal.h"

static const char NO_UPDATE[] = "there is no shorthand for changing a variable; write `do x := x + 1`";
static const char NO_ATTRIBUTES[] = "attributes are not part of Djinnlang: they could switch off a proof";
static const char NO_CURLY_QUOTES[] = "this is a curly quote, as word processors make; use `\"` or `'`";
static const char NO_DASHES[] = "this is a typographic dash; use `-`";
static const char ASCII_NAMES[] = "a name may hold only ASCII letters, digits and `_`";

// Other languages' symbols, and look-alikes.
static const struct {
  const char *text, *problem;
} SLIPS[] = {
    {"{:", NO_ATTRIBUTES},
    {"===", "equality is written `=`"},
    {"<>", "inequality is written `!=`"},
    {"!==", "inequality is written `!=`"},
    {"++", "there is no `++`; write `do x := x + 1` to count, or `a + b` to join sequences"},
    {"+=", NO_UPDATE},
    {"-=", NO_UPDATE},
    {"**", "there is no `**`; write `pow(a, b)`"},
    {"*=", NO_UPDATE},
    {"/=", NO_UPDATE},
    {"%=", NO_UPDATE},
    {"?", "there is no `c ? a : b`; write `if c then a else b`"},
    {"@", NO_ATTRIBUTES},
    {"\\", "a backslash does not continue a line; end the line with an operator, or use parentheses"},
    {"\u2018", NO_CURLY_QUOTES},
    {"\u2019", NO_CURLY_QUOTES},
    {"\u201C", NO_CURLY_QUOTES},
    {"\u201D", NO_CURLY_QUOTES},
    {"\u201E", NO_CURLY_QUOTES},
    {"\u2010", NO_DASHES},
    {"\u2011", NO_DASHES},
    {"\u2013", NO_DASHES},
    {"\u2014", NO_DASHES},
    {"\u2212", NO_DASHES},
    {"\u2260", "write `!=` for this symbol"},
    {"\u2264", "write `<=` for this symbol"},
    {"\u2265", "write `>=` for this symbol"},
    {"\u2192", "write `->` for this symbol"},
    {"\u21D2", "write `=>` for this symbol"},
    {"\u2208", "write `in` for this symbol"},
    {"\u2227", "write `&&` for this symbol"},
    {"\u2228", "write `||` for this symbol"},
    {"\u2200", "write `forall` for this symbol"},
    {"\u2203", "write `exists` for this symbol"},
    {"\u00AC", "write `!` for this symbol"},
    {"\u00D7", "write `*` for this symbol"},
};

// Past the next `closing`, or else at the end of the file.
static const char *skip_through(const char *at, const char *closing) {
  while (*at && !text_starts_with(at, closing))
    at++;
  return *at ? at + strlen(closing) : at;
}

static bool is_wide_space(uint32_t c) {
  return c == 0xA0 || (0x2000 <= c && c <= 0x200A) || c == 0x202F || c == 0x205F || c == 0x3000;
}

static bool is_invisible(uint32_t c) {
  return c == 0xAD || c == 0x061C || (0x200B <= c && c <= 0x200F) || c == 0x2060 || c == 0xFEFF;
}

// Roughly, a letter of any script: it serves only to choose the message.
static bool is_foreign_letter(uint32_t c) {
  bool is_sign = c < 0xC0 || c == 0xD7 || c == 0xF7 || (0x2000 <= c && c < 0x3040) ||
                 (0xFE00 <= c && c <= 0xFFFF) || (0x1F000 <= c && c < 0x20000);
  return !is_sign && !is_invisible(c);
}

static size_t character_at(const char *at, uint32_t *c) {
  enum { LONGEST_CHARACTER = 4 };
  *c = 0;
  return utf8_read(at, strnlen(at, LONGEST_CHARACTER), c);
}

static Span span_up_to(Span start, const char *end) {
  return (Span){start.source, start.start, (size_t)(end - start.source->text)};
}

// ---- Between tokens

// One complaint does for all the odd blanks between two tokens of a line.
static bool follows_odd_blank(const char *text, const char *at) {
  while (at > text && (at[-1] == ' ' || at[-1] == '\t'))
    at--;
  while (at > text && utf8_is_continuation(*--at))
    continue;
  uint32_t c;
  (void)character_at(at, &c);
  return is_wide_space(c) || is_invisible(c);
}

static size_t past_odd_blank(Span here, Token *token, Diagnostics *diagnostics) {
  const char *at = here.source->text + here.start;
  uint32_t c;
  size_t size = character_at(at, &c);
  if (!is_wide_space(c) && !is_invisible(c))
    return 0;
  token->indent += is_wide_space(c);
  token->indent_styles |= is_wide_space(c) ? INDENT_SPACES : 0;
  if (!here.start || !follows_odd_blank(here.source->text, at))
    diag_error(diagnostics, DIAG_SYNTAX, span_up_to(here, at + size),
               is_invisible(c) ? "there is an invisible character here (U+%04X); delete it"
                               : "this is a non-breaking or other special space (U+%04X); use a plain one",
               c);
  return size;
}

size_t past_stray_text(Span here, Token *token, Diagnostics *diagnostics) {
  const char *start = here.source->text + here.start, *opener, *end;
  if (text_starts_with(start, "#include \"") && memmem(start, strcspn(start, "\n"), ".d", 2))
    diag_warning(diagnostics, DIAG_SLIP, span_up_to(here, strchrnul(start, '\n')),
                 "this is a comment; to include the file, remove the `#`");
  if (token->starts_line && text_starts_with(start, opener = "//"))
    end = strchrnul(start, '\n');
  else if (text_starts_with(start, opener = "/*"))
    end = skip_through(start + 2, "*/");
  else if (token->starts_line && text_starts_with(start, opener = "\"\"\""))
    end = skip_through(start + 3, opener);
  else
    return past_odd_blank(here, token, diagnostics);
  diag_error(diagnostics, DIAG_SYNTAX, span_up_to(here, start + strlen(opener)),
             "comments start with `#`, not `%s`", opener);
  return (size_t)(end - start);
}

// ---- Tokens

static bool refuse(Token *token, const char *end, const char *problem) {
  token->kind = TOKEN_BAD;
  token->problem = problem;
  token->span = span_up_to(token->span, end);
  return true;
}

// The end of the name that starts here, if it holds a letter beyond ASCII; otherwise NULL.
static const char *past_foreign_name(const char *at) {
  bool is_foreign = false;
  for (uint32_t c;;) {
    size_t size = character_at(at, &c);
    if (!is_foreign_letter(c) && !is_name_character(*at) && *at != '\'')
      return is_foreign ? at + (*at == '?') : NULL;
    is_foreign |= is_foreign_letter(c);
    at += size;
  }
}

bool refuse_foreign_token(Token *token) {
  const char *at = token->span.source->text + token->span.start;
  if (text_starts_with(at, "//"))
    return refuse(token, strchrnul(at, '\n'),
                  "comments start with `#`, not `//`; whole numbers are divided with `/`");
  if (text_starts_with(at, "\"\"\""))
    return refuse(token, skip_through(at + 3, "\"\"\""),
                  "there are no triple quotes; a string of several lines is written `@\"...\"`");
  if (text_starts_with(at, "f\""))
    return refuse(token, at + 1, "there are no f-strings; join the parts, as in `\"n is \" + show(n)`");
  if (text_starts_with(at, "r\""))
    return refuse(token, at + 1, "a string without escapes is written `@\"...\"`");
  if (is_digit(*at) || *at == '\'' || text_starts_with(at, "b'") || text_starts_with(at, "@\""))
    return false; // a literal
  if (past_foreign_name(at))
    return refuse(token, past_foreign_name(at), ASCII_NAMES);
  for (size_t i = 0; i < sizeof SLIPS / sizeof *SLIPS; i++)
    if (*at == *SLIPS[i].text && text_starts_with(at, SLIPS[i].text))
      return refuse(token, at + strlen(SLIPS[i].text), SLIPS[i].problem);
  return false;
}

static bool has_octal_escape(const char *literal) {
  for (const char *at = literal; *literal != '@' && (at = strchr(at, '\\')); at += 2)
    if (at[1] == '0' && is_digit(at[2]))
      return true;
  return false;
}

static void advise_on_quoted(Token *token, const char *text, Diagnostics *diagnostics) {
  const char *quote = text + (*text == 'b' || *text == '@');
  bool is_unclosed = !token->units;
  if (is_unclosed && strstr(quote, *quote == '"' ? "\u201D" : "\u2019"))
    token->problem = "this literal is closed by a curly quote; use a straight one";
  if (!is_unclosed && has_octal_escape(text))
    diag_warning(diagnostics, DIAG_SLIP, token->span,
                 "there are no octal escapes: this is `\\0` and then digits; for a character by its number, "
                 "write `\\U{1B}` in hexadecimal");
}

void advise_on_token(Token *token, Diagnostics *diagnostics) {
  const char *start = token->span.source->text + token->span.start;
  const char *quote = start + (*start == 'b' || *start == '@');
  if ((token->units || token->kind == TOKEN_BAD) && !text_starts_with(start, "\"\"\"") &&
      (*quote == '"' || *quote == '\''))
    advise_on_quoted(token, span_text(token->span), diagnostics);
  if (token->kind == TOKEN_NUMBER && start[0] == '0' && is_digit(start[1]) &&
      strtod(text_replace(text_slice(start, strspn(start, "0123456789_")), "_", ""), NULL) > 7)
    diag_warning(diagnostics, DIAG_SLIP, token->span,
                 "this number is decimal: a leading zero does not mean octal");
}
