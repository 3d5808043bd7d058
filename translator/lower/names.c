#include "lower/names.h"

#include <ctype.h>
#include <string.h>

#include "check/prelude.h"
#include "lower/walk.h"
#include "support/text.h"

static const char dafny_keywords[] =
    " ORDINAL abstract allocated array as assert assigned assume bool break by calc case char class "
    "codatatype"
    " colemma const constructor continue copredicate datatype decreases downto else ensures exists expect"
    " export extends false field for forall fresh function ghost greatest hide if imap import in include"
    " inductive int invariant is iset iterator label least lemma locals map match method modifies modify"
    " module multiset nameonly nat new newtype nonincreases null object old older opaque opened predicate"
    " print provides reads real refines replaceable replaces requires return returns reveal reveals seq set"
    " static string then this to trait true twostate type unchanged var while witness yield yields ";

// Generated modules and the entry point, and what Dafny's C# output or its compiler would trip over.
static const char taken_names[] =
    " Prelude Effects Support Literals Main System Dafny Default Equals ToString"
    " GetHashCode TypeDescriptor BigInteger Witness DowncastClone create Func ";

// What follows the name of a func, rel or proc in the names that it takes. So does `_ensures_N`.
static const char func_obligations[] = " _is_unambiguous _exists _implementation_is_correct _call_sites ";
static const char proc_obligations[] =
    " _step _step_is_correct _step_is_unambiguous _rank _starts _invariant _preserves ";
static const char definitions[] = " _pre _spec _Last _Step _step_spec ";

// The routine whose name is the part of `name` before `tail`, or NULL.
static const Decl *routine_before(const Program *program, const char *name, const char *tail) {
  const Symbol *symbol = table_get(&program->symbols, text_slice(name, (size_t)(tail - name)));
  return symbol && symbol->kind == SYMBOL_DECL && symbol->decl->group ? symbol->decl : NULL;
}

static bool is_func_suffix(const char *tail) {
  return word_is_among(tail, func_obligations) || word_is_numbered(tail, "_ensures_");
}

static bool is_obligation(const Program *program, const char *name) {
  for (const char *tail = name; (tail = strchr(tail, '_')); tail++)
    if ((is_func_suffix(tail) || word_is_among(tail, proc_obligations) || word_is_among(tail, definitions)) &&
        routine_before(program, name, tail))
      return true;
  return false;
}

static const char *escaped(const char *name, bool is_taken) {
  if (name[0] == '_')
    name = text_format("u'%s", name);
  if (text_ends_with(name, "'"))
    return text_format("%sp", name);
  is_taken |=
      word_is_among(name, dafny_keywords) || word_is_numbered(name, "bv") || word_is_numbered(name, "array");
  return is_taken ? text_format("%s'k", name) : name;
}

const char *name_of_decl(const Program *program, const char *name) {
  return escaped(name, word_is_among(name, taken_names) || is_obligation(program, name));
}

// The code of a func `p_rank` must not pass for the rank of a proc `p`.
const char *name_of_obligation(const Program *program, const Decl *decl, const char *suffix) {
  const char *name = decl->name;
  for (const char *tail = name; decl->kind == DECL_FUNC && (tail = strchr(tail, '_')); tail++) {
    const Decl *other = routine_before(program, name, tail);
    if (other && (other->kind == DECL_PROC ? word_is_among(tail, proc_obligations) : is_func_suffix(tail)))
      return text_format("%s%s", name_of_decl(program, name), suffix);
  }
  return text_format("%s%s", name, suffix);
}

const char *name_of_field(const char *name) {
  if (text_ends_with(name, "?"))
    return name;
  return escaped(name, false);
}

const char *name_of_symbol(const Program *program, const Symbol *symbol) {
  if (symbol->origin == ORIGIN_PRELUDE)
    return text_format("Prelude.%s", symbol->name);
  if (symbol->origin == ORIGIN_AMBIENT)
    return symbol->name;
  const char *name = name_of_decl(program, symbol->name);
  // Dafny does not let a constructor hide an imported one.
  if (symbol->kind == SYMBOL_CONSTRUCTOR && prelude_find(symbol->name))
    return text_format("%s.%s", name_of_decl(program, symbol->decl->name), name);
  return name;
}

// An included file's `step'` would lose to a generated variable. Outside a function, a const or a function
// would lose to the prelude's type or constructor.
const char *full_name_of_symbol(const Program *program, const Symbol *symbol) {
  const char *name = name_of_symbol(program, symbol);
  bool is_member = symbol->kind == SYMBOL_CONST || symbol->kind == SYMBOL_FUNCTION ||
                   (symbol->kind == SYMBOL_DECL && symbol->decl->kind == DECL_CONST);
  if (!is_member || symbol->origin == ORIGIN_PRELUDE || !(text_ends_with(name, "'") || prelude_find(name)))
    return name;
  return text_format("%s.%s", symbol->module ? symbol->module : "_default", name);
}

const char *names_restore(const char *message) {
  message = text_replace(text_replace(text_replace(message, "Prelude.", ""), "_default.", ""), "u'_", "_");
  Buffer restored = {0};
  for (const char *c = message; *c; c++) {
    if (*c == '\'' && c > message && (isalnum((unsigned char)c[-1]) || c[-1] == '_') &&
        isalnum((unsigned char)c[1]) && !(c[1] == 's' && c[2] == ' ') && !(c[1] == 't' && c[2] == ' ')) {
      while (isalnum((unsigned char)c[1]) || c[1] == '_')
        c++;
    } else {
      buffer_add_bytes(&restored, c, 1);
    }
  }
  return buffer_text(&restored);
}

// ---- Variables

typedef struct {
  const Program *program;
  Table used; // by variables that may not repeat, and by what no variable may hide
} Namer;

typedef enum {
  AS_PARAMETER, // stands in pinned headers, so it keeps its name wherever that can do no harm
  AS_LOCAL,     // the lowering moves lines and definitions about, so it must differ from every other
  AS_BINDER,    // nothing is moved under it, so it may hide others as in the source
  AS_APART,     // a binder that would capture a name in its own range
} Naming;

// Whether Dafny would take `name` in a pattern for a const or a constructor. Points are matched by patterns.
static bool may_be_test(const Program *program, const Var *var, const char *name, Naming naming) {
  const Symbol *own = table_get(&program->symbols, var->name), *prelude = prelude_find(name);
  bool is_shared = own && own->origin == ORIGIN_PROGRAM && text_equal(name, name_of_decl(program, var->name));
  if (naming == AS_LOCAL && ((is_shared && !own->decl->group) || (prelude && prelude->kind == SYMBOL_CONST)))
    return true;
  return naming != AS_PARAMETER &&
         ((is_shared && own->kind == SYMBOL_CONSTRUCTOR) || (prelude && prelude->kind == SYMBOL_CONSTRUCTOR));
}

static void name_var(Namer *namer, Var *var, Naming naming) {
  if (!var || var->dafny_name)
    return;
  if (text_equal(var->name, "_")) {
    var->dafny_name = "_";
    return;
  }
  const Symbol *symbol = table_get(&namer->program->symbols, var->name);
  const char *name = symbol && symbol->origin != ORIGIN_PRELUDE ? escaped(var->name, true)
                                                                : name_of_decl(namer->program, var->name);
  const void *holder = table_get(&namer->used, name);
  bool needs_number = naming == AS_APART || may_be_test(namer->program, var, name, naming) ||
                      (naming == AS_BINDER ? holder == namer : holder != NULL);
  var->dafny_name = name;
  for (size_t n = 2; needs_number; n++) {
    var->dafny_name = text_format("%s'v%zu", name, n);
    needs_number = table_get(&namer->used, var->dafny_name);
  }
  if (naming != AS_BINDER || var->dafny_name != name)
    table_set(&namer->used, var->dafny_name, var);
}

// Dafny does not check that the subject of `match e { case _ => ... }` is defined, though the code evaluates
// it.
static void name_sole_wildcard(PatternList cases) {
  Var *var = cases.count == 1 && cases.items[0]->kind == PATTERN_VARIABLE ? cases.items[0]->var : NULL;
  if (var && text_equal(var->name, "_"))
    var->name = "unused'case";
}

static bool has_symbol_named(const Expr *expr, const char *name) {
  if (!expr)
    return false;
  EACH (const Expr, operand, expr->operands)
    if (has_symbol_named(operand, name))
      return true;
  return expr->kind == EXPR_NAME && expr->symbol && expr->symbol->origin == ORIGIN_PROGRAM &&
         !named_routine(expr) && text_equal(expr->name, name);
}

// As in `forall n in 0..n`, where the last `n` is some other thing.
static bool would_capture(Expr *binder, const Var *var) {
  VarList outer = expr_vars(binder);
  EACH (Var, other, outer)
    if (text_equal(other->name, var->name))
      return true;
  return has_symbol_named(binder, var->name);
}

static void name_in_patterns(Namer *namer, PatternList patterns, Naming naming) {
  VarList bound = {0};
  EACH (Pattern, pattern, patterns)
    pattern_vars(pattern, &bound);
  EACH (Var, var, bound)
    name_var(namer, var, naming);
}

static void name_in_expr(Expr *expr, void *namer) {
  if (expr->kind == EXPR_MATCH)
    name_sole_wildcard(expr->patterns);
  EACH (Var, var, expr->vars)
    name_var(namer, var, would_capture(expr, var) ? AS_APART : AS_BINDER);
  name_in_patterns(namer, expr->patterns, expr->kind == EXPR_MATCH ? AS_LOCAL : AS_BINDER);
  if (expr->kind == EXPR_NAME)
    name_var(namer, expr->var, AS_LOCAL);
}

static void name_in_stmt(Stmt *stmt, void *namer) {
  name_sole_wildcard(stmt->patterns);
  name_in_patterns(namer, stmt->patterns, AS_LOCAL);
  if (stmt->var && text_equal(stmt->var->name, "_"))
    stmt->var->name = "unused'loop"; // the lowering needs to name it
  name_var(namer, stmt->var, AS_LOCAL);
}

static void reserve(Namer *namer, const char *text) {
  table_set(&namer->used, text_slice(text, strcspn(text, ".")), namer);
}

// The types that the lowering writes before a constructor, as in `Shape.Circle`.
static void reserve_qualifier(Expr *expr, void *context) {
  Namer *namer = context;
  const Var *tested =
      expr->kind == EXPR_FIELD && text_ends_with(expr->name, "?") ? expr->operands.items[0]->var : NULL;
  if (tested && tested->kind == VAR_RESULT && tested->type->symbol)
    reserve(namer, name_of_symbol(namer->program, tested->type->symbol));
  else if (expr->kind == EXPR_NAME && expr->symbol && expr->symbol->kind == SYMBOL_CONSTRUCTOR)
    reserve(namer, name_of_symbol(namer->program, expr->symbol));
}

// Dafny's C# output does not escape a type parameter that is a keyword, and those are all in lower case.
static void name_type_parameter(const Program *program, TypeParameter *parameter) {
  const char *name = parameter->name;
  name = islower((unsigned char)name[0]) ? escaped(name, true) : name_of_decl(program, name);
  bool would_hide = parameter->hidden && text_equal(name, name_of_symbol(program, parameter->hidden));
  parameter->dafny_name = would_hide ? text_format("%s't", name) : name;
}

void names_choose(Program *program) {
  EACH (Decl, decl, program->decls)
    if (decl->kind == DECL_GLOBAL)
      decl->var->dafny_name = escaped(decl->name, false);
  EACH (Decl, decl, program->decls) {
    Namer namer = {.program = program};
    EACH (TypeParameter, parameter, decl->type_parameters)
      name_type_parameter(program, parameter);
    if (decl->kind == DECL_FUNC) // its headers call it
      reserve(&namer, name_of_decl(program, decl->name));
    walk_decl(decl, (Visitor){.expr = reserve_qualifier, .context = &namer});
    EACH (Var, parameter, decl->parameters)
      name_var(&namer, parameter, AS_PARAMETER);
    name_var(&namer, decl->result, decl->kind == DECL_PROC ? AS_LOCAL : AS_PARAMETER);
    name_var(&namer, decl->var, AS_PARAMETER);
    walk_decl(decl, (Visitor){.expr = name_in_expr, .stmt = name_in_stmt, .context = &namer});
  }
}

// ---- Types and lists

static const char *types_text(const Program *program, TypeList types, size_t count) {
  Strings parts = {0};
  for (size_t i = 0; i < count; i++)
    PUSH(parts, type_text(program, types.items[i]));
  return text_join(parts, ", ");
}

const char *type_arguments_text(const Program *program, TypeList types) {
  return types.count ? text_format("<%s>", types_text(program, types, types.count)) : "";
}

const char *type_text(const Program *program, const Type *type) {
  TypeList arguments = type->arguments;
  switch (type->kind) {
  case TYPE_TUPLE:
    return text_format("(%s)", types_text(program, arguments, arguments.count));
  case TYPE_ARROW:
    return text_format("((%s) %s %s)", types_text(program, arguments, arguments.count - 1), type->name,
                       type_text(program, LAST(arguments)));
  case TYPE_NAMED:
    break;
  }
  const char *name = type->name;
  if (type->symbol && type->symbol->kind != SYMBOL_MODULE)
    name = name_of_symbol(program, type->symbol);
  else if (type->parameter)
    name = type->parameter->dafny_name;
  return text_format("%s%s", name, type_arguments_text(program, arguments));
}

const char *type_of_var(const Program *program, const Var *var) {
  bool is_inferred = var->inferred && (!var->type || var->kind == VAR_LOCAL || var->kind == VAR_HIDDEN);
  return is_inferred ? var->inferred->text : type_text(program, var->type);
}

const char *vars_declared(const Program *program, VarList vars, const char *tail) {
  Strings parts = {0};
  EACH (Var, var, vars)
    PUSH(parts, text_format("%s%s: %s", var->dafny_name, tail, type_of_var(program, var)));
  return text_join(parts, ", ");
}

const char *vars_passed(VarList vars, const char *tail) {
  Strings parts = {0};
  EACH (Var, var, vars)
    PUSH(parts, text_format("%s%s", var->dafny_name, tail));
  return text_join(parts, ", ");
}

const char *type_parameters_text(const Decl *decl, const char *characteristics) {
  Strings parts = {0};
  EACH (TypeParameter, parameter, decl->type_parameters) {
    Strings all = {0};
    EACH (const char, written, parameter->characteristics)
      if (!characteristics || (*characteristics && written[0] == '0'))
        PUSH(all, written);
    if (characteristics && *characteristics)
      PUSH(all, characteristics);
    const char *name = parameter->dafny_name;
    if (!characteristics && parameter->variance)
      name = text_format("%s%s", parameter->variance, name);
    PUSH(parts, all.count ? text_format("%s(%s)", name, text_join(all, ", ")) : name);
  }
  return parts.count ? text_format("<%s>", text_join(parts, ", ")) : "";
}

const char *comma_joined(const char *first, const char *second) {
  return text_format("%s%s%s", first, *first && *second ? ", " : "", second);
}
