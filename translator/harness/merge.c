#include "harness/merge.h"

#include <string.h>

#include "gate/gate.h"
#include "harness/keep.h"
#include "support/pool.h"

typedef struct {
  const Judgement *judgement;
  const Source *source;
  PieceList pieces;
  const char **owners; // by piece; NULL for a helper
  Table helpers;       // by each name that they declare
  Table new_names;
  bool *is_kept; // by piece
} Copy;

static Copy read_copy(const Judgement *judgement) {
  SolutionFile file = {.path = "", .bytes = judgement->draft.bytes, .length = judgement->draft.length};
  (void)solution_file_decode(&file, NEW(Diagnostics));
  size_t count = file.pieces.count;
  Copy copy = {judgement, file.source, file.pieces, NEW_ARRAY(const char *, count),
               .is_kept = NEW_ARRAY(bool, count)};
  for (size_t i = 0; i < count; i++) {
    Piece *piece = file.pieces.items[i];
    EACH (Row, row, judgement->rows)
      if (text_equal(row->name, text_replace(piece->name, "'k", "")))
        copy.owners[i] = row->owner;
    Lexemes names = copy.owners[i] ? (Lexemes){0} : piece_declared_names(piece);
    EACH (Lexeme, name, names)
      table_set(&copy.helpers, name->text, piece);
  }
  return copy;
}

// ---- Words

// `Leaf?` names `Leaf`.
static const char *name_at(const Piece *piece, size_t at) {
  const char *text = lexeme_text(piece->lexemes, at);
  return lexeme_is_word(piece->lexemes, at) && text_ends_with(text, "?") ? text_slice(text, strlen(text) - 1)
                                                                         : text;
}

// Whether the word is a field's, or that of a parameter in a pinned header. Those keep their names, while any
// other variable may be renamed along with a helper that it hides.
static bool is_namesake(const Copy *copy, const Piece *piece, size_t at) {
  Lexemes lexemes = piece->lexemes;
  const char *name = name_at(piece, at);
  const Piece *helper = table_get(&copy->helpers, name);
  if (helper->kind == PIECE_DATATYPE)
    return false;
  for (size_t i = piece->first; copy->owners[INDEX_OF(copy->pieces, piece)] && i < piece->body; i++)
    if (lexeme_is(lexemes, i, name) && lexeme_is(lexemes, i + 1, ":"))
      return true;
  return lexeme_is(lexemes, at - 1, ".") ||
         (piece->kind == PIECE_DATATYPE && lexeme_is(lexemes, at + 1, ":")) ||
         (lexeme_is(lexemes, at - 1, "(") && lexeme_is(lexemes, at + 1, ":="));
}

// NULL if the word stays.
static const char *renamed_at(const Copy *copy, const Piece *piece, size_t at) {
  const char *name = name_at(piece, at), *new_name = table_get(&copy->new_names, name);
  if (!new_name || is_namesake(copy, piece, at))
    return NULL;
  return text_format("%s%s", new_name, lexeme_text(piece->lexemes, at) + strlen(name));
}

static const char *tokens_of(const Copy *copy, const Piece *piece) {
  Buffer tokens = {0};
  for (size_t at = piece->first; at < piece->end; at++) {
    const char *renamed = renamed_at(copy, piece, at);
    buffer_printf(&tokens, "%s ", renamed ? renamed : lexeme_text(piece->lexemes, at));
  }
  return buffer_text(&tokens);
}

// ---- Choosing

static void mark_with_helpers(const Copy *copy, size_t index, bool *is_marked) {
  if (is_marked[index])
    return;
  is_marked[index] = true;
  const Piece *piece = copy->pieces.items[index];
  for (size_t at = piece->first; at < piece->end; at++) {
    const Piece *helper = table_get(&copy->helpers, name_at(piece, at));
    if (helper)
      mark_with_helpers(copy, INDEX_OF(copy->pieces, helper), is_marked);
  }
}

// With no owner, marks those of all.
static bool *mark_bodies(const Copy *copy, const char *owner, bool *is_marked) {
  for (size_t i = 0; i < copy->pieces.count; i++)
    if (copy->owners[i] && (!owner || text_equal(copy->owners[i], owner)) &&
        !gate_is_stub(copy->pieces.items[i]))
      mark_with_helpers(copy, i, is_marked);
  return is_marked;
}

static const char *work_on(const Copy *copy, const char *owner) {
  const bool *is_marked = mark_bodies(copy, owner, NEW_ARRAY(bool, copy->pieces.count));
  Buffer work = {0};
  for (size_t i = 0; i < copy->pieces.count; i++)
    buffer_add(&work, is_marked[i] ? tokens_of(copy, copy->pieces.items[i]) : "");
  return buffer_text(&work);
}

static void choose_for(const char *owner, Copy *copies, size_t count) {
  const char *original = work_on(&copies[0], owner);
  size_t chosen = 0, best = 0;
  for (size_t i = 0; i < count; i++) {
    const char *work = work_on(&copies[i], owner);
    size_t merit = *work && !text_equal(work, original);
    EACH (Row, row, copies[i].judgement->rows)
      merit += row->is_proved && text_equal(row->owner, owner) ? 2 : 0;
    if (merit > best) {
      chosen = i;
      best = merit;
    }
  }
  mark_bodies(&copies[chosen], owner, copies[chosen].is_kept);
}

// A helper that nothing uses yet may be work in hand.
static void keep_spare_helpers(Copy *copy) {
  const bool *is_used = mark_bodies(copy, NULL, NEW_ARRAY(bool, copy->pieces.count));
  for (size_t i = 0; i < copy->pieces.count && copy->judgement->helpers_are_proved; i++)
    if (!copy->owners[i] && !is_used[i])
      mark_with_helpers(copy, i, copy->is_kept);
}

// ---- Renaming

typedef struct {
  Table words; // of every copy
  Table taken; // each name in the result, with the tokens of its declaration
} Names;

static const char *unused_name(Names *names, const char *name) {
  size_t stem = strcspn(name, "'");
  const char *unused = name;
  for (size_t number = 2; table_get(&names->words, unused); number++)
    unused = text_format("%.*s_%zu%s", (int)stem, name, number, name + stem);
  table_set(&names->words, unused, names);
  return unused;
}

// A renaming changes the helpers that use the name, so those may clash in turn.
static void rename_clashes(Copy *copy, Names *names) {
  for (bool has_renamed = true; has_renamed;) {
    has_renamed = false;
    for (size_t i = 0; i < copy->pieces.count; i++) {
      const Piece *piece = copy->pieces.items[i];
      Lexemes declared = copy->is_kept[i] && !copy->owners[i] ? piece_declared_names(piece) : (Lexemes){0};
      EACH (Lexeme, name, declared) {
        const char *holder = table_get(&names->taken, name->text);
        if (!holder || table_get(&copy->new_names, name->text) || text_equal(holder, tokens_of(copy, piece)))
          continue;
        const char *new_name = unused_name(names, name->text);
        table_set(&copy->new_names, name->text, (void *)new_name);
        narrate("two helpers are called `%s`, so the later is now `%s`", name->text, new_name);
        has_renamed = true;
      }
    }
  }
}

// ---- Writing

// A piece has the comments above it, and one on its last line.
static size_t end_of_text(const Copy *copy, const Piece *piece) {
  const char *text = copy->source->text;
  size_t end = piece->lexemes.items[piece->end - 1]->span.end, rest = end + strspn(text + end, " \t");
  return text_starts_with(text + rest, "//") ? rest + strcspn(text + rest, "\n") : end;
}

static void write_piece(const Copy *copy, size_t index, Buffer *out) {
  const Piece *piece = copy->pieces.items[index];
  const char *text = copy->source->text;
  size_t done = index ? end_of_text(copy, copy->pieces.items[index - 1]) : 0;
  done += strspn(text + done, " \t\n");
  buffer_add(out, out->length ? "\n" : "");
  for (size_t at = piece->first; at < piece->end; at++) {
    const char *renamed = renamed_at(copy, piece, at);
    Span span = piece->lexemes.items[at]->span;
    if (renamed) {
      buffer_printf(out, "%.*s%s", (int)(span.start - done), text + done, renamed);
      done = span.end;
    }
  }
  buffer_printf(out, "%.*s\n", (int)(end_of_text(copy, piece) - done), text + done);
}

static void write_copy(Copy *copy, Names *names, Buffer *out) {
  rename_clashes(copy, names);
  for (size_t i = 0; i < copy->pieces.count; i++) {
    const Piece *piece = copy->pieces.items[i];
    bool is_shared = table_get(&names->taken, piece->name) && !table_get(&copy->new_names, piece->name);
    if (!copy->is_kept[i] || is_shared)
      continue;
    write_piece(copy, i, out);
    Lexemes declared = piece_declared_names(piece);
    EACH (Lexeme, name, declared)
      if (!table_get(&copy->new_names, name->text))
        table_set(&names->taken, name->text, (void *)tokens_of(copy, piece));
  }
}

Draft merge_drafts(const Judgement *judgements, size_t count) {
  Copy *copies = NEW_ARRAY(Copy, count);
  Names names = {0};
  Strings owners = {0};
  for (size_t i = 0; i < count; i++) {
    copies[i] = read_copy(&judgements[i]);
    EACH (Row, row, judgements[i].rows)
      if (!strings_contain(owners, row->owner))
        PUSH(owners, row->owner);
    EACH (Piece, piece, copies[i].pieces)
      for (size_t at = piece->first; at < piece->end; at++)
        table_set(&names.words, name_at(piece, at), &names);
  }
  EACH (const char, owner, owners)
    choose_for(owner, copies, count);
  Buffer out = {0};
  for (size_t i = 0; i < count; i++) {
    keep_spare_helpers(&copies[i]);
    write_copy(&copies[i], &names, &out);
  }
  return (Draft){buffer_text(&out), out.length};
}
