#include "verdict/hints.h"

#include "gate/rules.h"
#include "lower/names.h"

// Forgets earlier hints. Gives each func and rel by "reorder NAME", and each part by "hide NAME NUMBER".
static Table clear_subjects(const Specification *spec) {
  Table subjects = {0};
  EACH (Decl, decl, spec->program->decls) {
    decl->is_reordered = false;
    if (decl->kind == DECL_FUNC || decl->kind == DECL_REL)
      table_set(&subjects, text_format("reorder %s", name_of_decl(spec->program, decl->name)), decl);
  }
  EACH (Machine, machine, spec->machines) {
    const char *name = name_of_decl(spec->program, machine->proc->name);
    EACH (Part, part, machine->parts) {
      part->proof_scope = "";
      table_set(&subjects, text_format("hide %s %zu", name, part->number), part);
    }
  }
  return subjects;
}

// Words with a `.` or a `,` between each two. Gives the position after them, or 0 if there are none.
static size_t read_hidden(Lexemes lexemes, size_t at, Part *part) {
  Buffer names = {0};
  for (; lexeme_is_word(lexemes, at); at += 2) {
    buffer_add(&names, lexeme_text(lexemes, at));
    if (!lexeme_is_among(lexemes, at + 1, " . , ")) {
      part->proof_scope = text_format("hide %s;\n", names.data);
      return at + 1;
    }
    buffer_add(&names, lexeme_is(lexemes, at + 1, ".") ? "." : ", ");
  }
  return 0;
}

// Gives the position of the hint's `;`, or 0 if it is no hint.
static size_t apply(Lexemes lexemes, size_t at, const Table *subjects) {
  const char *head = text_format("%s %s", lexeme_text(lexemes, at), lexeme_text(lexemes, at + 1));
  Decl *func = table_get(subjects, head);
  Part *part = table_get(subjects, text_format("%s %s", head, lexeme_text(lexemes, at + 2)));
  if (func)
    func->is_reordered = true;
  size_t end = func                                      ? at + 2
               : part && lexeme_is(lexemes, at + 3, ":") ? read_hidden(lexemes, at + 4, part)
                                                         : 0;
  return lexeme_is(lexemes, end, ";") ? end : 0;
}

bool hints_apply(const Specification *spec, const Source *hints, Diagnostics *diagnostics) {
  Table subjects = clear_subjects(spec);
  Lexemes lexemes = scan_dafny(hints);
  Piece whole = {.kind = PIECE_OTHER, .lexemes = lexemes, .end = lexemes.count, .is_generated = true};
  if (!lexemes_are_well_formed(lexemes, diagnostics) ||
      !rules_allow_tokens(&whole, 0, whole.end, diagnostics))
    return false;
  for (size_t at = 0, end; at < lexemes.count; at = end + 1) {
    if (!(end = apply(lexemes, at, &subjects))) {
      diag_error(diagnostics, DIAG_GATE, lexemes.items[at]->span,
                 "expected a hint: `reorder FUNC;` or `hide PROC PART: NAME, ...;`");
      return false;
    }
  }
  return true;
}
