#include "specification/contests.h"

#include <string.h>

// Such a type is `(A, B) -> C`, with any of Dafny's three arrows.
static bool is_function(const Inferred *type) {
  const char *at = type->base;
  for (size_t depth = 0; *at == '(' || depth; at++)
    depth += (size_t)((*at == '(') - (*at == ')'));
  return at != type->base && *at == ' ';
}

// The last declaration that starts at or before `span`.
static const Decl *decl_around(const Program *program, Span span) {
  const Decl *found = NULL;
  EACH (Decl, decl, program->decls)
    if (decl->span.source == span.source && decl->span.start <= span.start &&
        (!found || found->span.start < decl->span.start))
      found = decl;
  return found;
}

// A call in a declaration with an error is tried once as a call of the variable. It goes back if the error is
// then at the call itself.
static bool revise_after_error(const Program *program, Contest *contest, Span error) {
  bool is_at_call = error.source == contest->name.source && error.start == contest->name.start;
  bool is_to_try = !contest->was_tried && decl_around(program, error) == contest->decl;
  bool is_to_undo = contest->holds_function && !contest->is_settled && is_at_call;
  if (!contest->is_call || !(is_to_try || is_to_undo))
    return false;
  contest->holds_function = is_to_try;
  contest->was_tried = true;
  return true;
}

static bool revise(const Program *program, Contest *contest, SpanList errors) {
  EACH (const Span, error, errors)
    if (revise_after_error(program, contest, *error))
      return true;
  const Inferred *type = contest->var ? contest->var->inferred : NULL;
  if (errors.count || contest->holds_function || !type || !is_function(type))
    return false;
  contest->holds_function = contest->was_tried = contest->is_settled = true;
  return true;
}

bool contests_revise(const Program *program, SpanList errors) {
  bool any = false;
  EACH (Contest, contest, program->contests) {
    any |= revise(program, contest, errors);
    contest->var = NULL;
  }
  return any;
}
