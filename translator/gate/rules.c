#include "gate/rules.h"

#include <stdlib.h>

enum { MOST_FUEL = 20, MOST_RESOURCES = 3000000, MOST_BINDERS = 64 };

static const struct {
  const char *words, *reason;
} refused_words[] = {
    {" assume ", "it takes a claim on trust; prove the claim with `assert`"},
    {" expect ", "the verifier takes its claim on trust; prove the claim with `assert`"},
    {" print ", "a solution can have no effect"},
    {" include ", "an included file would not be checked"},
    {" module import export abstract replaceable replaces refines ... ",
     "modules and refinement can leave a body out or swap it for another"},
    {" class trait extends constructor static iterator yield yields ",
     "classes, traits and iterators can hide a loop from the termination check; use datatypes and arrays"},
    {" codatatype least greatest colemma copredicate inductive ORDINAL ",
     "Dafny's extreme predicates and ordinals can prove false; a name of the program that Dafny reserves is "
     "written with `'k` after it"},
    {" twostate modify ` ", "the heap may be used only for arrays"},
    {" newtype ", "use a subset type, `type T = x: int | ...`, or declare it in the specification"},
    {" opaque ", "opaque blocks have proved false; the word may stand only before a declaration"},
    {" # ", "it starts a preprocessor line or names a prefix predicate"},
    {" @ ", "it starts an attribute that may skip a proof, or names a label"},
};

// None of these changes what is proved or what is compiled.
#define PLAIN_ATTRIBUTES                                                                                     \
  " trigger nowarn matchinglooprewrite autotriggers opaque isolate_assertions vcs_split_on_every_assert"     \
  " isolate split_here focus tailrecursion contradiction no_inline "

// ---- Attributes

static bool is_number_within(Lexemes lexemes, size_t at, long least, long most) {
  char *rest;
  long number = strtol(lexeme_text(lexemes, at), &rest, 10);
  return !*rest && least <= number && number <= most;
}

static bool has_little_fuel(Lexemes lexemes, size_t at) {
  for (size_t end = lexemes.items[at]->partner; at < end; at++)
    if (lexemes.items[at]->kind == LEX_NUMBER && !is_number_within(lexemes, at, 0, MOST_FUEL))
      return false;
  return true;
}

bool attribute_is_allowed(Lexemes lexemes, size_t at) {
  if (lexeme_is(lexemes, at + 1, "induction"))
    return lexeme_is(lexemes, at + 2, "false") && lexeme_is(lexemes, at + 3, "}");
  if (lexeme_is(lexemes, at + 1, "fuel"))
    return has_little_fuel(lexemes, at);
  if (lexeme_is(lexemes, at + 1, "resource_limit")) // a small one only makes the solver give up sooner
    return is_number_within(lexemes, at + 2, 1, MOST_RESOURCES) && lexeme_is(lexemes, at + 3, "}");
  return lexeme_is_among(lexemes, at + 1, PLAIN_ATTRIBUTES);
}

static const char *attribute_objection(Lexemes lexemes, size_t at) {
  if (attribute_is_allowed(lexemes, at))
    return NULL;
  const char *reason =
      lexeme_is_among(lexemes, at + 1, " induction inductionTrigger ")
          ? "Dafny's automatic induction can prove false; call the lemma on the smaller case yourself"
      : lexeme_is(lexemes, at + 1, "fuel")
          ? text_format("it may ask for %d at most", MOST_FUEL)
          : "only attributes that guide the search for a proof are, such as `{:trigger}`";
  return text_format("the attribute `{:%s}` is not allowed in a solution: %s", lexeme_text(lexemes, at + 1),
                     reason);
}

// ---- Tokens whose meaning depends on their neighbours

static const char *star_objection(Lexemes lexemes, size_t at) {
  size_t before = at - 1;
  while (lexeme_is(lexemes, before, "}") && lexeme_is(lexemes, lexemes.items[before]->partner, "{:"))
    before = lexemes.items[before]->partner - 1;
  if (lexeme_is_among(lexemes, before, " decreases , reads modifies "))
    return "`*` is not allowed here in a solution: `decreases *` skips the proof of termination, and "
           "`reads *` can prove false";
  if (lexeme_is_among(lexemes, before, " to downto ") &&
      lexeme_is_among(lexemes, at + 1, " { invariant decreases modifies "))
    return "a `for` loop with no bound is not allowed in a solution: it may not end";
  return NULL;
}

// `new`, a type or nothing, and then `[`.
static bool allocates_array(Lexemes lexemes, size_t at) {
  size_t angles = 0;
  if (lexeme_is(lexemes, ++at, "("))
    at = lexeme_skip(lexemes, at);
  for (; at < lexemes.count && !lexeme_is_among(lexemes, at, " [ ; new "); at = lexeme_skip(lexemes, at)) {
    if (lexeme_is(lexemes, at, "<"))
      angles++;
    else if (angles)
      angles -= lexeme_is(lexemes, at, ">");
    else if (!lexeme_is_word(lexemes, at) && !lexeme_is_among(lexemes, at, " . -> --> ~> "))
      return false;
  }
  return lexeme_is(lexemes, at, "[");
}

// A call ends in `;` or in `by { ... }`. No statement stands in round or square brackets.
static bool may_hold_call(Lexemes lexemes, size_t at) {
  if (!lexeme_is(lexemes, at, "{"))
    return false;
  for (size_t end = lexeme_skip(lexemes, at); at < end;
       at = lexeme_is_among(lexemes, at, " ( [ ") ? lexeme_skip(lexemes, at) : at + 1)
    if (lexeme_is_among(lexemes, at, " ; by "))
      return true;
  return false;
}

// Whether statements come before this `forall` has had its `ensures` or, if it is a quantifier, its `::`.
static bool lacks_ensures(Lexemes lexemes, size_t at) {
  for (size_t binders = 0; at < lexemes.count && !lexeme_is_among(lexemes, at, " ensures ) ] } ");
       at = lexeme_skip(lexemes, at)) {
    binders += lexeme_is_among(lexemes, at, " forall exists ") ||
               (lexeme_is_among(lexemes, at, " set iset map imap ") && lexeme_is_word(lexemes, at + 1));
    if (lexeme_is(lexemes, at, "::") && !--binders)
      return false;
    if (binders > MOST_BINDERS || may_hold_call(lexemes, at))
      return true;
  }
  return false;
}

// Dafny drops the subject of a match whose first case is `_`, or is a name with nothing to do, and so never
// checks it. The compiled code still evaluates it.
static bool ignores_subject(Lexemes lexemes, size_t at) {
  for (at++; at < lexemes.count && !lexeme_is(lexemes, at, "case");) {
    if (lexeme_is(lexemes, at, "match"))
      return true; // it would take a parser to tell whose case comes next
    at =
        lexeme_is(lexemes, at, "{") && lexeme_is(lexemes, at + 1, "case") ? at + 1 : lexeme_skip(lexemes, at);
  }
  size_t arrow = at;
  while (arrow < lexemes.count && !lexeme_is(lexemes, arrow, "=>"))
    arrow = lexeme_skip(lexemes, arrow);
  for (at++; lexeme_is_among(lexemes, at, " {: ( | ");)
    at = lexeme_is(lexemes, at, "{:") ? lexeme_skip(lexemes, at) : at + 1;
  size_t name = at++;
  while (lexeme_is(lexemes, at, ")"))
    at++;
  if (!lexeme_is_word(lexemes, name) || lexeme_is_among(lexemes, name, " true false ") ||
      !lexeme_is_among(lexemes, at, " => : "))
    return false;
  return lexeme_is(lexemes, name, "_") || lexeme_is(lexemes, arrow + 1, "}");
}

// ---- Each token

// The lowering writes `_default.x` for a name that could be hidden. An included file may declare the other
// two, which Dafny takes for keywords only before a declaration.
static bool is_generated_name(const Piece *piece, size_t at) {
  return piece->is_generated && at > piece->name_at &&
         lexeme_is_among(piece->lexemes, at, " _default least greatest ");
}

static const char *objection(const Piece *piece, size_t at) {
  Lexemes lexemes = piece->lexemes;
  const char *text = lexeme_text(lexemes, at);
  if (text_equal(text, "{:"))
    return attribute_objection(lexemes, at);
  if (lexeme_is(lexemes, at - 1, "{:") || (text_equal(text, "opaque") && at < piece->name_at) ||
      is_generated_name(piece, at))
    return NULL;
  for (size_t i = 0; i < sizeof refused_words / sizeof *refused_words; i++)
    if (lexeme_is_among(lexemes, at, refused_words[i].words))
      return text_format("`%s` is not allowed in a solution: %s", text, refused_words[i].reason);
  if (text_equal(text, "*"))
    return star_objection(lexemes, at);
  if (text_equal(text, "new") && !lexeme_is(lexemes, at - 1, "!") && !allocates_array(lexemes, at))
    return "`new` is allowed in a solution only for arrays";
  if (text_equal(text, "forall") && lacks_ensures(lexemes, at))
    return "a `forall` statement in a solution needs an `ensures`: the one that Dafny infers can be false";
  if (text_equal(text, "match") && ignores_subject(lexemes, at))
    return "this `match` is not allowed in a solution, as Dafny might not check its subject: give it a first "
           "case "
           "that tests something, and no bare `match` as a subject";
  if (text[0] == '_' && text[1])
    return text_format("`%s` is not allowed in a solution: a name that begins with `_` is Dafny's own", text);
  if (piece->kind != PIECE_OTHER && at > piece->name_at && lexeme_is_among(lexemes, at, DECLARATION_WORDS) &&
      !(text_equal(text, "method") && lexeme_is(lexemes, at - 1, "by")))
    return "a solution may declare things only at the top level, and not as members of a type";
  return NULL;
}

bool rules_allow_tokens(const Piece *piece, size_t from, size_t end, Diagnostics *diagnostics) {
  bool is_allowed = true;
  for (size_t at = from; at < end; at++) {
    const char *problem = objection(piece, at);
    if (problem)
      diag_error(diagnostics, DIAG_GATE, piece->lexemes.items[at]->span, "%s", problem);
    is_allowed = is_allowed && !problem;
  }
  return is_allowed;
}

// ---- Each declaration

static bool has(const Piece *piece, const char *choices) {
  return piece_find(piece, piece->name_at, piece->end, choices) < piece->end;
}

static const char *missing_part(const Piece *piece) {
  switch (piece->kind) {
  case PIECE_FUNCTION:
  case PIECE_METHOD:
    return piece->body < piece->end ? NULL : "body";
  case PIECE_CONST:
    return has(piece, " := ") ? NULL : "value";
  case PIECE_DATATYPE:
  case PIECE_TYPE:
    return has(piece, " = ") ? NULL : "definition";
  case PIECE_OTHER:
    break;
  }
  return NULL;
}

bool rules_allow_form(const Piece *piece, Diagnostics *diagnostics) {
  if (piece->kind == PIECE_OTHER) {
    diag_error(diagnostics, DIAG_GATE, piece->span,
               "expected a function, predicate, lemma, method, datatype, const or type, with its name");
    return false;
  }
  const char *missing = missing_part(piece);
  if (missing) {
    diag_error(diagnostics, DIAG_GATE, piece->span, "`%s` has no %s, so it would be taken on trust",
               piece->name, missing);
    return false;
  }
  size_t ensures = piece_find(piece, piece->name_at, piece->body, " ensures ");
  for (size_t at = ensures; piece->kind == PIECE_FUNCTION && at < piece->body; at++) {
    if (lexeme_is(piece->lexemes, at, piece->name)) {
      Diagnostic *error =
          diag_error(diagnostics, DIAG_GATE, piece->lexemes.items[at]->span,
                     "`%s` is not allowed in its own `ensures`: that can prove false", piece->name);
      diag_note(error, NOWHERE, "give the result a name, as in `function %s(...): (r: T) ensures r ...`",
                piece->name);
      return false;
    }
  }
  return true;
}
