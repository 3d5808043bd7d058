// A Dafny file being written, with marks that lead from its text back to the source.
#ifndef DJINN_LOWER_OUT_H
#define DJINN_LOWER_OUT_H

#include "support/diag.h"
#include "syntax/ast.h"

// Says what a stretch of generated text stands for. Marks nest.
typedef struct {
  size_t start, end;
  size_t header_end; // on a pinned declaration: where its header stops and its body starts
  Span span;
  const char *obligation; // on a whole declaration: the obligation that fails if it does
  const Decl *decl;       // whose obligation that is
  bool is_open;           // the translator has no working default for it, so a failure is no news
  bool is_derived_code;   // a func's default code, which Dafny may be unable to compile
  Expr *expr;             // the expression that the text spells
  bool is_clause;         // a whole clause or constraint, which a message may point to
  const char *failure;    // what to say if the claim made here cannot be proved
  DiagKind kind;          // of that failure
  bool blames_clause;     // say it at the clause that Dafny names, rather than at `span`
  const char *note;       // goes with `note_span`, or else with the clause that Dafny names
  Span note_span;
  const char *hint;       // what the user might do about it
  const char *type_error; // replaces Dafny's words for a type error here
  const Var *untyped;     // the local that is assigned here, if its type is inferred
  bool *refuted;          // a guess: set on failure, which is not reported
} Mark;

// Where the answer goes when Dafny has inferred the type at `offset`.
typedef struct {
  size_t offset;
  const Inferred **answer;
} Question;

// What a call of a func inside its own recursion group stands for.
typedef enum { RECURSION_OUTSIDE, RECURSION_SPECIFIED, RECURSION_DERIVED } RecursionForm;

// One of the values that a proc's variable takes in turn.
typedef struct {
  const char *name;
  const Var *var;
} Value;

// How names are to be spelled where the text is going.
typedef struct {
  const Decl *decl;
  RecursionForm recursion;
  bool is_pinned;             // in a header, whose text solutions rest on
  const char *globals;        // the record of globals; with none, each is a variable of its own
  const char *old_globals;    // the same inside `old`
  const Value *const *values; // by Var.slot, if set; slot 0 is the record of globals
  const Value *const *old_values;
} Spelling;

typedef struct {
  const Program *program;
  bool is_probe;  // written only to be type-checked
  Strings filled; // the obligations for which the solution has a body
  Spelling spelling;
  Buffer text;
  size_t depth;
  Table holes;
  LIST_OF(Mark) marks; // by start, outer before inner
  LIST_OF(Question) questions;
} Out;

// Writes a template, indenting each line. The arguments are never read as templates.
//   %s  a string    %z  a size_t       %>  %<  indent or outdent the lines that follow
//   %e  an Expr     %c  an Expr that may stand beside `&&`     $(name)  the text given to out_fill
void emit(Out *out, const char *template, ...);
void out_fill(Out *out, const char *hole, const char *text);
const char *out_hole(const Out *out, const char *hole);
// A comment that quotes the first line of `span`.
void out_quote(Out *out, Span span);
void out_ask(Out *out, const Inferred **answer);

Mark *out_begin(Out *out, Mark mark);
void out_end(Out *out, Mark *mark);
// Whether the solution fills the obligation that is named by the declaration in hand and `suffix`.
bool out_is_filled(const Out *out, const char *suffix);
#define BEGIN(out, ...) out_begin(out, (Mark){__VA_ARGS__})

#endif
