#include "explain/name_advice.h"

#include <ctype.h>
#include <string.h>

#include "check/context.h"
#include "check/effects.h"
#include "lower/walk.h"

// ---- Habits from other languages

typedef struct {
  const char *names; // each with a space on both sides
  const char *advice;
} Habit;

static const Habit value_habits[] = {
    {" True ", "write `true`"},
    {" False ", "write `false`"},
    {" null NULL ", "there is no null; an `Option` is `None` or `Some(x)`"},
    {0},
};

static const Habit call_habits[] = {
    {" len length size count strlen ", "the size of `x` is written `|x|`"},
    {" str string to_string tostring itoa repr format ", "`show(n)` turns an integer into a string"},
    {" int atoi parse to_int ", "use `parse_int(s)` for a string, or `x as int`"},
    {" ord ", "write `c as int`"},
    {" chr ", "write `n as char`"},
    {" range ", "a range is written `0..n`, as in `for i in 0..n`"},
    {" append push concat ", "write `xs + [x]`"},
    {" contains ", "write `x in xs`, or `index_of(s, part).Some?`"},
    {" input readline gets scanf ", "use `do line := read_line()`"},
    {" printf puts ", "use `do print(s)` or `do println(s)`"},
    {" strip ", "use `trim(s)`"},
    {" sort ", "use `sorted(xs)`"},
    {" all any ", "use `forall` or `exists`"},
    {0},
};

static const Habit type_habits[] = {
    {" str text ", "use `string`"},
    {" list List vector Vec Array array array2 ", "use `seq<T>`"},
    {" dict Dict HashMap ", "use `map<K, V>`"},
    {" float double ", "use `real`"},
    {" integer Integer long ", "use `int`"},
    {" boolean Boolean ", "use `bool`"},
    {" tuple Tuple ", "a tuple's type is written `(A, B)`"},
    {" Optional Maybe ", "use `Option<T>`"},
    {" void None unit ", "a proc with no result has no `->`"},
    {" object ORDINAL ", "it is not supported; use a datatype"},
    {0},
};

static const char *find_advice(const Habit *habits, const char *name) {
  for (const Habit *habit = habits; habit->names; habit++)
    if (word_is_among(name, habit->names))
      return habit->advice;
  return NULL;
}

// ---- Typos

static bool same_letter(char a, char b) {
  return tolower((unsigned char)a) == tolower((unsigned char)b);
}

// Whether at most `typos` insertions, omissions, changes and swaps turn `a` into `b`, case aside.
static bool is_within(const char *a, const char *b, int typos) {
  while (*a && same_letter(*a, *b)) {
    a++;
    b++;
  }
  if (!*a || !*b)
    return strlen(a) + strlen(b) <= (size_t)typos;
  if (typos == 0)
    return false;
  bool is_swap = same_letter(a[0], b[1]) && same_letter(a[1], b[0]);
  return is_within(a + 1, b + 1, typos - 1) || is_within(a + 1, b, typos - 1) ||
         is_within(a, b + 1, typos - 1) || (is_swap && is_within(a + 2, b + 2, typos - 1));
}

typedef struct {
  const char *name;
  int typos; // what a better candidate may be off by
  const char *best;
} Search;

// Each search reads every name, so a vast program gets only its first suggestions.
static bool may_search(const Context *context) {
  enum { MAX_NAMES_SEARCHED = 10 * 1000 * 1000 };
  *context->names_searched += context->names->all.count + context->local_list.count + context->uses.count;
  return *context->names_searched <= MAX_NAMES_SEARCHED;
}

static void consider(Search *search, const char *candidate) {
  if (text_equal(candidate, search->name))
    return;
  // Any one letter is a typo for any other.
  bool are_letters = !search->name[1] && !candidate[1];
  for (int typos = 0; typos <= search->typos && !(are_letters && typos > 0); typos++)
    if (is_within(search->name, candidate, typos)) {
      search->best = candidate;
      search->typos = typos - 1;
    }
}

static void consider_entries(Search *search, const Context *context, EntryTest *test) {
  EACH (Entry, entry, context->names->all)
    if (test(entry))
      consider(search, entry->symbol.name);
}

static void consider_variables(Search *search, const Context *context) {
  for (const Binding *binding = context->scope; binding; binding = binding->outer)
    consider(search, binding->var->name);
  EACH (Var, local, context->local_list)
    consider(search, local->name);
}

static bool is_program_value(const Entry *entry) {
  return entry_is_decl(entry, DECL_CONST) || entry_is_decl(entry, DECL_GLOBAL);
}

// A variable, const or global in scope whose name is at most one typo away, or NULL.
static const char *find_lookalike(const Context *context, const char *name) {
  if (!may_search(context))
    return NULL;
  Search search = {.name = name, .typos = 1};
  consider_variables(&search, context);
  consider_entries(&search, context, is_program_value);
  return search.best;
}

static bool differs_by_plural(const char *a, const char *b) {
  return text_equal(text_format("%ss", a), b) || text_equal(a, text_format("%ss", b));
}

// Short names are all close to each other, and neither `item in items` nor `part2 = ...` is a slip.
static bool is_slip(const char *name, const char *lookalike, bool is_given_a_value) {
  enum { MIN_LENGTH = 4 };
  if (strlen(name) < MIN_LENGTH && strlen(lookalike) < MIN_LENGTH)
    return false;
  bool is_numbered = strpbrk(name, "0123456789'") || strpbrk(lookalike, "0123456789'");
  return !(is_given_a_value && (is_numbered || differs_by_plural(name, lookalike)));
}

static const char *find_nearest(const Context *context, const char *name, Wanted wanted) {
  static const char *const builtin_types[] = {"int",    "nat", "bool", "char", "real",
                                              "string", "seq", "set",  "map",  "multiset"};
  enum { LONG_NAME = 6 };
  Search search = {.name = name, .typos = strlen(name) >= LONG_NAME ? 2 : 1};
  switch (wanted) {
  case WANT_VALUE:
    consider_variables(&search, context);
    EACH (Use, use, context->uses)
      if (use->in_constraint && use->position.role == ROLE_DEFINED && !name_is_capitalised(use->name->name))
        consider(&search, use->name->name);
    consider_entries(&search, context, entry_is_value);
    break;
  case WANT_FUNCTION:
    consider_entries(&search, context, entry_is_callable);
    consider_entries(&search, context, entry_is_constructor);
    break;
  case WANT_ACTION:
    consider_entries(&search, context, entry_is_action);
    break;
  case WANT_TYPE:
    for (size_t i = 0; i < sizeof builtin_types / sizeof *builtin_types; i++)
      consider(&search, builtin_types[i]);
    consider_entries(&search, context, entry_is_type);
    break;
  case WANT_CONSTRUCTOR:
    consider_entries(&search, context, entry_is_constructor);
    break;
  }
  return search.best;
}

// ---- The message

static const char *find_remedy(const Context *context, const char *name, Wanted wanted) {
  static const Habit *const habits[] = {
      [WANT_VALUE] = value_habits, [WANT_FUNCTION] = call_habits,     [WANT_ACTION] = call_habits,
      [WANT_TYPE] = type_habits,   [WANT_CONSTRUCTOR] = value_habits,
  };
  const char *advice = find_advice(habits[wanted], name);
  if (advice)
    return text_format(": %s", advice);
  const Entry *type = names_find(context->names, name, entry_is_type);
  if (type && type->constructors.count > 0)
    return text_format(": it is a type, whose values are made by constructors such as `%s`",
                       type->constructors.items[0]->symbol.name);
  if (type)
    return text_format(": it is a type; a conversion is written `x as %s`", name);
  const char *nearest = may_search(context) ? find_nearest(context, name, wanted) : NULL;
  if (nearest)
    return text_format("; did you mean `%s`?", nearest);
  if (wanted == WANT_TYPE && name_is_capitalised(name) && !name[1] && context->decl->name)
    return text_format(": a type parameter is declared after the name, as in `%s<%s>`", context->decl->name,
                       name);
  return "";
}

static const char *suggestion(const Context *context, const char *name) {
  const char *lookalike = find_lookalike(context, name);
  return lookalike ? text_format("; did you mean `%s`?", lookalike) : "";
}

static const char *advice_on_foreign(const Context *context, const Type *written) {
  const Type *type = type_behind_synonyms(context, written);
  const Entry *entry =
      type->kind == TYPE_NAMED ? names_find(context->names, type->name, entry_is_type) : NULL;
  if (type->kind == TYPE_ARROW)
    return ": callbacks are not supported";
  if (type->kind == TYPE_TUPLE || (entry && entry_is_decl(entry, DECL_DATATYPE)))
    return ": structs by value are not supported";
  if (text_equal(type->name, "int") || text_equal(type->name, "nat"))
    return ": give its width, such as `i32` or `u64`";
  if (text_equal(type->name, "string"))
    return ": use `cstring`";
  if (text_equal(type->name, "real"))
    return ": use `f32` or `f64`";
  return ": use `i8` to `i64`, `u8` to `u64`, `bool`, `f32`, `f64`, `bytes`, `cstring` or `Pointer`";
}

// ---- Notes

static void note_unknown_value(const Context *context, Diagnostic *error, const Use *use,
                               bool is_in_body_too) {
  const char *name = use->name->name;
  const Var *ended = NULL;
  EACH (Var, var, context->ended)
    if (text_equal(var->name, name) && (!ended || var->span.start < use->name->span.start))
      ended = var;
  if (is_in_body_too)
    diag_note(error, NOWHERE, "the body has a `%s`, but the header sees only parameters and the result",
              name);
  else if (ended)
    diag_note(error, ended->span, "this `%s` ends with its block", name);
  else if (use->place && name_is_capitalised(name))
    diag_note(error, NOWHERE, "a name that stands for some value starts with a small letter");
  else if (use->place && !text_equal(name, "null"))
    diag_note(error, NOWHERE, "give it a value with `do %s := ...`, or a constraint such as `%s = ...`", name,
              name);
}

static void note_step_in_func(const Context *context, Diagnostic *error, const Stmt *line) {
  if (line->kind == STMT_RETURN && context->decl->result)
    diag_note(error, NOWHERE, "state what the result is: `%s = ...`", context->decl->result->name);
  else if (line->kind == STMT_ASSIGN)
    diag_note(error, NOWHERE, "to name a value, write an equation: `x = ...`");
  else if (line->kind == STMT_WHILE || line->kind == STMT_ORDERED_FOR)
    diag_note(error, NOWHERE, "use a plain `for` to state something of each item, or recursion");
}

static void note_wrong_arguments(Diagnostic *error, const Symbol *callee, size_t wanted, size_t given) {
  if (callee->effect && given > 1 && wanted == 1 && text_equal(callee->effect->parameters[0].type, "string"))
    diag_note(error, NOWHERE, "join strings with `+`; `show(n)` turns a number into one");
  if (callee->decl && wanted < callee->decl->parameters.count)
    diag_note(error, NOWHERE, "an `out` parameter takes no argument: its value comes back after the result");
}

static void note_unfit_range(const Context *context, Diagnostic *error, const Expr *test,
                             const Entry *entry) {
  const Expr *name = test->operands.items[1];
  if (entry && entry_is_function(entry))
    diag_note(error, NOWHERE, "write `exists`, or a func of your own that calls `%s`", name->name);
  else if (name->kind == EXPR_NAME && names_find(context->names, name->name, entry_is_callable) && !entry)
    diag_note(error, NOWHERE, "here `%s` is a variable that holds a function; rename it", name->name);
  else if (test->kind == EXPR_IN_RANGE)
    diag_note(error, NOWHERE, "for numbers, write `0 <= i < n`");
}

// ---- What Dafny would refuse, but later and in other words

static bool repeats_own_parameters(const Context *context, const Expr *call) {
  VarList parameters = context->decl->parameters;
  if (call->operands.count != parameters.count + 1)
    return false;
  for (size_t i = 0; i < parameters.count; i++)
    if (call->operands.items[i + 1]->var != parameters.items[i])
      return false;
  return true;
}

static void refuse_endless_call(Context *context, const Expr *call, const Entry *callee) {
  if (callee == context->entry && context->place && repeats_own_parameters(context, call))
    diag_error(
        context->diagnostics, DIAG_RULE, call->span,
        "this recursion is not well founded and may not end: `%s` is given its own arguments unchanged",
        callee->symbol.name);
}

// ---- Warnings

static void warn_of_slips(Context *context, UseList uses) {
  const Use *first = uses.items[0];
  const char *name = uses.items[0]->name->name;
  context->scope = first->scope;
  const char *lookalike = find_lookalike(context, name);
  const char *guess = lookalike ? text_format("; did you mean `%s`?", lookalike) : "";
  if (uses.count > 1) {
    bool is_meant = uses.count > 2 && uses_define(uses); // nobody makes one slip three times
    if (lookalike && !is_meant && is_slip(name, lookalike, uses_define(uses)))
      diag_warning(context->diagnostics, DIAG_SLIP, first->name->span,
                   "`%s` is declared nowhere, so it stands for some value%s", name, guess);
    return;
  }
  Diagnostic *warning = diag_warning(
      context->diagnostics, DIAG_SLIP, first->name->span,
      "`%s` is declared nowhere and used only once, so it stands for any value that fits%s", name, guess);
  const Entry *namesake = find_namesake(context, name);
  if (namesake && entry_is_callable(namesake))
    diag_note(warning, NOWHERE, "`%s` is also %s: a call is written `%s(...)`", name, entry_noun(namesake),
              name);
}

// Two loops that each give the name an equation are rarely meant to share one value.
static void warn_of_shared_loops(Context *context, UseList uses, const Place *home) {
  const Place *first_loop = NULL;
  EACH (Use, use, uses)
    if (!enclosing_place(STMT_FOR, use->place, home))
      return;
  EACH (Use, use, uses) {
    const Place *loop = enclosing_place(STMT_FOR, use->place, home);
    if (use->position.role != ROLE_DEFINED || loop == first_loop)
      continue;
    if (first_loop) {
      diag_warning(context->diagnostics, DIAG_SLIP, use->name->span,
                   "`%s` is also used in an earlier `for`, so it is one value for all items of both; "
                   "rename it here if it should vary",
                   uses.items[0]->name->name);
      return;
    }
    first_loop = loop;
  }
}

static void warn_of_relational(Context *context, UseList uses, const Place *home) {
  warn_of_slips(context, uses);
  warn_of_shared_loops(context, uses, home);
}

// A local needs no declaration, so a misspelt target quietly makes a new one.
static void warn_of_misspelt_targets(Context *context) {
  EACH (Var, local, context->local_list) {
    if (table_get(&context->read_locals, local->name))
      continue;
    const char *lookalike = find_lookalike(context, local->name);
    if (lookalike && is_slip(local->name, lookalike, true) &&
        (table_get(&context->read_locals, lookalike) || !table_get(&context->locals, lookalike)))
      diag_warning(context->diagnostics, DIAG_SLIP, local->span,
                   "`%s` is assigned but never read; did you mean `%s`?", local->name, lookalike);
  }
}

// `x = x + 1` is what an assignment looks like elsewhere.
static void warn_of_increment(Stmt *line, void *checking) {
  const Context *context = checking;
  const Expr *claim = line->expr;
  if (line->kind != STMT_CONSTRAINT || claim->kind != EXPR_BINARY || claim->op != OP_EQUAL)
    return;
  const Expr *name = claim->operands.items[0];
  const Expr *sum = claim->operands.items[1];
  if (name->kind != EXPR_NAME || sum->kind != EXPR_BINARY || (sum->op != OP_ADD && sum->op != OP_SUBTRACT))
    return;
  const Expr *same = sum->operands.items[0];
  const Expr *step = sum->operands.items[1];
  if (same->kind != EXPR_NAME || !text_equal(same->name, name->name) || step->kind != EXPR_NUMBER ||
      step->name[0] == '0')
    return;
  Diagnostic *warning = diag_warning(context->diagnostics, DIAG_SLIP, claim->span,
                                     "this is never true: `=` is equality, not assignment");
  if (context->decl->kind == DECL_PROC)
    diag_note(warning, NOWHERE, "to assign, write `do %s := %s`", name->name, span_text(sum->span));
}

static void warn_of_body(Context *context) {
  walk_decl(context->decl, (Visitor){.stmt = warn_of_increment, .context = context});
  warn_of_misspelt_targets(context);
}

const NameAdviser name_adviser = {
    find_remedy,          suggestion,       advice_on_foreign,   note_unknown_value, note_step_in_func,
    note_wrong_arguments, note_unfit_range, refuse_endless_call, warn_of_relational, warn_of_body};
