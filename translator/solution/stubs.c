#include "solution/stubs.h"

#include <string.h>

#include "solution/difference.h"
#include "support/pool.h"

static const char preamble[] =
    "// Write a body under each header below, and add any helpers. The headers are pinned: leave them as "
    "they are.\n"
    "// `djinnc status` shows what remains, and `djinnc verify --only NAME` checks one obligation.\n"
    "// The names that the headers use are defined in the folder that `djinnc translate` writes.\n";

// By what follows the owner's name, less any number.
static const char *const purposes[][2] = {
    {"", "The code."},
    {"_is_unambiguous", "An input has at most one output."},
    {"_ensures_", "This `ensures` follows from the lines."},
    {"_exists",
     "Every input has an output. For a func with code that is proved correct, leave this stub as it is."},
    {"_implementation_is_correct", "The code's output meets the lines."},
    {"_call_sites", "Each call meets its callee's `requires`."},
    {"_invariant", "What holds at each point, beyond what djinnc knows."},
    {"_rank", "A measure that falls with every step."},
    {"_step", "The code for the next step."},
    {"_starts", "The invariant holds at the start."},
    {"_step_is_correct", "The code's step is one that the specification allows."},
    {"_step_is_unambiguous", "The specification allows no other step."},
    {"_preserves", "Every step keeps the invariant, and lowers the rank if there is one."},
};

static const char *purpose_of(const Pinned *pinned) {
  const char *owner = pinned->owner ? pinned->owner->name : "";
  const char *suffix = pinned->obligation + (text_starts_with(pinned->obligation, owner) ? strlen(owner) : 0);
  suffix = text_slice(suffix, strcspn(suffix, "0123456789"));
  for (size_t i = 0; i < sizeof purposes / sizeof *purposes; i++)
    if (text_equal(suffix, purposes[i][0]))
      return purposes[i][1];
  return "The specification needs this.";
}

static Span tokens_span(const Piece *piece, size_t end) {
  Span span = piece->lexemes.items[piece->first]->span;
  span.end = piece->lexemes.items[end - 1]->span.end;
  return span;
}

static const char *header_text(const Pinned *pinned) {
  return span_text(tokens_span(pinned->header, pinned->header->end));
}

EditList refresh_headers(const Solution *solution, Diagnostics *diagnostics) {
  EditList edits = {0};
  EACH (Written, written, solution->written) {
    const Ruling *ruling = written->ruling;
    if (!ruling->has_old_header || ruling->standing == STANDING_REFUSED)
      continue;
    Span span = tokens_span(ruling->piece, written_header_end(ruling));
    const char *old = span_text(span), *text = header_text(ruling->pinned);
    // Someone may have written in the old header, so it stays as a comment.
    if (ruling->standing == STANDING_STALE || strstr(old, "//") || strstr(old, "/*"))
      text = text_format("// Was: %s\n%s", text_replace(old, "\n", "\n//      "), text);
    if (ruling->standing == STANDING_STALE)
      diag_warning(diagnostics, DIAG_OWED, NOWHERE, "`%s` has a new header, over the body that it had:\n%s",
                   ruling->pinned->obligation, header_difference(ruling));
    PUSH(edits, MAKE(Edit, span.start, span.end, text));
  }
  return edits;
}

Edit *append_stubs(const Solution *solution, PinnedList wanted) {
  size_t end = solution->file.source ? solution->file.source->length : 0;
  Buffer text = {0};
  buffer_add(&text, end ? "" : preamble);
  EACH (Pinned, pinned, wanted)
    buffer_printf(&text, "\n// %s\n%s\n{\n  // " STUB_WORD ": put %s in place of this line\n}\n",
                  purpose_of(pinned), header_text(pinned),
                  pinned->header->kind == PIECE_FUNCTION ? "an expression" : "a proof");
  return MAKE(Edit, end, end, buffer_text(&text));
}
