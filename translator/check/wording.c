// Pieces of the messages that several of the checker's rules give.
#include "check/context.h"

const char *phrase_count(size_t count, const char *noun) {
  if (count == 0)
    return text_format("no %ss", noun);
  return text_format("%zu %s%s", count, noun, count == 1 ? "" : "s");
}

Diagnostic *report_unknown_name(Context *context, Span span, const char *name, Wanted wanted) {
  static const char *const nouns[] = {
      [WANT_VALUE] = "name", [WANT_FUNCTION] = "function",       [WANT_ACTION] = "proc",
      [WANT_TYPE] = "type",  [WANT_CONSTRUCTOR] = "constructor",
  };
  return diag_error(context->diagnostics, DIAG_RULE, span, "unknown %s `%s`%s", nouns[wanted], name,
                    context->adviser ? context->adviser->remedy(context, name, wanted) : "");
}

const char *suggestion_for(const Context *context, const char *name) {
  return context->adviser ? context->adviser->suggestion(context, name) : "";
}
