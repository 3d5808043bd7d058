// The syntax tree. The parser builds it; fields marked "checked" are filled in by check/, and those marked
// "typed" come from Dafny's type checker.
#ifndef DJINN_SYNTAX_AST_H
#define DJINN_SYNTAX_AST_H

#include <stdbool.h>
#include <stdint.h>

#include "support/list.h"
#include "support/source.h"
#include "support/table.h"

typedef struct Type Type;
typedef struct TypeParameter TypeParameter;
typedef struct Var Var;
typedef struct Pattern Pattern;
typedef struct Expr Expr;
typedef struct Stmt Stmt;
typedef struct Block Block;
typedef struct Decl Decl;
typedef struct Symbol Symbol;
typedef LIST_OF(Type) TypeList;
typedef LIST_OF(Var) VarList;
typedef LIST_OF(Pattern) PatternList;
typedef LIST_OF(Expr) ExprList;
typedef LIST_OF(Stmt) StmtList;
typedef LIST_OF(Block) BlockList;
typedef LIST_OF(Decl) DeclList;

// ---- Top-level names

typedef enum { ORIGIN_PROGRAM, ORIGIN_AMBIENT, ORIGIN_PRELUDE } Origin;

typedef enum {
  SYMBOL_DECL,        // anything that a .djinn file declares by name, constructors aside
  SYMBOL_CONSTRUCTOR, // of any origin
  SYMBOL_EFFECT,      // built in
  SYMBOL_FUNCTION,    // this and the rest are written in Dafny: ambient or prelude
  SYMBOL_CONST,
  SYMBOL_TYPE,
  SYMBOL_MODULE,
} SymbolKind;

struct Symbol {
  SymbolKind kind;
  Origin origin;
  const char *name;
  Span span;
  Decl *decl;                  // SYMBOL_DECL, or the datatype of a program's constructor
  const struct Effect *effect; // SYMBOL_EFFECT
  const char *literal;         // the value of an ambient const, in Dafny, if that is one literal
  const char *module;          // the opened module that declares an ambient name, or NULL
};

// ---- Types

typedef enum {
  TYPE_NAMED, // name<arguments>
  TYPE_TUPLE, // (arguments): none, or at least two
  TYPE_ARROW, // all arguments but the last, then the last; `name` is "->", "-->" or "~>"
} TypeKind;

struct Type {
  TypeKind kind;
  Span span;
  const char *name; // may hold dots, for a type in an ambient module
  TypeList arguments;
  // Checked. Dafny's own types have neither.
  const Symbol *symbol;
  const TypeParameter *parameter;
};

// A type as Dafny inferred it, in Dafny's syntax.
typedef struct {
  const char *text; // `nat`, `Prelude.bytes`
  const char *base; // with synonyms and subset types expanded: `int`, `seq<Prelude.byte>`
  bool is_integer;  // int, or a subset type or newtype of it
} Inferred;

// ---- Variables

typedef enum {
  VAR_PARAMETER,
  VAR_RESULT,
  VAR_GLOBAL,
  VAR_LOCAL,      // assigned by a `do`
  VAR_RELATIONAL, // declared nowhere and never assigned: existential in a func or rel
  VAR_STEPPED,    // given its value by an `ordered for`, or by a case of a `match` that holds statements
  VAR_BOUND,      // bound inside an expression or a constraint: quantifier, lambda, let, case, plain `for`
  VAR_FIELD,      // of a constructor
  VAR_HIDDEN,     // made by the lowering
} VarKind;

typedef enum { PASS_IN, PASS_OUT, PASS_INOUT } Passing;

// What an extern's parameter or result is in C.
typedef enum {
  FOREIGN_NONE,
  FOREIGN_I8,
  FOREIGN_I16,
  FOREIGN_I32,
  FOREIGN_I64,
  FOREIGN_U8,
  FOREIGN_U16,
  FOREIGN_U32,
  FOREIGN_U64,
  FOREIGN_BYTE,
  FOREIGN_BOOL,
  FOREIGN_F32,
  FOREIGN_F64,
  FOREIGN_POINTER,
  FOREIGN_BYTES,
  FOREIGN_CSTRING,
  FOREIGN_OPTIONAL_CSTRING,
} Foreign;

struct Var {
  VarKind kind;
  const char *name;         // NULL for an unnamed field; "_" binds nothing
  Span span;                // of the name, where it is declared or first used
  Type *type;               // as written, or NULL
  Passing passing;          // an extern's parameter
  Foreign foreign;          // checked
  Expr *size;               // `out name: bytes[size]`
  bool is_ghost;            // a field marked `ghost`, or a variable that the lowering finds only proofs need
  bool is_of_turn;          // made by lower/turns.h
  bool is_assigned;         // checked: some `do` assigns it (tells the two sorts of VAR_RESULT apart)
  const Inferred *inferred; // typed
  const char *dafny_name;   // chosen by the lowering
  Var *counter; // chosen by the lowering: Program.changes, on it and on each global that tasks wait on
  size_t slot;  // chosen by the lowering: its number in a proc's machine, or 0
};

// ---- Expressions

typedef enum {
  PATTERN_VARIABLE,    // `var`, perhaps "_". The parser gives this for every bare name
  PATTERN_CONSTRUCTOR, // name(arguments); checked: also a bare name that is a constructor or a const
  PATTERN_TUPLE,
  PATTERN_LITERAL,      // `literal`, perhaps negated
  PATTERN_ALTERNATIVES, // arguments separated by `|`
} PatternKind;

struct Pattern {
  PatternKind kind;
  Span span;
  const char *name;
  Var *var;
  Expr *literal;
  PatternList arguments;
  const Symbol *symbol; // checked: of a constructor or const
};

// X(name, Dafny's spelling)
// clang-format off
#define OPERATORS(X)                                                                               \
  X(IFF, "<==>") X(IMPLIES, "==>") X(EXPLIES, "<==") X(AND, "&&") X(OR, "||")                      \
  X(EQUAL, "==") X(NOT_EQUAL, "!=") X(LESS, "<") X(AT_MOST, "<=") X(GREATER, ">") X(AT_LEAST, ">=") \
  X(IN, "in") X(NOT_IN, "!in") X(DISJOINT, "!!") X(SHIFT_LEFT, "<<") X(SHIFT_RIGHT, ">>")          \
  X(ADD, "+") X(SUBTRACT, "-") X(MULTIPLY, "*") X(DIVIDE, "/") X(MODULO, "%")                      \
  X(BIT_AND, "&") X(BIT_OR, "|") X(BIT_XOR, "^") X(NOT, "!") X(NEGATE, "-")
// clang-format on

#define OPERATOR_ENUM(name, spelling) OP_##name,
typedef enum { OPERATORS(OPERATOR_ENUM) } Operator;
#undef OPERATOR_ENUM

// Every subexpression is in `operands`, so that one loop can walk any expression. Operands marked `?` may be
// NULL. Parentheses leave no node.
typedef enum {
  EXPR_NUMBER,       // `name` is its text, valid in Dafny
  EXPR_BOOL,         // `name` is "true" or "false"
  EXPR_CHAR,         // units[0], a Unicode scalar value
  EXPR_STRING,       // units
  EXPR_BYTE,         // units[0]
  EXPR_BYTES,        // units
  EXPR_NAME,         // name<type_arguments>; checked: exactly one of `var` and `symbol`
  EXPR_UNARY,        // op [operand]
  EXPR_BINARY,       // op [left, right]
  EXPR_CHAIN,        // [a, b, c, ...] with chain[i] between neighbours: two comparisons or more
  EXPR_CALL,         // [callee, arguments...]; `labels` is empty, or has each argument's `name :=` or NULL
  EXPR_FIELD,        // [object].name, where the name may be a number or end in `?`
  EXPR_INDEX,        // [collection, index]
  EXPR_SLICE,        // [sequence, low?, high?]
  EXPR_UPDATE,       // [collection, key, value]
  EXPR_FIELD_UPDATE, // [object, values...] with a label for each value
  EXPR_SIZE,         // |[operand]|
  EXPR_TUPLE,        // none, or at least two
  EXPR_SEQ,          // [items...]
  EXPR_SET,
  EXPR_MULTISET,
  EXPR_MAP,         // [key, value, key, value, ...]
  EXPR_SEQ_OF,      // seq([length], [function])
  EXPR_MULTISET_OF, // multiset([operand])
  EXPR_IF,          // [condition, then, else]
  EXPR_MATCH,       // [subject, a result for each of `patterns`...]
  EXPR_LET,         // var patterns := [a value for each..., body]
  EXPR_SUCH_THAT,   // var vars :| [condition]; [body]
  EXPR_FORALL,      // vars [range?, body]. The parser turns `x <- c` and `x in c` binders into ranges
  EXPR_EXISTS,      // vars [range?, body]
  EXPR_SET_OF,      // set vars | [range] :: [term?]
  EXPR_MAP_OF,      // map vars | [range] :: [key?] := [value]
  EXPR_LAMBDA,      // (vars) requires [condition?] => [body]
  EXPR_AS,          // [operand] as type
  EXPR_IS,          // [operand] is type
  EXPR_OLD,         // old([operand])
  EXPR_IN_RANGE,    // [value] in range([name of a func or rel]); `!in` is a NOT around it
  EXPR_IN_DOMAIN,   // [value] in domain([name of a func or rel])
  EXPR_DESCENT,     // made by the lowering: the first half of the operands is a measure above the second
  EXPR_UNFIXED,     // made by the lowering: `var` has no equation here, so this must be unreachable
} ExprKind;

struct Expr {
  ExprKind kind;
  Span span; // the whole expression
  ExprList operands;
  Operator op;
  Operator *chain;
  const char *name;
  const uint32_t *units;
  size_t unit_count;
  const char *stand_in; // chosen by the lowering: Dafny to write instead, as for a long literal
  Expr *meaning;        // chosen by the lowering: this formula with its rel calls and guards spelled out
  bool is_backward;     // chosen by the lowering: a call whose `requires` is part of the constraint
  bool is_guarded;      // such a call within `meaning`, where its `requires` has gone before
  Strings labels;
  VarList vars;
  PatternList patterns;
  Type *type;
  TypeList type_arguments;  // of an EXPR_NAME, EXPR_FIELD or EXPR_SEQ_OF
  Var *var;                 // checked
  const Symbol *symbol;     // checked; also on an EXPR_FIELD that is a qualified constructor, `Shape.Circle`
  const Inferred *inferred; // typed, where the lowering asked
};

// ---- Lines

typedef enum {
  STMT_CONSTRAINT,  // expr
  STMT_IF,          // expr, blocks [then, else?]. `else if` is an else block that holds one STMT_IF
  STMT_MATCH,       // expr, and a block for each of `patterns`
  STMT_FOR,         // var in expr, or in expr..limit; blocks [body]
  STMT_ORDERED_FOR, // the same, with `invariants`
  STMT_WHILE,       // expr, invariants, decreases, blocks [body]. `callee` if the condition is a proc's call
  STMT_ASSIGN,      // targets := values. The parser expands `m[k] := v` and `p.f := v`, to any depth
  STMT_CALL,        // targets := expr, an EXPR_CALL. The parser gives this only where there is no target;
                    // checked: also an assignment whose value is a call of a proc or effect
  STMT_SPAWN,       // expr, an EXPR_CALL
  STMT_WAIT_UNTIL,  // expr
  STMT_BREAK,
  STMT_CONTINUE,
  STMT_RETURN, // expr?
  STMT_THEN,   // blocks [body]
} StmtKind;

struct Stmt {
  StmtKind kind;
  Span span; // a simple line, or the head of a compound one without its clauses
  Expr *expr, *limit;
  Var *var;
  ExprList targets; // EXPR_NAMEs, with `type` if one is written. "_" drops the value and has no `var`
  ExprList values;
  ExprList invariants, decreases;
  PatternList patterns;
  BlockList blocks;
  const Symbol *callee; // checked: the proc, extern proc or effect that is called or spawned
  bool is_constraint;   // checked: an expression, or an if, match or for with nothing but constraints inside
};

struct Block {
  StmtList lines;
  VarList relationals; // checked: the VAR_RELATIONALs that are bound here
};

// ---- Declarations

typedef enum {
  DECL_FUNC,
  DECL_REL,
  DECL_PROC,
  DECL_EXTERN_FUNC,
  DECL_EXTERN_PROC,
  DECL_GLOBAL,    // var = value
  DECL_INVARIANT, // value; it has no name
  DECL_CONST,     // name: type? := value
  DECL_DATATYPE,  // constructors
  DECL_TYPE,      // name = type, or name = var | value witness?
  DECL_NEWTYPE,   // likewise
} DeclKind;

typedef struct {
  const char *name;
  Span span;
  VarList fields;
} Constructor;

struct TypeParameter {
  const char *name;
  Span span;
  const char *variance;    // "+", "-", "*" or "!", or NULL; only a type's parameter has one
  Strings characteristics; // "==", "!new", "0", "00"
  const Symbol *hidden;    // checked: a type of the same name, if the declaration may meet its values
  const char *dafny_name;  // chosen by the lowering
};

// Funcs and rels, or procs, that call each other in a circle. One that is in no circle is a group alone.
typedef struct {
  DeclList members;
  bool is_recursive;
  bool is_measured; // chosen by the lowering: some call among them must make a measure fall
} Group;

struct Decl {
  DeclKind kind;
  const char *name;
  Span span; // of the name, or of the keyword if there is none
  LIST_OF(TypeParameter) type_parameters;

  VarList parameters;
  Var *result; // NULL if a proc or extern proc has none. `-> T` without a name is called "result"
  ExprList requires, ensures, decreases;
  Block *body;

  const char *library, *c_symbol; // an extern's `from` and `symbol`
  size_t fixed_parameter_count;   // those before `...`
  bool has_errno, is_blocking, is_variadic;

  bool is_total, is_noreturn;
  bool may_be_empty; // `witness *`

  Var *var;
  Type *type;
  Expr *value, *witness;
  LIST_OF(Constructor) constructors;

  Group *group;       // checked: of a func, rel or proc
  VarList modifies;   // checked: the globals that a proc assigns, itself or through the procs that it calls
  bool never_returns; // checked: every way through this proc reaches `exit`, an endless loop or such a proc
  ExprList measure;   // chosen by the lowering: what shrinks with each recursive call
  // Chosen by the lowering:
  bool waits, spawns;  // a proc does, itself or through its callees
  bool runs_spawned;   // a task other than the main one may run it
  VarList shared;      // the globals that other tasks may assign during its run
  Decl *chooser;       // of a func that stands for a value that this proc fixes by more than equations
  bool has_input_test; // a backward call or a `domain` asks whether it takes some input
  bool has_range_test; // some `y in range(f)` names it
  bool is_reordered;   // its lines are written in the second of the two orders that order.h describes
};

// A place where a name has two readings, and the type of a variable decides. The checker knows no types, so
// it takes the first reading until specification/contests.h finds that the variable holds a function.
typedef struct {
  Span name;
  // In a call, `show(n)`, the readings are the func and then the variable `show`. In an equation,
  // `fs[0] = double`, they are a new variable and then the func.
  bool is_call;
  bool holds_function; // so the second reading is taken
  bool was_tried;      // it has been taken, now or before
  bool is_settled;     // Dafny has given the variable the type of a function
  const Var *var;      // checked, under the first reading
  const Decl *decl;    // checked
} Contest;
typedef LIST_OF(Contest) ContestList;

typedef struct {
  SourceList sources;   // every .djinn file, the main one first
  SourceList ambient;   // every .dfy file, those that they include among them
  DeclList decls;       // in reading order
  Table symbols;        // checked: name to Symbol, with the program's own names hiding the prelude's
  Decl *main;           // checked; NULL if there is none
  ContestList contests; // checked
  DeclList spawned;     // chosen by the lowering: the procs that `spawn` names
  Var *changes;         // chosen by the lowering: the counter of changes to watched globals, or NULL
} Program;

#endif
