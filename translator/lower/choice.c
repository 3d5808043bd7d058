#include "lower/choice.h"

#include "lower/names.h"
#include "lower/walk.h"
#include "support/pool.h"

static bool is_relational_form(const Expr *expr) {
  return is_rel_call(expr) || expr->kind == EXPR_IN_RANGE || expr->kind == EXPR_IN_DOMAIN;
}

bool needs_choice(Expr *expr) {
  return expr_has(expr, is_relational_form);
}

static bool are_the_same(const Choice *a, const Choice *b) {
  bool same = a->var == b->var && a->lines.count == b->lines.count && a->inputs.count == b->inputs.count;
  EACH (Stmt, line, a->lines)
    same &= HAS(b->lines, line);
  EACH (Var, input, a->inputs)
    same &= HAS(b->inputs, input);
  return same;
}

static VarList tied_to(Var *var, Claim open) {
  VarList tied = {0};
  PUSH(tied, var);
  for (size_t i = 0; i < tied.count; i++) {
    EACH (Stmt, line, open.lines) {
      VarList named = stmt_vars(line);
      EACH (Var, other, named)
        if (HAS(named, tied.items[i]) && HAS(open.relationals, other))
          PUSH_NEW(tied, other);
    }
  }
  return tied;
}

Choice *choice_of(Machine *machine, Var *var, Claim open, Span span) {
  VarList tied = tied_to(var, open);
  Choice *choice = MAKE(Choice, .var = var, .span = span, .others = {tied.items + 1, tied.count - 1, 0},
                        .callee = MAKE(Expr, .kind = EXPR_NAME, .span = span));
  EACH (Stmt, line, open.lines) {
    VarList named = stmt_vars(line);
    EACH (Var, each, tied)
      if (HAS(named, each))
        PUSH_NEW(choice->lines, line);
  }
  choice->inputs = claim_vars(&(Claim){.lines = choice->lines, .relationals = tied});
  EACH (Choice, earlier, machine->choices)
    if (are_the_same(earlier, choice))
      return earlier;
  PUSH(machine->choices, choice);
  return choice;
}

// ---- Funcs

// The func has variables of its own, as the proc's are spelled by where they are kept.
typedef struct {
  VarList originals, copies;
} Renaming;

static Var *copy_var(const Program *program, Renaming *renaming, Var *var, VarKind kind) {
  Var *copy =
      MAKE(Var, .kind = kind, .name = var->name, .span = var->span, .inferred = var->inferred,
           .type = var->kind == VAR_HIDDEN ? NULL : var->type,
           .dafny_name = var->kind == VAR_GLOBAL ? name_of_decl(program, var->name) : var->dafny_name);
  PUSH(renaming->originals, var);
  PUSH(renaming->copies, copy);
  return copy;
}

static Expr *renamed(Expr *expr, const void *context) {
  const Renaming *renaming = context;
  size_t at = expr->kind == EXPR_NAME ? INDEX_OF(renaming->originals, expr->var) : renaming->originals.count;
  if (at == renaming->originals.count)
    return NULL;
  Expr *name = pool_copy(expr, sizeof *expr);
  name->var = renaming->copies.items[at];
  return name;
}

static bool is_taken(const Program *program, const Choice *choice, const char *name) {
  VarList parameters = LIST_COPY(choice->inputs);
  PUSH(parameters, choice->var);
  EACH (Var, parameter, parameters)
    if (text_equal(parameter->name, name) || text_starts_with(parameter->name, text_format("%s_", name)))
      return true;
  EACH (Decl, decl, program->decls)
    if (decl->name && (text_equal(decl->name, name) ||
                       (!decl->chooser && text_starts_with(decl->name, text_format("%s_", name)))))
      return true;
  return table_get(&program->symbols, name);
}

static void note_subject(Expr *expr, void *subject) {
  if (is_relational_form(expr))
    *(const char **)subject = expr->operands.items[is_rel_call(expr) ? 0 : 1]->name;
}

// A statement's value has no name, so it goes by the rel or func that it asks about.
static const char *unused_name(const Program *program, const Decl *proc, const Choice *choice) {
  const char *subject = choice->var->name;
  if (choice->var->kind == VAR_HIDDEN)
    walk_stmt(choice->lines.items[0], (Visitor){.expr = note_subject, .context = &subject});
  const char *stem = text_format("%s_choose_%s", proc->name, subject), *name = stem;
  for (size_t n = 2; is_taken(program, choice, name); n++)
    name = text_format("%s_%zu", stem, n);
  return name;
}

static void declare_func(Program *program, Decl *proc, Choice *choice) {
  Decl *func =
      MAKE(Decl, .kind = DECL_FUNC, .name = unused_name(program, proc, choice), .span = choice->span,
           .type_parameters = LIST_COPY(proc->type_parameters), .group = NEW(Group), .chooser = proc);
  PUSH(func->group->members, func);
  PUSH(program->decls, func);
  choice->func = MAKE(Symbol, .kind = SYMBOL_DECL, .name = func->name, .span = func->span, .decl = func);
  table_set(&program->symbols, func->name, (void *)choice->func);

  // Dafny may have inferred `nat` from a mere use, which would hide a second, negative value.
  Var *var = choice->var;
  if (!var->type)
    var->inferred = MAKE(Inferred, var->inferred->base, var->inferred->base, var->inferred->is_integer);
  Renaming renaming = {0};
  ExprList arguments = {0};
  EACH (Var, input, choice->inputs) {
    PUSH(func->parameters, copy_var(program, &renaming, input, VAR_PARAMETER));
    PUSH(arguments, make_name(LAST(func->parameters), func->span));
  }
  func->result = copy_var(program, &renaming, var, VAR_RESULT);
  if (var->kind == VAR_HIDDEN)
    func->result->dafny_name = "value'";
  Block body = {.lines = choice->lines};
  EACH (Var, other, choice->others)
    PUSH(body.relationals, copy_var(program, &renaming, other, VAR_RELATIONAL));
  func->body = rewrite_block(&body, (Rewriter){renamed, &renaming});
  const char *reached =
      text_format("%s'reached%s", name_of_decl(program, func->name), type_parameters_text(func, ""));
  PUSH(func->requires, make_call(make_dafny_name(reached, func->span), arguments));
}

void machine_declare_choices(Program *program, Machine *machine) {
  EACH (Choice, choice, machine->choices) {
    declare_func(program, machine->proc, choice);
    choice->callee->symbol = choice->func;
    choice->callee->name = choice->func->name;
    EACH (TypeParameter, parameter, machine->proc->type_parameters)
      PUSH(choice->callee->type_arguments,
           MAKE(Type, .kind = TYPE_NAMED, .name = parameter->name, .parameter = parameter));
  }
}
