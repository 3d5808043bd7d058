#include "lower/data.h"

#include "lower/expr.h"
#include "lower/names.h"
#include "lower/walk.h"
#include "support/diag.h"

void emit_clauses(Out *out, ExprList clauses) {
  EACH (Expr, clause, clauses) {
    emit(out, "&& ");
    Mark *mark = BEGIN(out, .span = clause->span, .is_clause = true);
    emit(out, "%c", clause);
    out_end(out, mark);
    emit(out, "\n");
  }
}

void assert_clauses(Out *out, ExprList clauses, Mark blame) {
  EACH (Expr, clause, clauses) {
    blame.span = clause->span;
    Mark *mark = out_begin(out, blame);
    emit(out, "assert %e;\n", clause);
    out_end(out, mark);
  }
}

static void emit_constructor(Out *out, const Constructor *constructor) {
  Strings fields = {0};
  EACH (Var, field, constructor->fields)
    PUSH(fields, text_format("%s%s%s%s", field->is_ghost ? "ghost " : "",
                             field->name ? name_of_field(field->name) : "", field->name ? ": " : "",
                             type_text(out->program, field->type)));
  Mark *mark = BEGIN(out, .span = constructor->span);
  emit(out, fields.count ? "\n  | %s(%s)" : "\n  | %s", name_of_decl(out->program, constructor->name),
       text_join(fields, ", "));
  out_end(out, mark);
}

static void emit_type_body(Out *out, Decl *decl) {
  if (!decl->value) {
    emit(out, "%s", type_text(out->program, decl->type));
    return;
  }
  emit_binder(out, decl->var);
  emit(out, " | %e", decl->value);
  if (decl->witness)
    emit(out, " witness %e", decl->witness);
  else if (decl->may_be_empty)
    emit(out, " witness *");
}

static bool applies_function_value(const Expr *expr) {
  const Expr *callee = expr->kind == EXPR_CALL ? expr->operands.items[0] : NULL;
  const Symbol *symbol = callee ? callee->symbol : NULL;
  bool is_const = symbol && (symbol->kind == SYMBOL_CONST ||
                             (symbol->kind == SYMBOL_DECL && symbol->decl->kind == DECL_CONST));
  return expr->kind == EXPR_SEQ_OF || (callee && !symbol) || is_const;
}

// Dafny crashes on a function that names a const which applies a function value. So that goes in a function.
static void emit_const(Out *out, Decl *decl, const char *name) {
  const char *type = decl->type ? type_text(out->program, decl->type) : NULL;
  emit(out, type ? "const %s: %s := " : "const %s := ", name, type);
  if (!expr_has(decl->value, applies_function_value)) {
    emit(out, "%e", decl->value);
  } else if (out->is_probe) {
    out_ask(out, &decl->value->inferred);
    emit(out, "(%e)", decl->value);
  } else {
    emit(out, "%s'value()\nfunction %s'value(): %s { %e }", name, name,
         type ? type : text_replace(decl->value->inferred->text, "~>", "-->"), decl->value);
  }
}

static void emit_declaration(Out *out, Decl *decl) {
  out->spelling = (Spelling){.decl = decl};
  const char *name = name_of_decl(out->program, decl->name);
  const char *type_parameters = type_parameters_text(decl, NULL);
  Mark *mark = BEGIN(out, .span = decl->span, .decl = decl,
                     .obligation = decl->value ? text_format("%s_is_well_defined", decl->name) : NULL);
  if (decl->kind == DECL_CONST) {
    emit_const(out, decl, name);
  } else if (decl->kind == DECL_DATATYPE) {
    emit(out, "datatype %s%s =", name, type_parameters);
    EACH (Constructor, constructor, decl->constructors)
      emit_constructor(out, constructor);
  } else {
    emit(out, "%s %s%s = ", decl->kind == DECL_TYPE ? "type" : "newtype", name, type_parameters);
    emit_type_body(out, decl);
  }
  emit(out, "\n\n");
  out_end(out, mark);
}

typedef struct {
  Out *out;
  DeclList begun;
} Order;

static void emit_in_order(Order *order, Decl *decl);

static void emit_what_is_named(Expr *expr, void *order) {
  if (expr->kind == EXPR_NAME && expr->symbol && expr->symbol->kind == SYMBOL_DECL)
    emit_in_order(order, expr->symbol->decl);
}

// Dafny infers a const's type only from those of the consts above it.
static void emit_in_order(Order *order, Decl *decl) {
  bool is_data = decl->kind == DECL_DATATYPE || decl->kind == DECL_TYPE || decl->kind == DECL_NEWTYPE ||
                 decl->kind == DECL_CONST;
  if (!is_data || HAS(order->begun, decl))
    return;
  PUSH(order->begun, decl);
  walk_decl(decl, (Visitor){.expr = emit_what_is_named, .context = order});
  emit_declaration(order->out, decl);
}

void emit_data(Out *out) {
  Order order = {.out = out};
  EACH (Decl, decl, out->program->decls)
    emit_in_order(&order, decl);
}

static bool binds_names(const Expr *expr) {
  return expr->vars.count;
}

// The globals that an invariant names, and those of the earlier ones that it may need in order to be defined.
static VarList globals_behind(ExprList invariants, size_t number, ExprList *needed) {
  VarList globals = expr_vars(invariants.items[number]);
  for (size_t count = SIZE_MAX; count != needed->count;) {
    count = needed->count;
    for (size_t i = 0; i < number; i++) {
      if (!names_any_of(invariants.items[i], globals) || !expr_is_partial(invariants.items[number]))
        continue;
      PUSH_NEW(*needed, invariants.items[i]);
      VarList more = expr_vars(invariants.items[i]);
      EACH (Var, global, more)
        PUSH_NEW(globals, global);
    }
  }
  return globals;
}

// An invariant with a quantifier gets a predicate of its own globals. The prover then sees at once that it
// survives an assignment to any other.
static ExprList emit_quantified_invariants(Out *out, ExprList invariants) {
  ExprList clauses = {0};
  out->spelling = (Spelling){0};
  for (size_t i = 0; i < invariants.count; i++) {
    Expr *invariant = invariants.items[i];
    PUSH(clauses, invariant);
    if (!expr_has(invariant, binds_names))
      continue;
    ExprList needed = {0}, arguments = {0};
    VarList globals = globals_behind(invariants, i, &needed);
    EACH (Var, global, globals)
      PUSH(arguments, make_name(global, invariant->span));
    const char *name = text_format("Globals'invariant_%zu", i + 1);
    emit(out, "ghost predicate %s(%s)\n", name, vars_declared(out->program, globals, "'global"));
    for (size_t k = 0; k < i; k++)
      emit(out, HAS(needed, invariants.items[k]) ? "  requires %e\n" : "", clauses.items[k]);
    emit(out, "{\n  %e\n}\n", invariant);
    LAST(clauses) = make_call(make_dafny_name(name, invariant->span), arguments);
  }
  return clauses;
}

void emit_globals(Out *out) {
  VarList globals = {0};
  ExprList values = {0}, invariants = {0};
  EACH (Decl, decl, out->program->decls) {
    if (decl->kind == DECL_GLOBAL) {
      PUSH(globals, decl->var);
      PUSH(values, decl->value);
    } else if (decl->kind == DECL_INVARIANT) {
      PUSH(invariants, decl->value);
    }
  }
  bool is_owed = globals.count || invariants.count;
  Mark *mark = BEGIN(out, .obligation = is_owed ? "globals_start" : NULL,
                     .span = globals.count      ? globals.items[0]->span
                             : invariants.count ? invariants.items[0]->span
                                                : NOWHERE);
  emit(out, "datatype Globals'Record = Globals'Record(%s)\n\n", vars_declared(out->program, globals, ""));
  ExprList clauses = emit_quantified_invariants(out, invariants);
  out->spelling.globals = "g'";
  emit(out, "ghost predicate Globals'invariant(g': Globals'Record) {%>\n%s",
       invariants.count ? "" : "true\n");
  emit_clauses(out, clauses);
  emit(out, "%<}\n\nfunction Globals'initial(): (g': Globals'Record)\n");
  emit(out, "  ensures Globals'invariant(g')\n{%>\nvar g' := Globals'Record(");
  emit_exprs(out, values, 0);
  emit(out, ");\n");
  assert_clauses(out, invariants,
                 (Mark){.kind = DIAG_GLOBALS, .failure = "this invariant does not hold at the start"});
  emit(out, "g'\n%<}\n\n");
  out_end(out, mark);
}
