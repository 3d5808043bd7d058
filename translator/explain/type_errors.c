#include "explain/type_errors.h"

#include <string.h>

static bool has_type_error(const Mark *mark) {
  return mark->type_error;
}

static bool is_chained_equation(const Mark *mark) {
  return mark->expr && mark->expr->kind == EXPR_CHAIN && mark->expr->chain[0] == OP_EQUAL;
}

// Dafny's words, and ours. `*` stands for any text, which goes where `*` does in ours; `~` drops it.
// `@` is a `*` for the type of the value at fault.
static const char *const type_messages[][2] = {
    {"* (covariant type parameter *)", "*~"},
    {"* (contravariant type parameter *)", "*~"},
    {"* (non-variant type parameter *)", "*~"},
    {"RHS (of type *) not assignable to LHS (of type *)", "this has type @, but * is needed here"},
    {"condition is expected to be of type bool, but is *", "this must be true or false, but it has type *"},
    {"incorrect argument type *parameter '*' (expected *, found *)",
     "~the argument `*` must have type *, but this has type @"},
    {"type of * argument to * (*) must agree with the result type (*)",
     "the * side of `*` has type *, but * is needed here"},
    {"* is not initialized as a constant literal", "this pattern would test for the const `*`, which is no "
                                                   "plain literal: compare with `=`, or use another name"},
    {"the type of this * is underspecified",
     "the type of this * cannot be inferred; give it one, as in `xs: seq<int> := []`"},
};

// A hint for a value whose type starts so, where another type is needed.
static const char *const wrapper_hints[][2] = {
    {"Option<", "an Option may be None: test it with `.Some?` or `match`, and take its `.value`"},
    {"Io<", "this may be an error: test it with `.ok()` or `match`, and take its `.value`"},
};

// A hint for a message that is about both of these types.
static const char *const conversion_hints[][3] = {
    {"string", " IoError", "`describe(error)` turns an error into a string"},
    {"string", " int", "`show(n)` turns a number into a string, and `parse_int(s)` reads one"},
    {"string", " nat", "`show(n)` turns a number into a string, and `parse_int(s)` reads one"},
    {"string", "byte", "`utf8(s)` turns a string into bytes, and `text(data)` turns bytes into a string"},
    {"string", " char", "'a' is a character and \"a\" a string; `[c]` turns the one into the other"},
    {"byte", " int", "convert with `b as int` or `n as byte`"},
};

static bool match_words(const char *pattern, const char *text, Strings *parts) {
  if (*pattern != '*')
    return *pattern == *text && (!*pattern || match_words(pattern + 1, text + 1, parts));
  size_t count = parts->count;
  for (size_t length = 0; length <= strlen(text); length++) {
    parts->count = count;
    PUSH(*parts, text_slice(text, length));
    if (match_words(pattern + 1, text + length, parts))
      return true;
  }
  return false;
}

static const char *reworded(const char *text, const char **found) {
  enum { LONGEST = 400 }; // matching backtracks
  for (size_t i = 0; strlen(text) < LONGEST && i < sizeof type_messages / sizeof *type_messages; i++) {
    Strings parts = {0};
    if (!match_words(type_messages[i][0], text, &parts))
      continue;
    Buffer ours = {0};
    size_t used = 0;
    for (const char *c = type_messages[i][1]; *c; c++) {
      if (*c == '@')
        *found = parts.items[used];
      if (*c == '*' || *c == '@')
        buffer_add(&ours, parts.items[used]);
      else if (*c != '~')
        buffer_add_bytes(&ours, c, 1);
      used += strchr("*@~", *c) != NULL;
    }
    text = buffer_text(&ours);
  }
  return text;
}

static const char *hint_for(const DafnyMessage *message, const char *found) {
  const char *types = in_source_spelling(text_format(" %s", text_join(message->arguments, " ")));
  for (size_t i = 0; i < sizeof wrapper_hints / sizeof *wrapper_hints; i++)
    if (text_starts_with(found, wrapper_hints[i][0]))
      return wrapper_hints[i][1];
  for (size_t i = 0; i < sizeof conversion_hints / sizeof *conversion_hints; i++)
    if (strstr(types, conversion_hints[i][0]) && strstr(types, conversion_hints[i][1]))
      return conversion_hints[i][2];
  return NULL;
}

Diagnostic *explain_type_error(DafnyFileList files, const DafnyMessage *message, Diagnostics *diagnostics) {
  Place place = place_of(files, message);
  const Mark *known = place_find(place, has_type_error);
  // An error inside the user's own expression is not the one foreseen. A loop's step is not the user's.
  if (known && place.marks.items[0]->expr && !text_starts_with(span_text(place.span), "ordered"))
    known = NULL;
  const char *said = place.is_ambient ? in_dafny_terms(message) : in_source_terms(message), *found = "";
  const char *text = place.is_ambient ? said : known ? known->type_error : reworded(said, &found);
  Diagnostic *error = diag_error(diagnostics, DIAG_TYPE, place.span, "%s", text);
  const Mark *chain = place_find(place, is_chained_equation);
  if (chain)
    diag_note(error, NOWHERE,
              "comparisons chain, so `r = a < b` means `r = a && a < b`; write `r = (a < b)` for the other");
  else if (!known && hint_for(message, found))
    diag_note(error, NOWHERE, "%s", hint_for(message, found));
  return error;
}
