#include "syntax/decode.h"

#include <string.h>

#include "support/utf8.h"

typedef enum { ENCODING_UTF8, ENCODING_UTF16_LE, ENCODING_UTF16_BE, ENCODING_UTF32 } Encoding;

enum { BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD, INVALID = 0x110000 };

typedef struct {
  const unsigned char *bytes;
  size_t length, at;
  Encoding encoding;
} Reader;

static bool starts_with(const Reader *reader, const char *mark, size_t size) {
  return reader->length >= size && memcmp(reader->bytes, mark, size) == 0;
}

// Source starts with an ASCII character, so in UTF-16 one of its first two bytes is zero. A second zero on
// the same side tells it from UTF-8 with a stray NUL.
static bool looks_like_utf16(const Reader *reader, size_t high_byte) {
  if (reader->length < 2 || reader->bytes[high_byte] || !reader->bytes[1 - high_byte])
    return false;
  for (size_t i = high_byte + 2; i < reader->length; i += 2)
    if (!reader->bytes[i])
      return true;
  return reader->length == 2;
}

static bool looks_like_utf32(const Reader *reader) {
  const unsigned char *b = reader->bytes;
  return starts_with(reader, "\xFF\xFE\0\0", 4) || starts_with(reader, "\0\0\xFE\xFF", 4) ||
         (reader->length >= 4 && !b[1] && !b[2] && !b[0] != !b[3]);
}

static Encoding detect_encoding(const Reader *reader) {
  if (looks_like_utf32(reader))
    return ENCODING_UTF32;
  if (starts_with(reader, "\xFF\xFE", 2) || looks_like_utf16(reader, 1))
    return ENCODING_UTF16_LE;
  if (starts_with(reader, "\xFE\xFF", 2) || looks_like_utf16(reader, 0))
    return ENCODING_UTF16_BE;
  return ENCODING_UTF8;
}

static uint32_t read_utf16_unit(Reader *reader) {
  if (reader->length - reader->at < 2) {
    reader->at = reader->length;
    return INVALID;
  }
  uint32_t first = reader->bytes[reader->at++], second = reader->bytes[reader->at++];
  return reader->encoding == ENCODING_UTF16_LE ? second << 8 | first : first << 8 | second;
}

static uint32_t read_character(Reader *reader) {
  uint32_t c;
  if (reader->encoding == ENCODING_UTF8) {
    size_t size = utf8_read((const char *)reader->bytes + reader->at, reader->length - reader->at, &c);
    reader->at += size ? size : 1;
    return size ? c : INVALID;
  }
  c = read_utf16_unit(reader);
  if (0xD800 <= c && c < 0xDC00) {
    uint32_t low = read_utf16_unit(reader);
    return 0xDC00 <= low && low < 0xE000 ? 0x10000 + ((c - 0xD800) << 10) + (low - 0xDC00) : INVALID;
  }
  return unicode_is_scalar(c) ? c : INVALID;
}

// These make an editor show a line in another order than the one in which it is read.
static bool is_bidi_control(uint32_t c) {
  return (0x202A <= c && c <= 0x202E) || (0x2066 <= c && c <= 0x2069);
}

static const char *objection(const Reader *reader, uint32_t c) {
  if (c == INVALID && reader->encoding == ENCODING_UTF8)
    return text_format("this file is not valid UTF-8: the byte 0x%02X suggests another encoding, such as "
                       "Latin-1 or Windows-1252; save it as UTF-8",
                       reader->bytes[reader->at - 1]);
  if (c == INVALID)
    return "this file is not valid UTF-16: a character is cut in half; save it as UTF-8";
  if (c == 0)
    return "this file holds a NUL byte, so it is binary, damaged or in an unknown encoding; save it as UTF-8 "
           "text";
  if (is_bidi_control(c))
    return text_format(
        "the bidirectional control U+%04X can make a line look unlike what it says; remove it, "
        "or in a literal write `\\U{%04X}`",
        c, c);
  return NULL;
}

const Source *decode_source(const char *path, const char *bytes, size_t length, Diagnostics *diagnostics) {
  Reader reader = {.bytes = (const unsigned char *)bytes, .length = length};
  reader.encoding = detect_encoding(&reader);
  if (reader.encoding == ENCODING_UTF32) {
    diag_error(diagnostics, DIAG_FILE, (Span){source_new(path, "", 0), 0, 0},
               "this file is encoded in UTF-32; save it as UTF-8");
    return NULL;
  }
  Buffer text = {0};
  const char *problem = NULL;
  size_t problem_at = 0;
  for (uint32_t previous = 0; reader.at < length;) {
    uint32_t c = read_character(&reader);
    if (!problem && (problem = objection(&reader, c)))
      problem_at = text.length;
    bool is_dropped = (c == BYTE_ORDER_MARK && !text.length) || (c == '\n' && previous == '\r');
    if (!is_dropped)
      utf8_append(&text, c == '\r' ? '\n' : c == 0 || c == INVALID ? REPLACEMENT : c);
    previous = c;
  }
  // With a final newline supplied, its absence cannot change even a hash of the text.
  if (text.length && text.data[text.length - 1] != '\n')
    buffer_add(&text, "\n");
  const Source *source = source_new(path, buffer_text(&text), text.length);
  if (!problem)
    return source;
  diag_error(diagnostics, DIAG_FILE, (Span){source, problem_at, problem_at + 1}, "%s", problem);
  return NULL;
}
