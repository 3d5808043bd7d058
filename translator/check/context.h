// What the checker knows inside one declaration, and the steps that work on it. For check/ and its adviser.
#ifndef DJINN_CHECK_CONTEXT_H
#define DJINN_CHECK_CONTEXT_H

#include "check/check.h"
#include "check/names.h"

// The variables in scope, innermost first.
typedef struct Binding {
  Var *var;
  const char *refusal; // why it may not be named here, or NULL
  const struct Binding *outer;
} Binding;

// A block, and where it lies.
typedef struct Place {
  Block *block;
  const Stmt *owner; // NULL for the body
  const struct Place *parent;
  size_t depth;
} Place;

// The part that an expression plays in the one around it.
typedef enum {
  ROLE_PLAIN,
  ROLE_OPERAND, // where no function could stand
  ROLE_DEFINED, // a whole side of `=`, or the left of `in`
  ROLE_CALLEE,
} Role;

typedef struct {
  Role role;
  bool is_left; // of `=`, if it is ROLE_DEFINED
  // Set where a claim can be escaped by making the expression false: "in a condition", "under `!`".
  const char *escapable;
  // The same, but counting only from the nearest `exists`, which chooses the outputs of the rels inside it.
  const char *escapes_rels;
  // Set where a rel has no meaning for some other reason: "in a const".
  const char *bars_rels;
} Position;

// An occurrence of a name that nothing in scope declares as a value. What it means depends on the others.
typedef struct {
  Expr *name;
  Position position;
  const Binding *scope;
  const Place *place; // NULL outside the body
  const Stmt *line;   // likewise
  bool in_constraint;
  Var *fallback; // what it means if nothing else has the name, or NULL
} Use;
typedef LIST_OF(Use) UseList;

typedef struct {
  Diagnostics *diagnostics;
  Program *program;
  const Names *names;
  Entry *entry;
  Decl *decl;
  const NameAdviser *adviser; // or NULL
  size_t *names_searched;     // for typos, in the whole program so far

  const Binding *scope;
  const Place *place;
  const Stmt *line;
  bool in_constraint;
  bool allows_old;

  Table locals; // name to Var
  VarList local_list;
  Table read_locals;      // the same, for those that an expression names
  VarList lambda_holders; // variables without a written type that are given a lambda
  VarList ended;          // loop and case variables whose block is over
  UseList uses;
  UseList calls; // of top-level names, where no variable in scope has the name
} Context;

// ---- variables.c

void variables_bind(Context *context, Var *var, const char *refusal);
// Also resolves the variable's type, and refuses a name that was already bound after `outer`.
void variables_declare(Context *context, Var *var, const Binding *outer);
// The innermost variable of this name, be it a local or a global, with its refusal. `var` is NULL if none.
Binding variables_find(const Context *context, const char *name);
Use *use_here(const Context *context, Expr *name, Position position);
// Notes that the declaration being checked uses `entry`.
void context_refer_to(Context *context, Entry *entry, Span span);

// ---- hiding.c

// Whether the variable holds a function, going by its written type or a lambda that it is given.
bool variable_holds_function(const Context *context, const Var *var);
// What `name` means where a function is wanted, if that is a top-level name and not a variable; else NULL.
Entry *callee_named(Context *context, const Expr *name);
// For uses that would make a variable of a function's name: whether they mean the function after all.
bool uses_mean_function(Context *context, UseList uses);
// Notes the names whose reading rests on the type of `var`, which `uses` have made.
void note_hiding(Context *context, const Var *var, UseList uses, const Place *home);

// ---- binders.c

// Declares the variables of a quantifier or comprehension, and resolves its range. They stay in scope.
void resolve_binders(Context *context, Expr *expr, Position position);

// ---- types.c

bool type_is_builtin(const char *name);
void resolve_type(Context *context, Type *type); // NULL is fine
void check_type_arity(Context *context, Span span, const char *name, size_t wanted, size_t given);
const Type *type_behind_synonyms(const Context *context, const Type *type);
bool type_written_alike(const Type *a, const Type *b);

// ---- externs.c

void check_extern_signature(Context *context);

// ---- patterns.c

// Both leave the pattern's variables in scope. In `var pattern := e`, a bare name is always a variable.
void resolve_case(Context *context, Pattern *pattern, VarKind kind);
void resolve_let_pattern(Context *context, Pattern *pattern, const Binding *outer);

// ---- expressions.c

Position as_role(Position position, Role role);
Position as_escapable(Position position, const char *where);        // NULL changes only the role
void resolve_expr(Context *context, Expr *expr, Position position); // NULL is fine
// Makes a name stand for `entry`.
void resolve_as_entry(Context *context, Expr *name, Entry *entry);

// ---- calls.c

// What a call's callee names, if that is a top-level name and not a variable; else NULL.
Entry *call_target(Context *context, const Expr *call);
void resolve_call(Context *context, Expr *call, Position position);
// Checks a `do` call, a spawn, or a `while` condition that call_target shows to be an action.
void resolve_action(Context *context, Stmt *line);
void check_field_count(Context *context, Span span, const Entry *constructor, size_t given);

// ---- lines.c

void check_body(Context *context);

// ---- relationals.c

// Whether one is a whole side of an equation, or the left of an `in`, in a constraint.
bool uses_define(UseList uses);
// The function, proc, type or the like that has this name, or NULL.
Entry *find_namesake(const Context *context, const char *name);
// The outermost block of this kind of line that holds `place` and lies inside `limit`, or NULL.
const Place *enclosing_place(StmtKind kind, const Place *place, const Place *limit);
// Gives a meaning to every name in `uses`.
void resolve_undeclared_names(Context *context, bool wants_warnings);

// ---- wording.c

typedef enum { WANT_VALUE, WANT_FUNCTION, WANT_ACTION, WANT_TYPE, WANT_CONSTRUCTOR } Wanted;

// Offers the end of a message, or "", adds notes to errors, and reports what looks like a slip.
struct NameAdviser {
  const char *(*remedy)(const Context *context, const char *unknown, Wanted wanted);
  const char *(*suggestion)(const Context *context, const char *name); // of a variable that is spelled alike
  const char *(*for_foreign_type)(const Context *context, const Type *unfit);
  void (*on_unknown_value)(const Context *context, Diagnostic *error, const Use *use, bool is_in_body_too);
  void (*on_step_in_func)(const Context *context, Diagnostic *error, const Stmt *line);
  void (*on_wrong_arguments)(Diagnostic *error, const Symbol *callee, size_t wanted, size_t given);
  void (*on_unfit_range)(const Context *context, Diagnostic *error, const Expr *test, const Entry *entry);
  void (*on_call)(Context *context, const Expr *call, const Entry *callee);
  void (*on_relational)(Context *context, UseList uses, const Place *home);
  void (*on_body)(Context *context);
};

Diagnostic *report_unknown_name(Context *context, Span span, const char *name, Wanted wanted);
const char *suggestion_for(const Context *context, const char *name);
// "1 argument", "no arguments"
const char *phrase_count(size_t count, const char *noun);

#endif
