// The names in patterns.
#include "check/context.h"

typedef struct {
  Context *context;
  VarKind kind;
  const Binding *outer;
  bool in_alternative;
} PatternWalk;

// Dafny picks a pattern's constructor by the subject's type, so any namesake that fits will do.
static Entry *find_fitting_constructor(const Context *context, const Pattern *pattern) {
  EntryList namesakes = names_matching(context->names, pattern->name);
  Entry *first = NULL;
  EACH (Entry, entry, namesakes) {
    if (!entry_is_constructor(entry))
      continue;
    if (entry->arity == pattern->arguments.count)
      return entry;
    if (!first)
      first = entry;
  }
  return first;
}

static void resolve_constructor(Context *context, Pattern *pattern) {
  Entry *constructor = find_fitting_constructor(context, pattern);
  if (!constructor) {
    report_unknown_name(context, pattern->span, pattern->name, WANT_CONSTRUCTOR);
    return;
  }
  pattern->symbol = &constructor->symbol;
  check_field_count(context, pattern->span, constructor, pattern->arguments.count);
}

// Turns a bare name that is a const or a constructor into PATTERN_CONSTRUCTOR. A capitalised one is never a
// variable, or a misspelt constructor would match everything.
static void classify_bare_name(Context *context, Pattern *pattern) {
  const char *name = pattern->var->name;
  Entry *entry = names_find(context->names, name, entry_is_term);
  // The prelude's consts are no literals, so no case could test for them.
  bool is_const = entry && entry_is_const(entry) && entry->symbol.origin != ORIGIN_PRELUDE &&
                  !variables_find(context, name).var;
  bool is_constructor = name_is_capitalised(name) || names_find(context->names, name, entry_is_constructor);
  if (pattern->var->type || (!is_const && !is_constructor))
    return;
  pattern->kind = PATTERN_CONSTRUCTOR;
  pattern->name = name;
  pattern->var = NULL;
  if (is_const) {
    pattern->symbol = &entry->symbol;
    context_refer_to(context, entry, pattern->span);
  }
}

static void resolve_pattern(PatternWalk walk, Pattern *pattern) {
  Context *context = walk.context;
  if (pattern->kind == PATTERN_VARIABLE)
    classify_bare_name(context, pattern);
  switch (pattern->kind) {
  case PATTERN_VARIABLE:
    if (walk.in_alternative && !text_equal(pattern->var->name, "_"))
      diag_error(context->diagnostics, DIAG_RULE, pattern->span,
                 "a pattern with `|` cannot bind `%s`; write `_`, or a case for each alternative",
                 pattern->var->name);
    pattern->var->kind = walk.kind;
    variables_declare(context, pattern->var, walk.in_alternative ? context->scope : walk.outer);
    break;
  case PATTERN_CONSTRUCTOR:
    if (!pattern->symbol)
      resolve_constructor(context, pattern);
    break;
  case PATTERN_ALTERNATIVES:
    walk.in_alternative = true;
    break;
  case PATTERN_TUPLE:
  case PATTERN_LITERAL:
    break;
  }
  EACH (Pattern, argument, pattern->arguments)
    resolve_pattern(walk, argument);
}

void resolve_case(Context *context, Pattern *pattern, VarKind kind) {
  resolve_pattern((PatternWalk){.context = context, .kind = kind, .outer = context->scope}, pattern);
}

void resolve_let_pattern(Context *context, Pattern *pattern, const Binding *outer) {
  if (pattern->kind == PATTERN_VARIABLE) {
    variables_declare(context, pattern->var, outer);
    return;
  }
  if (pattern->kind == PATTERN_CONSTRUCTOR)
    resolve_constructor(context, pattern);
  EACH (Pattern, argument, pattern->arguments)
    resolve_let_pattern(context, argument, outer);
}
