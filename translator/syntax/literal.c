#include "syntax/literal.h"

#include <string.h>

#include "support/pool.h"
#include "support/utf8.h"
#include "syntax/limits.h"

static const char *start_of(const Token *token) {
  return token->span.source->text + token->span.start;
}

static void finish(Token *token, TokenKind kind, const char *end, const char *problem) {
  token->kind = problem ? TOKEN_BAD : kind;
  token->problem = problem;
  token->span.end = (size_t)(end - token->span.source->text);
}

// ---- Numbers

// 16 for what is no digit at all.
static uint32_t digit_value(char c) {
  if (is_digit(c))
    return (uint32_t)(c - '0');
  uint32_t letter = ((unsigned char)c | 0x20U) - 'a';
  return letter < 6 ? letter + 10 : 16;
}

// digit { ["_"] digit }. The value stops growing once it is past every limit.
static const char *read_digits(const char *at, uint32_t base, uint32_t *value) {
  for (*value = 0; digit_value(*at) < base; at += at[1] == '_' && digit_value(at[2]) < base ? 2 : 1)
    if (*value < 0x1000000)
      *value = *value * base + digit_value(*at);
  return at;
}

void literal_read_number(Token *token, bool is_field) {
  const char *start = start_of(token), *problem = NULL;
  uint32_t value;
  bool is_hex = !is_field && start[0] == '0' && start[1] == 'x' && digit_value(start[2]) < 16;
  const char *at = is_hex ? read_digits(start + 2, 16, &value) : read_digits(start, 10, &value);
  if (!is_hex && !is_field) {
    if (at[0] == '.' && at[1] != '.' && (is_digit(at[1]) || !is_name_character(at[1])))
      at = read_digits(at + 1, 10, &value);
    if (at[0] == 'e' && is_digit(at[at[1] == '-' ? 2 : 1])) {
      at = read_digits(at + (at[1] == '-' ? 2 : 1), 10, &value);
      if (value > LIMIT_EXPONENT)
        problem = text_format("this exponent is too large: the limit is %d", LIMIT_EXPONENT);
    }
  }
  if (is_name_character(*at))
    problem = "malformed number: write one like `42`, `1_000`, `0xFF` or `2.5`; a name cannot start with a "
              "digit";
  while (is_name_character(*at))
    at++;
  finish(token, TOKEN_NUMBER, at, problem);
  if (problem)
    return;
  token->text =
      text_format("%s%.*s%s", *start == '.' ? "0" : "", (int)(at - start), start, at[-1] == '.' ? "0" : "");
}

// ---- Characters and strings

typedef struct {
  const char *at, *end; // what is left between the quotes
  bool is_bytes;
  uint32_t *units;
  size_t count;
  const char *problem;
} Contents;

static void add_character(Contents *contents, uint32_t c) {
  if (!contents->is_bytes || c < 0x80) {
    contents->units[contents->count++] = c;
    return;
  }
  Buffer encoded = {0};
  utf8_append(&encoded, c);
  for (size_t i = 0; i < encoded.length; i++)
    contents->units[contents->count++] = (unsigned char)encoded.data[i];
}

// The closing quote is no digit, so this never reads past it.
static bool read_hex(Contents *contents, size_t count, uint32_t *value) {
  for (*value = 0; count > 0 && digit_value(*contents->at) < 16; count--)
    *value = *value * 16 + digit_value(*contents->at++);
  return count == 0;
}

static bool read_braced_hex(Contents *contents, uint32_t *value) {
  if (contents->at[0] != '{' || digit_value(contents->at[1]) == 16)
    return false;
  contents->at = read_digits(contents->at + 1, 16, value);
  return *contents->at++ == '}';
}

static void read_escape(Contents *contents) {
  static const char LETTERS[] = "'\"\\0nrt", MEANINGS[] = "'\"\\\0\n\r\t";
  char letter = contents->at[1];
  const char *simple = strchr(LETTERS, letter);
  contents->at += 2;
  uint32_t value;
  if (simple) {
    add_character(contents, (uint32_t)MEANINGS[simple - LETTERS]);
  } else if (letter == 'x') {
    if (!contents->is_bytes)
      contents->problem = "`\\x` is for bytes, as in `b\"\\x1B\"`; in a string or character write `\\U{1B}`";
    else if (!read_hex(contents, 2, &value))
      contents->problem = "`\\x` needs two hexadecimal digits";
    else
      contents->units[contents->count++] = value;
  } else if (letter == 'u' || letter == 'U') {
    if (!(letter == 'u' ? read_hex(contents, 4, &value) : read_braced_hex(contents, &value)))
      contents->problem = "malformed Unicode escape: write one like `\\U{1F600}`";
    else if (!unicode_is_scalar(value))
      contents->problem =
          "this escape names no Unicode character: surrogates and values past 10FFFF have none";
    else
      add_character(contents, value);
  } else {
    contents->problem = "unknown escape: there are `\\n`, `\\r`, `\\t`, `\\0`, `\\'`, `\\\"`, `\\U{1F600}`, "
                        "and `\\\\` for a backslash";
  }
}

static void read_contents(Contents *contents, bool is_verbatim) {
  // No character takes more units than its spelling takes bytes.
  contents->units = NEW_ARRAY(uint32_t, (size_t)(contents->end - contents->at) + 1);
  while (contents->at < contents->end && !contents->problem) {
    if (*contents->at == '\\' && !is_verbatim) {
      read_escape(contents);
      continue;
    }
    uint32_t c;
    contents->at += utf8_read(contents->at, (size_t)(contents->end - contents->at), &c);
    contents->at += is_verbatim && c == '"';
    add_character(contents, c);
  }
}

// The closing quote, or else the end of the line; of the file, for a verbatim string.
static const char *find_closing(const char *opening, bool is_verbatim) {
  const char *at = opening + 1;
  for (; *at && (is_verbatim || *at != '\n'); at++) {
    if (is_verbatim ? at[0] == '"' && at[1] == '"' : at[0] == '\\' && at[1] && at[1] != '\n')
      at++;
    else if (*at == *opening)
      break;
  }
  return at;
}

// `b'` is also a name with a prime.
static bool starts_byte(const char *quote) {
  if (quote[1] == '\\' || is_name_character(quote[1]) || (unsigned char)quote[1] >= 0x80)
    return true;
  return quote[1] && quote[1] != '\n' && quote[1] != '\'' && quote[2] == '\'';
}

bool literal_read_quoted(Token *token) {
  const char *start = start_of(token);
  bool is_bytes = *start == 'b', is_verbatim = *start == '@';
  const char *quote = is_bytes || is_verbatim ? start + 1 : start;
  bool is_single = *quote == '\'' && !is_verbatim && (!is_bytes || starts_byte(quote));
  if (!is_single && *quote != '"')
    return false;
  const char *closing = find_closing(quote, is_verbatim);
  if (*closing != *quote) {
    finish(token, TOKEN_BAD, closing,
           *quote == '"' ? "this string is never closed; to break a line inside one, write `\\n`"
                         : "this character literal is never closed");
    return true;
  }
  Contents contents = {.at = quote + 1, .end = closing, .is_bytes = is_bytes};
  read_contents(&contents, is_verbatim);
  if (is_single && contents.count != 1 && !contents.problem)
    contents.problem = is_bytes
                           ? "a byte literal holds exactly one byte; `bytes` take double quotes: `b\"...\"`"
                           : "single quotes hold exactly one character; a string takes double quotes";
  TokenKind kind = is_single ? (is_bytes ? TOKEN_BYTE : TOKEN_CHAR) : (is_bytes ? TOKEN_BYTES : TOKEN_STRING);
  finish(token, kind, closing + 1, contents.problem);
  token->units = contents.units;
  token->unit_count = contents.count;
  return true;
}
