#include "refute/missing_fact.h"

#include <string.h>

#include "lower/walk.h"
#include "refute/calls.h"

typedef struct {
  Span span;
  Expr *found;
} Lookup;

static void note_at_span(Expr *expr, void *context) {
  Lookup *lookup = context;
  Span span = lookup->span;
  if (expr->span.source == span.source && expr->span.start == span.start && expr->span.end == span.end)
    lookup->found = expr;
}

// In parentheses if it might not hold together beside a comparison, or with `is_tight`, beside any operator.
static const char *operand_text(const Expr *expr, bool is_tight) {
  bool is_loose = expr->kind >= EXPR_IF || expr->kind == EXPR_CHAIN ||
                  (is_tight && (expr->kind == EXPR_BINARY || expr->kind == EXPR_UNARY));
  return text_format(is_loose ? "(%s)" : "%s", span_text(expr->span));
}

// ---- A callee's `requires`, with the arguments in place of the parameters

typedef struct {
  const Expr *call;
  const Decl *callee;
  Span rest; // of the clause
  Buffer text;
} Substitution;

static void substitute(Expr *name, void *context) {
  Substitution *substitution = context;
  VarList parameters = substitution->callee->parameters;
  size_t position = name->kind == EXPR_NAME ? field_position(parameters, name->name) : parameters.count;
  if (position == parameters.count || name->span.start < substitution->rest.start ||
      (name->var && name->var != parameters.items[position]))
    return;
  const char *before = span_text((Span){name->span.source, substitution->rest.start, name->span.start});
  const char *after = name->span.source->text + name->span.end;
  after += strspn(after, " ");
  bool is_tight = (*after && strchr("*/%[.", *after)) || strpbrk(before, "*/%-");
  buffer_printf(&substitution->text, "%s%s", text_replace(before, " == ", " = "),
                operand_text(substitution->call->operands.items[position + 1], is_tight));
  substitution->rest.start = name->span.end;
}

static const char *requirement_of(World *world, const Decl *caller, const Expr *call) {
  const Declared *callee = callee_of(world, call, &(Env){.frame = &(Frame){.decl = caller}});
  if (!callee || call->labels.count || callee->decl->parameters.count + 1 != call->operands.count)
    return NULL;
  Strings clauses = {0};
  EACH (Expr, clause, callee->decl->requires) {
    Substitution substitution = {call, callee->decl, clause->span, {0}};
    walk_expr(clause, (Visitor){.expr = substitute, .context = &substitution});
    buffer_add(&substitution.text, text_replace(span_text(substitution.rest), " == ", " = "));
    bool is_loose = clause->kind >= EXPR_IF || (clause->kind == EXPR_BINARY && clause->op <= OP_OR);
    PUSH(clauses, text_format(is_loose && callee->decl->requires.count > 1 ? "(%s)" : "%s",
                              buffer_text(&substitution.text)));
  }
  return clauses.count ? text_join(clauses, " && ") : NULL;
}

// ---- Operators

static const char *bounds_of(const Expr *expr) {
  Strings bounds = {0};
  PUSH(bounds, "0");
  for (size_t i = 1; i < expr->operands.count && (i == 1 || expr->kind == EXPR_SLICE); i++)
    if (expr->operands.items[i] && !text_equal(span_text(expr->operands.items[i]->span), "0"))
      PUSH(bounds, operand_text(expr->operands.items[i], false));
  return text_format("%s %s |%s|", text_join(bounds, " <= "), expr->kind == EXPR_SLICE ? "<=" : "<",
                     span_text(expr->operands.items[0]->span));
}

static const char *test_for_field(const World *world, const Expr *field) {
  if (text_equal(field->name, "value"))
    return text_format("%s.ok()", operand_text(field->operands.items[0], true));
  Strings tests = {0};
  const Decl *owner = NULL;
  EACH (Decl, decl, world->library->program->decls) {
    EACH (Constructor, constructor, decl->constructors) {
      if (field_position(constructor->fields, field->name) == constructor->fields.count)
        continue;
      if (owner && owner != decl)
        return NULL;
      owner = decl;
      PUSH(tests, text_format("%s.%s?", operand_text(field->operands.items[0], true), constructor->name));
    }
  }
  return owner ? text_join(tests, " || ") : NULL;
}

static bool declares_own_value(const Program *program) {
  EACH (Decl, decl, program->decls)
    EACH (Constructor, constructor, decl->constructors)
      if (field_position(constructor->fields, "value") < constructor->fields.count)
        return true;
  return false;
}

const char *missing_fact(World *world, const Decl *decl, DiagKind kind, Span span) {
  Lookup lookup = {span, NULL};
  walk_decl(decl, (Visitor){.expr = note_at_span, .context = &lookup});
  const Expr *expr = lookup.found;
  if (!expr)
    return NULL;
  Expr **operands = expr->operands.items;
  if (kind == DIAG_INDEX && EXPR_INDEX <= expr->kind && expr->kind <= EXPR_UPDATE)
    return bounds_of(expr);
  if (kind == DIAG_KEY && expr->kind == EXPR_INDEX)
    return text_format("%s in %s", operand_text(operands[1], false), operand_text(operands[0], false));
  if (kind == DIAG_DIVISION && expr->kind == EXPR_BINARY)
    return text_format("%s != 0", operand_text(operands[1], false));
  if (kind == DIAG_FIELD && expr->kind == EXPR_FIELD)
    return text_equal(expr->name, "value") && declares_own_value(world->library->program)
               ? NULL
               : test_for_field(world, expr);
  return kind == DIAG_REQUIRES && expr->kind == EXPR_CALL ? requirement_of(world, decl, expr) : NULL;
}
