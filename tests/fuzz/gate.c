// libFuzzer's entry to the gate. Whatever the bytes, what it lets through must be plain text that reads back
// as the tokens that it judged, and must pass a second, cruder check that shares no code with the scanner.
#include <assert.h>
#include <ctype.h>
#include <stdint.h>
#include <string.h>

#include "gate/spell.h"
#include "solution/difference.h"
#include "solution/file.h"
#include "support/pool.h"

static const char *const headers[] = {
    "function f(n: nat): nat requires f_pre(n)",
    "lemma f_exists(n: nat) requires f_pre(n) ensures hide *; exists r {:trigger g(r)} :: r in {n, 1}",
};
static const char trusted[] = "predicate f_pre(n: nat) { true } method {:extern} launch()";

static bool is_in_name(char c) {
  return isalnum((unsigned char)c) || c == '_' || c == '\'' || c == '?';
}

static bool is_word_at(const char *at, const char *word) {
  return strncmp(at, word, strlen(word)) == 0 && !is_in_name(at[-1]) && !is_in_name(at[strlen(word)]);
}

static void check_text(const char *text) {
  for (const char *at = text; *at; at++) {
    assert(*at == '\n' || (' ' <= *at && *at <= '~'));
    if (*at == '"' || (*at == '\'' && !is_in_name(at[-1]))) {
      for (char quote = *at++; *at != quote; at += *at == '\\' ? 2 : 1)
        assert(' ' <= *at && *at <= '~');
      continue;
    }
    assert(!(at[0] == '/' && (at[1] == '/' || at[1] == '*')));
    if (at == text || (at[-1] == ':' && at[-2] == '{'))
      continue;
    assert(*at != '#' && *at != '@');
    assert(!is_word_at(at, "assume") && !is_word_at(at, "expect") && !is_word_at(at, "print"));
  }
  assert(!strstr(text, "\n#"));
}

static void check_tokens(const Piece *piece, const char *text, StretchList stretches) {
  Lexemes again = scan_dafny(source_new("again", text, strlen(text)));
  size_t next = 0;
  for (size_t at = piece->first; at < piece->end; at++) {
    if (at == piece->body && lexeme_is(again, next, "ensures") && lexeme_is(again, next + 1, "true"))
      next += 2;
    assert(lexeme_is(again, next, lexeme_text(piece->lexemes, at)));
    next++;
  }
  assert(next == again.count);
  EACH (Stretch, stretch, stretches)
    assert(stretch->offset < strlen(text) && stretch->span.start < stretch->span.end);
}

static void check_ruling(const Ruling *ruling) {
  const Piece *piece = ruling->piece;
  if (ruling->standing == STANDING_STALE)
    assert(*header_difference(ruling));
  if (ruling->standing != STANDING_ADMITTED)
    return;
  Buffer text = {0};
  StretchList stretches = spell_piece(piece, &text);
  check_text(text.data);
  check_tokens(piece, text.data, stretches);
  for (size_t at = 0; ruling->pinned && at < ruling->pinned->header->end; at++)
    assert(lexeme_is(piece->lexemes, piece->first + at, lexeme_text(ruling->pinned->header->lexemes, at)));
}

static void judge(PieceList pieces, Diagnostics *diagnostics) {
  PinnedList pinned = {0};
  for (size_t i = 0; i < sizeof headers / sizeof *headers; i++)
    PUSH(pinned, MAKE(Pinned, .obligation = "", .header = gate_read_header(headers[i])));
  SourceList files = {0};
  PUSH(files, source_new("trusted", trusted, strlen(trusted)));
  Reserved reserved = reserve_names(files, files.items[0]);
  RulingList rulings = gate_judge(pieces, pinned, &reserved, diagnostics);
  size_t end = 0;
  EACH (Ruling, ruling, rulings) {
    assert(ruling->piece->first == end && (ruling->standing != STANDING_REFUSED || diagnostics->error_count));
    end = ruling->piece->end;
    check_ruling(ruling);
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Diagnostics diagnostics = {0};
  SolutionFile file = {.path = "fuzz.solution.dfy", .bytes = (const char *)data, .length = size};
  if (solution_file_decode(&file, &diagnostics))
    judge(file.pieces, &diagnostics);
  else
    assert(diagnostics.error_count);
  pool_release();
  return 0;
}
