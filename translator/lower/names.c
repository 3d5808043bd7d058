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

static const char *const obligation_suffixes[] = {
    "_pre",  "_spec",   "_is_unambiguous", "_exists",   "_implementation_is_correct", "_call_sites",
    "_Last", "_Step",   "_step_spec",      "_step",     "_step_is_correct",           "_step_is_unambiguous",
    "_rank", "_starts", "_invariant",      "_preserves"};

static bool is_listed(const char *list, const char *name) {
  return strstr(list, text_format(" %s ", name));
}

static bool is_numbered(const char *name, const char *prefix) {
  if (!text_starts_with(name, prefix))
    return false;
  const char *digits = name + strlen(prefix);
  return *digits && !digits[strspn(digits, "0123456789")];
}

static bool is_routine(const Program *program, const char *name, size_t length) {
  const Symbol *symbol = table_get(&program->symbols, text_slice(name, length));
  return symbol && symbol->kind == SYMBOL_DECL && symbol->decl->group;
}

static bool is_obligation(const Program *program, const char *name) {
  for (const char *tail = name; (tail = strchr(tail, '_')); tail++) {
    bool is_suffix = is_numbered(tail, "_ensures_");
    for (size_t i = 0; i < sizeof obligation_suffixes / sizeof *obligation_suffixes; i++)
      is_suffix |= text_equal(tail, obligation_suffixes[i]);
    if (is_suffix && is_routine(program, name, (size_t)(tail - name)))
      return true;
  }
  return false;
}

static const char *escaped(const char *name, bool is_taken) {
  if (name[0] == '_')
    name = text_format("u'%s", name);
  if (text_ends_with(name, "'"))
    return text_format("%sp", name);
  is_taken |= is_listed(dafny_keywords, name) || is_numbered(name, "bv") || is_numbered(name, "array");
  return is_taken ? text_format("%s'k", name) : name;
}

const char *name_of_decl(const Program *program, const char *name) {
  return escaped(name, is_listed(taken_names, name) || is_obligation(program, name));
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

const char *names_restore(const char *message) {
  message = text_replace(text_replace(message, "Prelude.", ""), "u'_", "_");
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
  Table used;
} Namer;

// The lowering moves lines and definitions about, so no variable may hide another or a top-level name.
static void name_var(Namer *namer, Var *var, bool may_repeat) {
  if (!var || var->dafny_name)
    return;
  if (text_equal(var->name, "_")) {
    var->dafny_name = "_";
    return;
  }
  const Symbol *symbol = table_get(&namer->program->symbols, var->name);
  const char *name = symbol && symbol->origin != ORIGIN_PRELUDE ? escaped(var->name, true)
                                                                : name_of_decl(namer->program, var->name);
  var->dafny_name = name;
  for (size_t n = 2; !may_repeat && table_get(&namer->used, var->dafny_name); n++)
    var->dafny_name = text_format("%s'v%zu", name, n);
  if (!may_repeat)
    table_set(&namer->used, var->dafny_name, var);
}

// Dafny does not check that the subject of `match e { case _ => ... }` is defined, though the code evaluates
// it.
static void name_sole_wildcard(PatternList cases) {
  Var *var = cases.count == 1 && cases.items[0]->kind == PATTERN_VARIABLE ? cases.items[0]->var : NULL;
  if (var && text_equal(var->name, "_"))
    var->name = "unused'case";
}

static void name_in_expr(Expr *expr, void *context) {
  if (expr->kind == EXPR_MATCH)
    name_sole_wildcard(expr->patterns);
  // Only a match can have something moved into it. Elsewhere a variable may hide others as in the source.
  VarList bound = LIST_COPY(expr->vars);
  EACH (Pattern, pattern, expr->patterns)
    pattern_vars(pattern, &bound);
  EACH (Var, var, bound)
    name_var(context, var, expr->kind != EXPR_MATCH);
  if (expr->kind == EXPR_NAME)
    name_var(context, expr->var, false);
}

static void name_in_stmt(Stmt *stmt, void *context) {
  name_sole_wildcard(stmt->patterns);
  VarList bound = {0};
  EACH (Pattern, pattern, stmt->patterns)
    pattern_vars(pattern, &bound);
  EACH (Var, var, bound)
    name_var(context, var, false);
  if (stmt->var && text_equal(stmt->var->name, "_"))
    stmt->var->name = "unused'loop"; // the lowering needs to name it
  name_var(context, stmt->var, false);
}

void names_choose(Program *program) {
  EACH (Decl, decl, program->decls)
    if (decl->kind == DECL_GLOBAL)
      decl->var->dafny_name = escaped(decl->name, false);
  EACH (Decl, decl, program->decls) {
    Namer namer = {.program = program};
    EACH (Var, parameter, decl->parameters)
      name_var(&namer, parameter, false);
    name_var(&namer, decl->result, false);
    name_var(&namer, decl->var, false);
    walk_decl(decl, (Visitor){.expr = name_in_expr, .stmt = name_in_stmt, .context = &namer});
  }
}

// ---- Types and lists

// Dafny's C# output does not escape a type parameter that is a keyword, and those are all in lower case.
static const char *name_of_type_parameter(const Program *program, const char *name) {
  return islower((unsigned char)name[0]) ? escaped(name, true) : name_of_decl(program, name);
}

static bool is_built_in_type(const char *name) {
  return is_listed(" bool char int nat real string seq set iset multiset map imap ORDINAL ", name) ||
         is_numbered(name, "bv");
}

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
  else if (!type->symbol && !is_built_in_type(name) && !text_equal(name, "Globals'Record"))
    name = name_of_type_parameter(program, name);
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

const char *type_parameters_text(const Program *program, const Decl *decl, const char *characteristics) {
  Strings parts = {0};
  EACH (TypeParameter, parameter, decl->type_parameters) {
    Strings all = {0};
    EACH (const char, written, parameter->characteristics)
      if (!characteristics || (*characteristics && written[0] == '0'))
        PUSH(all, written);
    if (characteristics && *characteristics)
      PUSH(all, characteristics);
    const char *name = name_of_type_parameter(program, parameter->name);
    if (!characteristics && parameter->variance)
      name = text_format("%s%s", parameter->variance, name);
    PUSH(parts, all.count ? text_format("%s(%s)", name, text_join(all, ", ")) : name);
  }
  return parts.count ? text_format("<%s>", text_join(parts, ", ")) : "";
}

const char *comma_joined(const char *first, const char *second) {
  return text_format("%s%s%s", first, *first && *second ? ", " : "", second);
}
