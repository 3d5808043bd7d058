// The variables of quantifiers and comprehensions. Each comes into scope after what it is drawn from, so in
// `forall n in 0..n` the last `n` is the outer one.
#include "check/context.h"

typedef struct {
  Context *context;
  VarList vars;
  size_t declared;
  const Binding *outer;
} Binders;

static void declare_those_before(Binders *binders, size_t offset) {
  while (binders->declared < binders->vars.count &&
         binders->vars.items[binders->declared]->span.start < offset)
    variables_declare(binders->context, binders->vars.items[binders->declared++], binders->outer);
}

// The parser has turned `x in c` into a condition that starts where `x` does. Gives that `x`, or NULL.
static Expr *drawn_name(const Expr *condition, const Var *var) {
  EACH (Expr, operand, condition->operands)
    if (operand && operand->kind == EXPR_NAME && operand->span.start == var->span.start)
      return operand;
  return NULL;
}

// A name that means nothing outside may be a later variable, as `j` is in `forall i in 0..j, j in 0..9`. But
// a variable's own name cannot be made up there.
static void amend_use(const Binders *binders, Use *use, const Var *drawn) {
  for (size_t i = binders->declared; i < binders->vars.count; i++) {
    Var *var = binders->vars.items[i];
    if (use->fallback || !text_equal(var->name, use->name->name))
      continue;
    if (var == drawn)
      use->position.escapable = "in what its namesake is drawn from";
    else
      use->fallback = var;
  }
}

static void resolve_range(Binders *binders, Expr *range, Position position) {
  if (range->kind == EXPR_BINARY && range->op == OP_AND) {
    EACH (Expr, operand, range->operands)
      resolve_range(binders, operand, as_role(position, ROLE_OPERAND));
    return;
  }
  Context *context = binders->context;
  declare_those_before(binders, range->span.start);
  Var *next = binders->declared < binders->vars.count ? binders->vars.items[binders->declared] : NULL;
  Expr *name = next ? drawn_name(range, next) : NULL;
  if (name)
    name->var = next;
  size_t first_use = context->uses.count;
  resolve_expr(context, range, position);
  for (size_t i = first_use; i < context->uses.count; i++)
    amend_use(binders, context->uses.items[i], name ? next : NULL);
}

void resolve_binders(Context *context, Expr *expr, Position position) {
  Binders binders = {.context = context, .vars = expr->vars, .outer = context->scope};
  if (expr->operands.items[0])
    resolve_range(&binders, expr->operands.items[0], position);
  declare_those_before(&binders, SIZE_MAX);
}
