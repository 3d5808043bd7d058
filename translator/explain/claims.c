#include "explain/claims.h"

#include <string.h>

#include "lower/names.h"
#include "lower/walk.h"

static bool has_expr(const Mark *mark) {
  return mark->expr;
}

static bool is_claim(const Mark *mark) {
  return mark->failure && !mark->obligation;
}

static bool is_clause(const Mark *mark) {
  return mark->is_clause;
}

// What can go wrong inside an expression, and the sort of expression to point at.
static const struct {
  DiagKind kind;
  ExprKind at;
  const char *message;
} undefined_cases[] = {
    [SAID_INDEX] = {DIAG_INDEX, EXPR_INDEX, "this index may be out of range"},
    [SAID_SLICE] = {DIAG_INDEX, EXPR_SLICE, "this slice may be out of range"},
    [SAID_KEY] = {DIAG_KEY, EXPR_INDEX, "this key may not be in the map"},
    [SAID_DIVISION] = {DIAG_DIVISION, EXPR_BINARY, "this may divide by zero"},
    [SAID_LENGTH] = {DIAG_LENGTH, EXPR_NUMBER, "this length may be negative"},
};

// The mark that Dafny names, at the greatest depth, as the part that it could not prove. NULL if none.
static const Mark *find_related(DafnyFileList files, const DafnyMessage *message,
                                bool (*has)(const Mark *mark)) {
  const Mark *deepest = NULL;
  EACH (DafnyMessage, related, message->related) {
    const Mark *found = find_related(files, related, has);
    found = found ? found : place_find(place_of(files, related), has);
    deepest = found ? found : deepest;
  }
  return deepest;
}

static void explain_recursion(Diagnostics *diagnostics, Span span) {
  Diagnostic *error = diag_error(diagnostics, DIAG_ENDING, span, "this recursion may not end");
  diag_note(error, NOWHERE,
            "some argument must get smaller in every call; say which with `decreases` in the header");
}

static void explain_gap(Diagnostics *diagnostics, const Expr *gap) {
  bool lacks_else = gap->op == OP_NOT;
  Diagnostic *error = diag_error(diagnostics, DIAG_UNFIXED, gap->span, "nothing fixes `%s` %s", gap->name,
                                 lacks_else ? "when this condition is false" : "in this branch");
  diag_note(error, NOWHERE, "%s",
            lacks_else
                ? "an `if` without an `else` allows any value otherwise; add an `else` with an equation"
                : "it could be anything there; add an equation for it");
}

static void note_library_clause(Diagnostic *error, const DafnyFile *library, size_t offset) {
  static const char keyword[] = "requires ";
  if (offset >= library->out.text.length)
    return;
  const char *line = library->out.text.data + offset;
  while (line[-1] != '\n') // the first line is a comment
    line--;
  const char *clause = strstr(text_slice(line, strcspn(line, "\n")), keyword);
  if (clause)
    diag_note(error, NOWHERE, "it requires `%s`", text_replace(clause + strlen(keyword), " == ", " = "));
}

static void explain_precondition(DafnyFileList files, const DafnyMessage *message, Place place,
                                 Diagnostics *diagnostics) {
  const Mark *clause = find_related(files, message, is_clause);
  Expr *call = place_find(place, has_expr)->expr;
  if (call->kind == EXPR_UNFIXED) {
    explain_gap(diagnostics, call);
    return;
  }
  if (find_related(files, message, is_claim)) { // the one precondition that the lowering adds
    explain_recursion(diagnostics, place.span);
    return;
  }
  const char *name = call->kind == EXPR_CALL ? call->operands.items[0]->name : call->name;
  Diagnostic *error = diag_error(diagnostics, DIAG_REQUIRES, place.span,
                                 "this call may not meet what `%s` requires", name ? name : "it");
  if (clause)
    diag_note(error, clause->span, "this is the requirement");
  EACH (DafnyMessage, related, message->related) {
    EACH (DafnyFile, file, files) {
      if (clause || !related->file || !text_equal(file->path, related->file))
        continue;
      if (file->ambient)
        diag_note(error, place_of(files, related).span, "this is the requirement");
      else if (text_equal(file->name, "library.dfy"))
        note_library_clause(error, file, related->start);
    }
  }
}

static void explain_claim(DafnyFileList files, const DafnyMessage *message, Place place,
                          Diagnostics *diagnostics) {
  const Mark *claim = place_find(place, is_claim), *around = place_find(place, is_clause);
  const Mark *clause = find_related(files, message, is_clause);
  Span span = around ? around->span : claim->span, other = claim->note_span;
  if (clause && claim->blames_clause)
    span = clause->span;
  else if (clause && !other.source)
    other = clause->span;
  // An undefined part is reason enough for its line to fail.
  EACH (Diagnostic, earlier, diagnostics->list)
    if (claim->blames_clause && earlier->severity == SEVERITY_ERROR && earlier->span.source == span.source &&
        span.start <= earlier->span.start && earlier->span.end <= span.end)
      return;
  bool is_vague = claim->blames_clause && !clause;
  Diagnostic *error = diag_error(diagnostics, is_vague ? DIAG_LINES : claim->kind, span, "%s",
                                 is_vague ? "the constraints of this func may not all hold" : claim->failure);
  if (claim->note && other.source)
    diag_note(error, other, "%s", claim->note);
  if (claim->hint)
    diag_note(error, NOWHERE, "%s", claim->hint);
}

static Span span_of_kind(Place place, ExprKind kind) {
  EACH (const Mark, mark, place.marks)
    if (mark->expr && (mark->expr->kind == kind || kind == EXPR_NUMBER))
      return mark->span;
  return place.span;
}

static void explain_subset(Diagnostics *diagnostics, Place place, const char *type) {
  Diagnostic *error =
      diag_error(diagnostics, DIAG_FIT, place.span, "this value may not fit the type `%s`", type);
  EACH (const Mark, mark, place.marks)
    if (mark->untyped && strstr(mark->untyped->inferred->text, type))
      diag_note(error, mark->untyped->span,
                "`%s` was inferred to be %s; if that is too narrow, write its type here", mark->untyped->name,
                names_restore(mark->untyped->inferred->text));
}

static void explain_termination(Diagnostics *diagnostics, Place place) {
  const Decl *decl = place.owner ? place.owner->decl : NULL;
  if (!decl || place_find(place, has_expr))
    explain_recursion(diagnostics, place.span);
  else
    diag_note(diag_error(diagnostics, DIAG_ENDING, place.span, "the proofs of `%s` go round in a circle",
                         decl->name),
              NOWHERE, "its solution cannot use `%s'value`, or anything else that rests on that solution",
              decl->name);
}

static bool explain_undefined(const DafnyMessage *message, Place place, Diagnostics *diagnostics) {
  Said said = what_is_said(message);
  const char *text = in_source_terms(message), *subject = subject_said(message, text, false);
  if (said < sizeof undefined_cases / sizeof *undefined_cases && undefined_cases[said].message)
    diag_error(diagnostics, undefined_cases[said].kind, span_of_kind(place, undefined_cases[said].at), "%s",
               undefined_cases[said].message);
  else if (said == SAID_TERMINATION)
    explain_termination(diagnostics, place);
  else if (said == SAID_FIELD)
    diag_error(diagnostics, DIAG_FIELD, place.span,
               "this may have no field `%s`: only a value made by %s has one", subject,
               text_replace(subject_said(message, text, true), "'", "`"));
  else if (said == SAID_LITERAL_CASES)
    diag_error(diagnostics, DIAG_CASE, place.span, "this `match` has no case for some values: add `case _`");
  else if (said == SAID_CASE)
    diag_error(diagnostics, DIAG_CASE, place.span, "this `match` has no case for `%s`", subject);
  else if (said == SAID_NEWTYPE)
    diag_error(diagnostics, DIAG_FIT, place.span, "this value may not fit the type `%s`", subject);
  else if (said == SAID_SUBSET)
    explain_subset(diagnostics, place, subject);
  else
    return false;
  return true;
}

bool explain_failure(DafnyFileList files, const DafnyMessage *message, Diagnostics *diagnostics) {
  Place place = place_of(files, message);
  if (place.is_ambient) {
    Diagnostic *error = diag_error(diagnostics, DIAG_OTHER, place.span, "%s", in_dafny_terms(message));
    EACH (DafnyMessage, related, message->related)
      diag_note(error, place_of(files, related).span, "%s", dafny_says(related));
  } else if (!place.span.source || is_time_out(message)) {
    return false;
  } else if (is_assertion(message)) {
    if (!place_find(place, is_claim))
      return false;
    explain_claim(files, message, place, diagnostics);
  } else if (what_is_said(message) == SAID_PRECONDITION) {
    if (!place_find(place, has_expr))
      return false;
    explain_precondition(files, message, place, diagnostics);
  } else if (!explain_undefined(message, place, diagnostics)) {
    if (place.marks.items[0] == place.owner && place.owner->decl && place.owner->decl->body)
      return false;
    diag_error(diagnostics, what_is_said(message) == SAID_OVERFLOW ? DIAG_FIT : DIAG_OTHER, place.span, "%s",
               in_source_terms(message));
  }
  return true;
}

void explain_vaguely(DafnyFileList files, const DafnyMessage *message, Diagnostics *diagnostics) {
  Place place = place_of(files, message);
  const Mark *owner = place.owner;
  const char *subject = !owner ? "the program" : owner->obligation ? owner->obligation : owner->decl->name;
  Span span = owner ? owner->span : NOWHERE;
  if (is_time_out(message)) {
    report_time_out(message, span, subject, "simpler claims", diagnostics);
  } else if (owner && owner->failure) {
    diag_error(diagnostics, owner->kind, span, "%s", owner->failure);
  } else {
    Diagnostic *error = diag_error(diagnostics, DIAG_OTHER, span,
                                   "djinnc's own proof of `%s` does not go through here", subject);
    diag_note(error, NOWHERE, "Dafny says, at line %zu of %s: %s", message->line,
              message->file ? strrchr(message->file, '/') + 1 : "its input", dafny_says(message));
  }
}
