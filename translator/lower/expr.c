#include "lower/expr.h"

#include <string.h>

#include "lower/hoisting.h"
#include "lower/names.h"
#include "lower/overload.h"
#include "lower/relation.h"
#include "lower/walk.h"

#define OPERATOR_SPELLING(name, spelling) spelling,
static const char *const operator_spellings[] = {OPERATORS(OPERATOR_SPELLING)};

static Binding operator_binding(Operator op) {
  switch (op) {
  case OP_IFF:
    return BINDS_AS_IFF;
  case OP_IMPLIES:
  case OP_EXPLIES:
    return BINDS_AS_IMPLICATION;
  case OP_AND:
  case OP_OR:
    return BINDS_AS_LOGIC;
  case OP_EQUAL:
  case OP_NOT_EQUAL:
  case OP_LESS:
  case OP_AT_MOST:
  case OP_GREATER:
  case OP_AT_LEAST:
  case OP_IN:
  case OP_NOT_IN:
  case OP_DISJOINT:
    return BINDS_AS_RELATION;
  case OP_SHIFT_LEFT:
  case OP_SHIFT_RIGHT:
    return BINDS_AS_SHIFT;
  case OP_ADD:
  case OP_SUBTRACT:
    return BINDS_AS_SUM;
  case OP_MULTIPLY:
  case OP_DIVIDE:
  case OP_MODULO:
    return BINDS_AS_PRODUCT;
  case OP_BIT_AND:
  case OP_BIT_OR:
  case OP_BIT_XOR:
    return BINDS_AS_BITWISE;
  case OP_NOT:
  case OP_NEGATE:
    break;
  }
  return BINDS_AS_UNARY;
}

static Binding binding_of(const Expr *expr) {
  switch (expr->kind) {
  case EXPR_UNARY:
  case EXPR_BINARY:
    return operator_binding(expr->op);
  case EXPR_CHAIN:
    return BINDS_AS_RELATION;
  case EXPR_SIZE: // tight in Dafny, but two bars must never touch
    return BINDS_AS_UNARY;
  case EXPR_IF:
  case EXPR_MATCH:
  case EXPR_LET:
  case EXPR_SUCH_THAT:
  case EXPR_FORALL:
  case EXPR_EXISTS:
  case EXPR_SET_OF:
  case EXPR_MAP_OF:
  case EXPR_LAMBDA:
  case EXPR_AS: // tighter in Dafny, but a `<` after the type would be read as part of it
  case EXPR_IS:
    return BINDS_LOOSELY;
  default:
    return BINDS_TIGHTLY;
  }
}

// ---- Literals. Whatever is not plainly printable is escaped, so that text stays text.

static void emit_quoted(Out *out, const Expr *literal, const char *quote) {
  emit(out, "%s", quote);
  for (size_t i = 0; i < literal->unit_count; i++) {
    uint32_t unit = literal->units[i];
    if (unit == '\n')
      emit(out, "\\n");
    else if (unit >= ' ' && unit <= '~' && unit != '\\' && unit != (uint32_t)*quote)
      emit(out, "%s", (char[]){(char)unit, '\0'});
    else
      emit(out, "%s", text_format("\\U{%X}", (unsigned)unit));
  }
  emit(out, "%s", quote);
}

static void emit_bytes(Out *out, const Expr *literal) {
  if (!literal->unit_count) {
    emit(out, "Support.no_bytes");
    return;
  }
  emit(out, "[%z as Prelude.byte", (size_t)literal->units[0]);
  for (size_t i = 1; i < literal->unit_count; i++)
    emit(out, ", %z", (size_t)literal->units[i]);
  emit(out, "]");
}

// ---- Names

const char *spell_var(const Out *out, const Var *var) {
  const Spelling *spelling = &out->spelling;
  if (var->kind == VAR_GLOBAL) {
    if (out->is_probe || !(spelling->values || spelling->globals))
      return text_format("%s'global", var->dafny_name);
    return text_format("%s.%s", spelling->values ? spelling->values[0]->name : spelling->globals,
                       var->dafny_name);
  }
  // After a call of C, an `inout` parameter is what came back.
  bool is_as_passed = var->passing == PASS_IN || spelling->globals == spelling->old_globals;
  if (var->kind == VAR_PARAMETER && is_as_passed && !out->is_probe && spelling->decl &&
      (spelling->decl->kind == DECL_PROC || spelling->decl->kind == DECL_EXTERN_PROC))
    return text_format("call'.%s", var->dafny_name);
  const Value *value = var->slot && spelling->values ? spelling->values[var->slot] : NULL;
  return value ? value->name : var->dafny_name;
}

// In the probe, before types are known, a generic stand-in serves for all the variants.
static void emit_overloaded(Out *out, const Expr *name, const Inferred *type) {
  emit(out, out->is_probe ? "Prelude.%s'any" : "Prelude.%s",
       out->is_probe ? name->symbol->name : overload_for(name, type));
}

static const char *call_suffix(const Out *out, const Decl *callee, RecursionForm recursion) {
  bool is_rel = callee->kind == DECL_REL && !out->is_probe;
  if (is_rel && !rel_has_link(callee))
    return "_spec";
  if (recursion == RECURSION_SPECIFIED)
    return "'choice";
  return is_rel ? "'relates" : recursion == RECURSION_DERIVED ? "'derived" : "'value";
}

static void emit_name(Out *out, Expr *expr) {
  if (is_overloaded(expr)) {
    if (out->is_probe)
      out_ask(out, &expr->inferred);
    emit(out, "(");
    emit_overloaded(out, expr, expr->inferred);
    emit(out, ")");
    return;
  }
  if (expr->var) {
    emit(out, "%s", spell_var(out, expr->var));
    return;
  }
  const Decl *routine = named_routine(expr), *here = out->spelling.decl;
  bool is_inside = routine && here && here->group == routine->group;
  const char *form =
      !routine ? "" : call_suffix(out, routine, is_inside ? out->spelling.recursion : RECURSION_OUTSIDE);
  const char *name = out->spelling.is_pinned ? name_of_symbol(out->program, expr->symbol)
                                             : full_name_of_symbol(out->program, expr->symbol);
  emit(out, "%s%s", name, form);
  emit(out, "%s", type_arguments_text(out->program, expr->type_arguments));
}

static void emit_field(Out *out, const Expr *expr) {
  const char *name = expr->name;
  if (expr->symbol) {
    name = expr->symbol->origin == ORIGIN_PROGRAM ? name_of_decl(out->program, name) : name;
  } else if (text_ends_with(name, "?")) {
    const Symbol *constructor = table_get(&out->program->symbols, text_slice(name, strlen(name) - 1));
    if (constructor && constructor->origin == ORIGIN_PROGRAM)
      name = text_format("%s?", name_of_decl(out->program, constructor->name));
  } else {
    name = name_of_field(name);
  }
  emit(out, ".%s%s", name, type_arguments_text(out->program, expr->type_arguments));
}

void emit_binder(Out *out, Var *var) {
  if (out->is_probe && !text_equal(var->name, "_"))
    out_ask(out, &var->inferred);
  emit(out, "%s", var->dafny_name);
  if (var->type)
    emit(out, ": %s", type_text(out->program, var->type));
}

static bool is_drawn_from_own_type(const Var *var, Expr *range) {
  ExprList conjuncts = {0};
  if (range)
    split_conjuncts(is_binary(range, OP_IMPLIES) ? range->operands.items[0] : range, &conjuncts);
  EACH (Expr, conjunct, conjuncts) {
    const Inferred *from = is_binary(conjunct, OP_IN) && is_var(conjunct->operands.items[0], var)
                               ? conjunct->operands.items[1]->inferred
                               : NULL;
    const char *own = var->inferred->text;
    if (from && (text_equal(from->text, text_format("seq<%s>", own)) ||
                 text_equal(from->text, text_format("set<%s>", own)) ||
                 text_starts_with(from->text, text_format("map<%s,", own))))
      return true;
  }
  return false;
}

// Dafny would give `x` the type `nat` merely because it is passed to a function of a `nat`, and the
// quantifier would then pass over negative values.
void emit_ranging_binders(Out *out, VarList vars, Expr *range) {
  for (size_t i = 0; i < vars.count; i++) {
    Var *var = vars.items[i];
    emit(out, i ? ", " : "");
    emit_binder(out, var);
    if (out->is_probe || var->type || !var->inferred)
      continue;
    // Dafny crashes on `~>` here. It adds only the functions that read objects, and there are none.
    const char *type = is_drawn_from_own_type(var, range) ? var->inferred->text : var->inferred->base;
    emit(out, ": %s", text_replace(type, "~>", "-->"));
  }
}

static void emit_binders(Out *out, VarList vars) {
  for (size_t i = 0; i < vars.count; i++) {
    emit(out, i ? ", " : "");
    emit_binder(out, vars.items[i]);
  }
}

// ---- Patterns

// Dafny has no pattern for a sequence of bytes, so such a match compares one character for each byte.
void emit_match_head(Out *out, Expr *subject, PatternList patterns) {
  emit(out, "match ");
  emit_expr(out, patterns_have_bytes(patterns) ? make_support_call("as_chars", subject) : subject,
            BINDS_AS_UNARY);
}

static void emit_patterns(Out *out, PatternList patterns, const char *separator) {
  for (size_t i = 0; i < patterns.count; i++) {
    emit(out, "%s", i ? separator : "");
    emit_pattern(out, patterns.items[i]);
  }
}

// Dafny crashes on a const's name in a `match` that lies inside another, so its value is written instead.
static bool emit_tested_const(Out *out, const Symbol *tested) {
  Expr *value = tested->kind == SYMBOL_DECL ? tested->decl->value : NULL;
  bool is_literal = tested->literal || (value && value->kind <= EXPR_STRING && !value->stand_in);
  if (is_literal && !out->spelling.is_pinned)
    emit(out, value ? "%s%e" : "%s", value ? "" : tested->literal, value);
  return is_literal && !out->spelling.is_pinned;
}

void emit_pattern(Out *out, Pattern *pattern) {
  Mark *mark = BEGIN(out, .span = pattern->span);
  switch (pattern->kind) {
  case PATTERN_VARIABLE:
    if (pattern->var && !text_equal(pattern->var->name, "_"))
      emit_binder(out, pattern->var);
    else
      emit(out, "_");
    break;
  case PATTERN_CONSTRUCTOR: {
    if (pattern->symbol && emit_tested_const(out, pattern->symbol))
      break;
    bool is_own = pattern->symbol && pattern->symbol->origin == ORIGIN_PROGRAM;
    emit(out, "%s", is_own ? name_of_decl(out->program, pattern->name) : pattern->name);
    // Without parentheses, a constructor of some other type would be taken for a variable.
    if (!pattern->arguments.count && !(pattern->symbol && pattern->symbol->kind == SYMBOL_CONSTRUCTOR))
      break;
  }
    // fall through
  case PATTERN_TUPLE:
    emit(out, "(");
    emit_patterns(out, pattern->arguments, ", ");
    emit(out, ")");
    break;
  case PATTERN_LITERAL:
    if (pattern->literal->kind == EXPR_BYTES)
      emit_quoted(out, pattern->literal, "\"");
    else if (pattern->literal->kind == EXPR_BYTE)
      emit(out, "%z", (size_t)pattern->literal->units[0]);
    else
      emit(out, "%e", pattern->literal);
    break;
  case PATTERN_ALTERNATIVES:
    emit_patterns(out, pattern->arguments, " | ");
    break;
  }
  out_end(out, mark);
}

void emit_case(Out *out, Pattern *pattern) {
  emit(out, "case ");
  emit_pattern(out, pattern);
  emit(out, " =>");
}

// ---- Compound expressions

// The probe asks for the operand's type by putting it in parentheses.
static void emit_asked(Out *out, Expr *operand, Binding needed) {
  if (!out->is_probe) {
    emit_expr(out, operand, needed);
    return;
  }
  out_ask(out, &operand->inferred);
  emit(out, "(%e)", operand);
}

// Between commas, `a < b, c > (d)` would be read as type arguments.
static void emit_item(Out *out, Expr *item) {
  Binding binding = binding_of(item->meaning ? item->meaning : item);
  emit_expr(out, item, binding > BINDS_AS_RELATION || item->kind == EXPR_AS ? BINDS_LOOSELY : BINDS_TIGHTLY);
}

void emit_exprs(Out *out, ExprList exprs, size_t first) {
  for (size_t i = first; i < exprs.count; i++) {
    emit(out, i > first ? ", " : "");
    if (exprs.count - first > 1)
      emit_item(out, exprs.items[i]);
    else
      emit(out, "%e", exprs.items[i]);
  }
}

static void emit_enclosed(Out *out, const char *open, const Expr *expr, const char *close) {
  emit(out, "%s", open);
  emit_exprs(out, expr->operands, 0);
  emit(out, "%s", close);
}

static void emit_arguments(Out *out, const Expr *expr) {
  emit(out, "(");
  for (size_t i = 1; i < expr->operands.count; i++) {
    emit(out, i > 1 ? ", " : "");
    if (expr->labels.count && expr->labels.items[i - 1])
      emit(out, "%s := ", name_of_field(expr->labels.items[i - 1]));
    if (i == 1 && is_overloaded(expr->operands.items[0]))
      emit_asked(out, expr->operands.items[i], BINDS_AS_SHIFT);
    else
      emit_item(out, expr->operands.items[i]);
  }
  emit(out, ")");
}

static bool is_bare_constructor(const Expr *expr) {
  return expr->kind == EXPR_NAME && expr->symbol && expr->symbol->kind == SYMBOL_CONSTRUCTOR &&
         expr->symbol->origin == ORIGIN_PROGRAM;
}

static void emit_binary(Out *out, Expr *expr) {
  Expr *left = expr->operands.items[0], *right = expr->operands.items[1];
  // Only a test such as `x.Red?` makes Dafny recall that a datatype's constructors are all that there is.
  if (expr->op == OP_EQUAL && is_bare_constructor(right) && left->kind == EXPR_NAME && left->var &&
      !out->is_probe) {
    emit(out, "%e.%s?", left, name_of_decl(out->program, right->name));
    return;
  }
  Binding own = operator_binding(expr->op);
  bool leans_left =
      own == BINDS_AS_SUM || own == BINDS_AS_PRODUCT || (own == BINDS_AS_LOGIC && is_binary(left, expr->op));
  bool is_comparison = expr->op >= OP_NOT_EQUAL && expr->op <= OP_AT_LEAST;
  void (*emit_operand)(Out *, Expr *, Binding) = is_comparison ? emit_asked : emit_expr;
  // A bar may touch no other bar, and may not close a size that it is inside.
  bool is_bar = expr->op == OP_BIT_OR;
  emit(out, is_bar ? "(" : "");
  emit_operand(out, left, leans_left ? own : own + 1);
  emit(out, " %s ", operator_spellings[expr->op]);
  if (expr->op == OP_IN && left->kind == EXPR_NAME && left->var && left->var->kind == VAR_BOUND)
    emit_operand = emit_asked;
  emit_operand(out, right, own + 1);
  emit(out, is_bar ? ")" : "");
}

static void emit_chain(Out *out, const Expr *expr) {
  for (size_t i = 0; i < expr->operands.count; i++) {
    if (i)
      emit(out, " %s ", operator_spellings[expr->chain[i - 1]]);
    emit_asked(out, expr->operands.items[i], BINDS_AS_SHIFT);
  }
}

static void emit_map(Out *out, const Expr *expr) {
  emit(out, "map[");
  for (size_t i = 0; i < expr->operands.count; i++) {
    emit(out, !i ? "" : i % 2 ? " := " : ", ");
    emit_item(out, expr->operands.items[i]);
  }
  emit(out, "]");
}

// The function of `seq(n, i => e)` need be defined only below n.
static void emit_seq_of(Out *out, const Expr *expr) {
  Expr *length = expr->operands.items[0], *function = expr->operands.items[1];
  emit(out, "seq%s(", type_arguments_text(out->program, expr->type_arguments));
  emit_item(out, length);
  if (function->kind != EXPR_LAMBDA || function->vars.count != 1 || function->operands.items[0] ||
      text_equal(function->vars.items[0]->name, "_")) {
    emit(out, ", %e)", function);
    return;
  }
  // The index gets a name of its own first, so that it cannot hide one that the length uses.
  emit(out, ", index' requires 0 <= index' < ");
  emit_expr(out, length, BINDS_AS_SHIFT);
  emit(out, " => var ");
  emit_binder(out, function->vars.items[0]);
  emit(out, " := index'; %e)", function->operands.items[1]);
}

void emit_let_head(Out *out, const Expr *expr) {
  emit(out, "var ");
  emit_patterns(out, expr->patterns, ", ");
  emit(out, " := ");
  emit_exprs(out, (ExprList){expr->operands.items, expr->operands.count - 1, 0}, 0);
  emit(out, ";");
}

// Without `nowarn`, a quantifier for which Dafny finds no trigger is a warning, and warnings are fatal.
static void emit_binding(Out *out, const char *keyword, Expr *expr) {
  Stmt *whole = make_constraint(expr);
  emit(out, "%s ", keyword);
  emit_ranging_binders(out, expr->vars, expr->operands.items[expr->operands.items[0] ? 0 : 1]);
  emit(out, " {:nowarn}%s",
       out->spelling.is_pinned ? "" : hoisting_attribute(expr->vars, (StmtList){&whole, 1, 0}));
  if (expr->operands.items[0]) {
    emit(out, " | ");
    emit_expr(out, expr->operands.items[0], BINDS_AS_IFF);
  }
  for (size_t i = 1, written = 0; i < expr->operands.count; i++) {
    if (expr->operands.items[i]) {
      emit(out, written++ ? " := " : " :: ");
      emit_expr(out, expr->operands.items[i], i + 1 < expr->operands.count ? BINDS_AS_IFF : BINDS_LOOSELY);
    }
  }
}

static void emit_match(Out *out, const Expr *expr) {
  emit_match_head(out, expr->operands.items[0], expr->patterns);
  emit(out, " {");
  for (size_t i = 0; i < expr->patterns.count; i++) {
    emit(out, " case ");
    emit_pattern(out, expr->patterns.items[i]);
    emit(out, " => ");
    emit_expr(out, expr->operands.items[i + 1], BINDS_AS_IFF);
  }
  emit(out, " }");
}

static void emit_old(Out *out, Expr *operand) {
  Spelling outer = out->spelling;
  out->spelling.globals = outer.old_globals;
  out->spelling.values = outer.old_values;
  emit_expr(out, operand, BINDS_TIGHTLY);
  out->spelling = outer;
}

static void emit_lambda(Out *out, const Expr *expr) {
  emit(out, "(");
  emit_binders(out, expr->vars);
  emit(out, ")");
  if (expr->operands.items[0])
    emit(out, " requires (%e)", expr->operands.items[0]);
  emit(out, " => %e", expr->operands.items[1]);
}

static void emit_descent(Out *out, ExprList measures) {
  size_t half = measures.count / 2;
  for (size_t i = 0; i < measures.count; i++) {
    emit(out, !i ? "(" : i == half ? " decreases to " : ", ");
    emit_expr(out, measures.items[i], BINDS_AS_SHIFT);
  }
  emit(out, half ? ")" : "false");
}

static void emit_range_or_domain(Out *out, Expr *expr) {
  const Expr *name = expr->operands.items[1];
  if (expr->kind == EXPR_IN_DOMAIN && !out->is_probe)
    emit(out, "(%e)", domain_formula(out->program, expr, !out->spelling.is_pinned));
  else
    emit(out, "%s'%s%s(%e)", name_of_symbol(out->program, name->symbol),
         expr->kind == EXPR_IN_RANGE ? "gives" : "takes",
         type_arguments_text(out->program, name->type_arguments), expr->operands.items[0]);
}

void emit_bare(Out *out, Expr *expr) {
  Expr **operands = expr->operands.items;
  if (expr->stand_in) {
    emit(out, "%s", expr->stand_in);
    return;
  }
  switch (expr->kind) {
  case EXPR_NUMBER:
  case EXPR_BOOL:
    emit(out, "%s", expr->name);
    break;
  case EXPR_CHAR:
    emit_quoted(out, expr, "'");
    break;
  case EXPR_STRING:
    emit_quoted(out, expr, "\"");
    break;
  case EXPR_BYTE:
    emit(out, "(%z as Prelude.byte)", (size_t)expr->units[0]);
    break;
  case EXPR_BYTES:
    emit_bytes(out, expr);
    break;
  case EXPR_NAME:
    emit_name(out, expr);
    break;
  case EXPR_UNARY:
    emit(out, "%s", operator_spellings[expr->op]);
    emit_expr(out, operands[0], BINDS_TIGHTLY);
    break;
  case EXPR_BINARY:
    emit_binary(out, expr);
    break;
  case EXPR_CHAIN:
    emit_chain(out, expr);
    break;
  case EXPR_CALL:
    if (is_overloaded(operands[0]) && expr->operands.count > 1)
      emit_overloaded(out, operands[0], operands[1]->inferred);
    else
      emit_expr(out, operands[0], BINDS_TIGHTLY);
    emit_arguments(out, expr);
    break;
  case EXPR_FIELD:
    if (text_ends_with(expr->name, "?"))
      emit_asked(out, operands[0], BINDS_TIGHTLY);
    else
      emit_expr(out, operands[0], BINDS_TIGHTLY);
    emit_field(out, expr);
    break;
  case EXPR_INDEX:
    emit_expr(out, operands[0], BINDS_TIGHTLY);
    emit(out, "[%e]", operands[1]);
    break;
  case EXPR_SLICE:
    emit_expr(out, operands[0], BINDS_TIGHTLY);
    emit(out, operands[1] ? "[%c.." : "[..", operands[1]);
    emit(out, operands[2] ? "%c]" : "]", operands[2]);
    break;
  case EXPR_UPDATE:
    emit_expr(out, operands[0], BINDS_TIGHTLY);
    emit(out, "[%c := %e]", operands[1], operands[2]);
    break;
  case EXPR_FIELD_UPDATE:
    emit_expr(out, operands[0], BINDS_TIGHTLY);
    emit(out, ".");
    emit_arguments(out, expr);
    break;
  case EXPR_SIZE:
    emit(out, "|");
    emit_expr(out, operands[0], BINDS_TIGHTLY);
    emit(out, "|");
    break;
  case EXPR_TUPLE:
    emit_enclosed(out, "(", expr, ")");
    break;
  case EXPR_SEQ:
    emit_enclosed(out, "[", expr, "]");
    break;
  case EXPR_SET:
    emit_enclosed(out, "{", expr, "}");
    break;
  case EXPR_MULTISET:
    emit_enclosed(out, "multiset{", expr, "}");
    break;
  case EXPR_MAP:
    emit_map(out, expr);
    break;
  case EXPR_SEQ_OF:
    emit_seq_of(out, expr);
    break;
  case EXPR_MULTISET_OF:
    emit_enclosed(out, "multiset(", expr, ")");
    break;
  case EXPR_IF:
    emit(out, "if %e then %e else %e", operands[0], operands[1], operands[2]);
    break;
  case EXPR_MATCH:
    emit_match(out, expr);
    break;
  case EXPR_LET:
    emit_let_head(out, expr);
    emit(out, " %e", LAST(expr->operands));
    break;
  case EXPR_SUCH_THAT:
    emit(out, "var ");
    emit_ranging_binders(out, expr->vars, operands[0]);
    emit(out, " {:nowarn} :| %c; %e", operands[0], operands[1]);
    break;
  case EXPR_FORALL:
    emit_binding(out, "forall", expr);
    break;
  case EXPR_EXISTS:
    emit_binding(out, "exists", expr);
    break;
  case EXPR_SET_OF:
    emit_binding(out, "set", expr);
    break;
  case EXPR_MAP_OF:
    emit_binding(out, "map", expr);
    break;
  case EXPR_LAMBDA:
    emit_lambda(out, expr);
    break;
  case EXPR_AS:
  case EXPR_IS:
    emit_expr(out, operands[0], BINDS_AS_UNARY);
    emit(out, " %s %s", expr->kind == EXPR_AS ? "as" : "is", type_text(out->program, expr->type));
    break;
  case EXPR_OLD:
    emit_old(out, operands[0]);
    break;
  case EXPR_IN_RANGE:
  case EXPR_IN_DOMAIN:
    emit_range_or_domain(out, expr);
    break;
  case EXPR_DESCENT:
    emit_descent(out, expr->operands);
    break;
  case EXPR_UNFIXED:
    emit(out, "Prelude.unreachable'value()");
    break;
  }
}

void emit_expr(Out *out, Expr *expr, Binding needed) {
  expr = expr->meaning ? expr->meaning : expr;
  bool is_enclosed = binding_of(expr) < needed;
  emit(out, is_enclosed ? "(" : "");
  Mark *mark = BEGIN(out, .span = expr->span, .expr = expr);
  emit_bare(out, expr);
  out_end(out, mark);
  emit(out, is_enclosed ? ")" : "");
}
