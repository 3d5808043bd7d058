#include "verdict/assembly.h"

#include "check/prelude.h"
#include "gate/circles.h"
#include "gate/spell.h"
#include "lower/names.h"
#include "specification/meaning.h"
#include "support/files.h"
#include "support/pool.h"
#include "verdict/hints.h"

const char *const candidate_file_names[] = {"facts.dfy", "obligations.dfy", "solution.dfy"};

// ---- What the gate is told

void pin_headers(const Out *generated, PinnedList *pinned) {
  EACH (Mark, mark, generated->marks) {
    if (!mark->header_end)
      continue;
    const char *header = text_slice(generated->text.data + mark->start, mark->header_end - mark->start);
    PUSH(*pinned, MAKE(Pinned, mark->obligation, mark->decl, mark->span, gate_read_header(header)));
  }
}

Reserved reserve_names_in(DafnyFileList files) {
  SourceList texts = {0};
  EACH (DafnyFile, file, files)
    if (!file->is_solution)
      PUSH(texts, file_source(file));
  return reserve_names(texts, prelude_source());
}

PieceList refuse_circles_in(DafnyFileList files, PieceList pieces, Diagnostics *diagnostics) {
  SourceList generated = {0}, ambient = {0};
  EACH (DafnyFile, file, files) {
    if (file->ambient)
      PUSH(ambient, file_source(file));
    else if (!file->is_solution)
      PUSH(generated, file_source(file));
  }
  return refuse_circles(pieces, generated, ambient, diagnostics);
}

// `f_call_sites` is owed only by a candidate that asks for it, by defining what its header speaks of.
static Strings call_sites_asked_for(const Program *program, PieceList defaults) {
  Table names = {0};
  Strings asked = {0};
  EACH (Piece, piece, defaults)
    table_set(&names, piece->name, piece);
  EACH (Decl, decl, program->decls)
    if ((decl->kind == DECL_FUNC || decl->kind == DECL_REL) &&
        table_get(&names, text_format("%s'calls_are_allowed", name_of_decl(program, decl->name))))
      PUSH(asked, name_of_obligation(program, decl, "_call_sites"));
  return asked;
}

// ---- What it lets through

// A stub says nothing, and is left out. The gate has reported whatever else is not admitted, or this does.
static RulingList admitted_of(RulingList rulings, Table *filled, Diagnostics *diagnostics) {
  RulingList admitted = {0};
  EACH (Ruling, ruling, rulings) {
    if (ruling->standing == STANDING_STALE)
      diag_error(diagnostics, DIAG_OWED, ruling->piece->span, "the header of `%s` is not the pinned one",
                 ruling->piece->name);
    if (ruling->standing == STANDING_ADMITTED)
      PUSH(admitted, ruling);
    if (ruling->standing != STANDING_STUB && ruling->pinned)
      table_set(filled, ruling->piece->name, ruling);
  }
  return admitted;
}

void add_gated_file(DafnyFileList *files, size_t text, RulingList admitted) {
  if (!admitted.count)
    return;
  bool is_solution = text == CANDIDATE_SOLUTION;
  Out *out =
      files_add(files, NULL, candidate_file_names[text],
                is_solution ? "Not trusted: what the gate let through of the solution. Edit the original."
                            : "Not trusted: what the gate let through of the defaults.");
  LAST(*files)->is_solution = is_solution;
  EACH (Ruling, ruling, admitted) {
    const Pinned *pinned = ruling->pinned;
    Span name = ruling->piece->span;
    Mark *whole =
        pinned ? BEGIN(out, .span = pinned->span, .obligation = pinned->obligation, .decl = pinned->owner)
               : BEGIN(out, .span = name, .obligation = path_name(name.source->path));
    StretchList stretches = spell_piece(ruling->piece, &out->text);
    for (size_t i = 0; i < stretches.count; i++) {
      size_t end = i + 1 < stretches.count ? stretches.items[i + 1]->offset : out->text.length;
      PUSH(out->marks,
           MAKE(Mark, .start = stretches.items[i]->offset, .end = end, .span = stretches.items[i]->span));
    }
    out_end(out, whole);
  }
}

// ---- The whole

// The trusted files are `files`, the library and the headers. Gives whether every obligation has a body that
// may go to Dafny, and nothing was refused.
static bool gate(const Specification *spec, DafnyFileList files, const Out *headers, const PieceList *pieces,
                 RulingList *admitted, Diagnostics *diagnostics) {
  meaning_add_library(spec, &files);
  DafnyFileList with_headers = LIST_COPY(files);
  PUSH(with_headers, MAKE(DafnyFile, .name = "headers", .out = *headers));
  Reserved reserved = reserve_names_in(with_headers);
  EACH (Decl, decl, spec->program->decls)
    EACH (TypeParameter, parameter, decl->type_parameters)
      table_set(&reserved.parameters, parameter->dafny_name, parameter);
  PinnedList pinned = {0};
  pin_headers(headers, &pinned);

  Table filled = {0};
  PieceList all = {0};
  bool is_refused = false;
  for (size_t i = 0; i < CANDIDATE_TEXTS; i++) {
    RulingList rulings = gate_judge(pieces[i], pinned, &reserved, diagnostics);
    admitted[i] = admitted_of(rulings, &filled, diagnostics);
    EACH (Ruling, ruling, rulings)
      is_refused |= ruling->standing == STANDING_REFUSED || ruling->standing == STANDING_STALE;
    EACH (Ruling, ruling, admitted[i])
      PUSH(all, (Piece *)ruling->piece);
  }
  EACH (Pinned, owed, pinned) {
    if (table_get(&filled, owed->header->name))
      continue;
    diag_error(diagnostics, DIAG_OWED, owed->span, "nothing is offered for `%s`", owed->obligation);
    is_refused = true;
  }
  return !is_refused && !refuse_circles_in(files, all, diagnostics).count;
}

DafnyFileList assemble(const Specification *spec, const Candidate *candidate, Diagnostics *diagnostics) {
  PieceList pieces[CANDIDATE_TEXTS] = {0};
  for (size_t i = 0; i < CANDIDATE_TEXTS; i++) {
    if (!divide_into_pieces(candidate->texts[i], &pieces[i], diagnostics))
      return (DafnyFileList){0};
    EACH (Piece, piece, pieces[i])
      piece->is_generated = i != CANDIDATE_SOLUTION;
  }
  if (!hints_apply(spec, candidate->hints, diagnostics))
    return (DafnyFileList){0};
  Strings call_sites = call_sites_asked_for(spec->program, pieces[CANDIDATE_OBLIGATIONS]);
  DafnyFileList files = meaning_files(spec, call_sites);
  RulingList admitted[CANDIDATE_TEXTS];
  if (!gate(spec, (DafnyFileList)LIST_COPY(files), meaning_headers(spec, call_sites), pieces, admitted,
            diagnostics))
    return (DafnyFileList){0};
  for (size_t i = 0; i < CANDIDATE_TEXTS; i++)
    add_gated_file(&files, i, admitted[i]);
  meaning_add_library(spec, &files);
  return files;
}
