// Who may call what, and with how many arguments and results.
#include "check/context.h"
#include "check/effects.h"
#include "support/pool.h"

Entry *call_target(Context *context, const Expr *call) {
  const Expr *name = call->kind == EXPR_CALL ? call->operands.items[0] : NULL;
  return name && name->kind == EXPR_NAME ? callee_named(context, name) : NULL;
}

// ---- Arguments

void check_field_count(Context *context, Span span, const Entry *constructor, size_t given) {
  if (constructor->arity != given)
    diag_error(context->diagnostics, DIAG_RULE, span, "`%s` has %s, but is given %zu",
               constructor->symbol.name, phrase_count(constructor->arity, "field"), given);
}

// Those for which the caller passes an argument.
static Strings parameter_names(const Symbol *callee) {
  Strings names = {0};
  if (callee->effect) {
    for (size_t i = 0; i < callee->effect->parameter_count; i++)
      PUSH(names, callee->effect->parameters[i].name);
  } else {
    EACH (Var, parameter, callee->decl->parameters)
      if (parameter->passing != PASS_OUT)
        PUSH(names, parameter->name);
  }
  return names;
}

static size_t position_of(Strings names, const char *name) {
  size_t i = 0;
  while (i < names.count && !text_equal(names.items[i], name))
    i++;
  return i;
}

// Puts labelled arguments in the order of the parameters, which are as many, and drops the labels.
static void order_arguments(Context *context, Expr *call, const char *callee, Strings parameters) {
  Expr **ordered = NEW_ARRAY(Expr *, parameters.count);
  for (size_t i = 0; i < parameters.count; i++) {
    Expr *argument = call->operands.items[i + 1];
    const char *label = call->labels.items[i];
    size_t position = label ? position_of(parameters, label) : i;
    if (position == parameters.count) {
      diag_error(context->diagnostics, DIAG_RULE, argument->span, "`%s` has no parameter `%s`: it takes (%s)",
                 callee, label, text_join(parameters, ", "));
      return;
    }
    if (ordered[position]) {
      diag_error(context->diagnostics, DIAG_RULE, argument->span, "`%s` is given twice",
                 parameters.items[position]);
      return;
    }
    ordered[position] = argument;
  }
  for (size_t i = 0; i < parameters.count; i++)
    call->operands.items[i + 1] = ordered[i];
  call->labels = (Strings){0};
}

// For an effect, or anything callable that the program declares.
static void check_arguments(Context *context, Expr *call, const Symbol *callee) {
  Strings parameters = parameter_names(callee);
  size_t given = call->operands.count - 1;
  if (given == parameters.count) {
    if (call->labels.count > 0)
      order_arguments(context, call, callee->name, parameters);
    return;
  }
  Diagnostic *error =
      diag_error(context->diagnostics, DIAG_RULE, call->span, "`%s` takes %s, but is given %zu", callee->name,
                 phrase_count(parameters.count, "argument"), given);
  diag_note(error, callee->span, "the call is `%s(%s)`", callee->name, text_join(parameters, ", "));
  if (context->adviser)
    context->adviser->on_wrong_arguments(error, callee, parameters.count, given);
}

static void resolve_arguments(Context *context, Expr *call, Position position) {
  for (size_t i = 1; i < call->operands.count; i++)
    resolve_expr(context, call->operands.items[i], position);
}

static void resolve_callee(Context *context, Expr *call, Entry *callee) {
  Expr *name = call->operands.items[0];
  EACH (Type, argument, name->type_arguments)
    resolve_type(context, argument);
  resolve_as_entry(context, name, callee);
  if (!variables_find(context, name->name).var)
    PUSH(context->calls, use_here(context, name, (Position){0}));
}

static bool has_undeclared_callee(Context *context, const Expr *call) {
  const Expr *name = call->operands.items[0];
  return name->kind == EXPR_NAME && !call_target(context, call) && !variables_find(context, name->name).var;
}

// ---- Calls in expressions

static void check_rel_position(Context *context, const Expr *call, const char *name, Position position) {
  if (position.bars_rels) {
    diag_error(context->diagnostics, DIAG_RULE, call->span,
               "the rel `%s` cannot be called %s, where nothing could say which output is meant", name,
               position.bars_rels);
  } else if (position.escapes_rels) {
    Diagnostic *error = diag_error(context->diagnostics, DIAG_RULE, call->span,
                                   "the rel `%s` cannot be called %s: any output that suits could be picked",
                                   name, position.escapes_rels);
    diag_note(error, NOWHERE,
              "name the output on a line of its own, `y = %s(...)`, or ask whether there is one with "
              "`exists` or `x in domain(%s)`",
              name, name);
  }
}

static void report_misplaced_action(Context *context, const Expr *call, const Entry *callee) {
  const char *name = callee->symbol.name;
  if (context->decl->kind != DECL_PROC) {
    diag_error(context->diagnostics, DIAG_RULE, call->span,
               "`%s` is %s, which only a proc can run, and this is %s", name, entry_noun(callee),
               entry_noun(context->entry));
    return;
  }
  bool has_result = callee->symbol.effect ? callee->symbol.effect->result_type != NULL
                                          : callee->symbol.decl->result != NULL;
  diag_error(context->diagnostics, DIAG_RULE, call->span,
             "`%s` is %s, so it runs only as a step of its own: write `do %s%s(...)`", name,
             entry_noun(callee), has_result ? "x := " : "", name);
}

static void check_pure_call(Context *context, Expr *call, const Entry *callee, Position position) {
  const Symbol *symbol = &callee->symbol;
  if (entry_is_action(callee)) {
    report_misplaced_action(context, call, callee);
  } else if (callee->is_method) {
    diag_error(context->diagnostics, DIAG_RULE, call->span,
               "`%s` is %s; a program can call only Dafny's functions", symbol->name, entry_noun(callee));
  } else if (entry_is_constructor(callee)) {
    if (symbol->origin != ORIGIN_AMBIENT) // those may have default values
      check_field_count(context, call->span, callee, call->operands.count - 1);
  } else if (symbol->kind == SYMBOL_DECL && entry_is_callable(callee)) {
    check_arguments(context, call, symbol);
    if (entry_is_decl(callee, DECL_REL))
      check_rel_position(context, call, symbol->name, position);
    if (context->adviser)
      context->adviser->on_call(context, call, callee);
  }
}

void resolve_call(Context *context, Expr *call, Position position) {
  Expr *name = call->operands.items[0];
  Entry *callee = call_target(context, call);
  if (callee)
    resolve_callee(context, call, callee);
  else
    resolve_expr(context, name, as_role(position, ROLE_CALLEE));
  resolve_arguments(context, call, position);
  if (callee)
    check_pure_call(context, call, callee, position);
}

// ---- Calls that are steps

static size_t result_count(const Symbol *callee) {
  if (callee->effect)
    return callee->effect->result_type != NULL;
  size_t count = (size_t)(callee->decl->result != NULL) + callee->decl->has_errno;
  EACH (Var, parameter, callee->decl->parameters)
    count += parameter->passing != PASS_IN;
  return count;
}

// False only if no type checker is needed to see it.
static bool may_give_bool(const Context *context, const Symbol *callee) {
  if (result_count(callee) != 1)
    return false;
  if (callee->effect)
    return text_equal(callee->effect->result_type, "bool");
  if (!callee->decl->result || !callee->decl->result->type)
    return false;
  const Type *type = type_behind_synonyms(context, callee->decl->result->type);
  return type->kind == TYPE_NAMED && (text_equal(type->name, "bool") || !type_is_builtin(type->name));
}

static void check_results(Context *context, const Stmt *line, const Symbol *callee) {
  size_t count = result_count(callee);
  size_t targets = line->targets.count;
  if (line->kind == STMT_WHILE && !may_give_bool(context, callee)) {
    Diagnostic *error = diag_error(context->diagnostics, DIAG_RULE, line->expr->span,
                                   "`%s` does not give a `bool`, so it cannot be a condition", callee->name);
    diag_note(error, NOWHERE, "write `while true:`, call it there with `do`, and `break` when done");
  } else if (targets > 0 && count == 0) {
    diag_error(context->diagnostics, DIAG_RULE, line->expr->span,
               "`%s` gives no result; write just `do %s(...)`", callee->name, callee->name);
  } else if (targets > 0 && targets != count) {
    diag_error(context->diagnostics, DIAG_RULE, line->expr->span, "`%s` gives %s, but this line assigns %zu",
               callee->name, phrase_count(count, "result"), targets);
  }
}

static void check_noreturn(Context *context, const Stmt *line, const Decl *callee) {
  if (!callee || !callee->is_noreturn || context->decl->is_noreturn || context->decl->kind != DECL_PROC)
    return;
  Diagnostic *error = diag_error(context->diagnostics, DIAG_RULE, line->expr->span,
                                 "`%s` is `noreturn`, so only a `noreturn` proc may call it", callee->name);
  diag_note(error, context->decl->span, "add the clause `noreturn` to `%s`", context->decl->name);
}

static void report_not_action(Context *context, const Stmt *line, const Entry *callee) {
  const Expr *name = line->expr->operands.items[0];
  if (has_undeclared_callee(context, line->expr))
    report_unknown_name(context, name->span, name->name, WANT_ACTION);
  else if (line->kind == STMT_SPAWN)
    diag_error(context->diagnostics, DIAG_RULE, name->span, "only a proc can be spawned, and `%s` is %s",
               span_text(name->span), callee ? entry_noun(callee) : "not one");
  else if (callee && callee->is_method)
    diag_error(context->diagnostics, DIAG_RULE, name->span,
               "`%s` is %s; a program can call only Dafny's functions", name->name, entry_noun(callee));
  else
    diag_error(context->diagnostics, DIAG_RULE, name->span,
               "`%s` is %s, so calling it does nothing; keep its value with `do x := ...`",
               span_text(name->span), callee ? entry_noun(callee) : "not a proc or an effect");
}

void resolve_action(Context *context, Stmt *line) {
  Expr *call = line->expr;
  Entry *callee = call_target(context, call);
  resolve_arguments(context, call,
                    line->kind == STMT_WHILE ? as_escapable((Position){0}, "in a condition") : (Position){0});
  if (!callee || !(line->kind == STMT_SPAWN ? entry_is_decl(callee, DECL_PROC) : entry_is_action(callee))) {
    report_not_action(context, line, callee);
    return;
  }
  line->callee = &callee->symbol;
  resolve_callee(context, call, callee);
  check_arguments(context, call, line->callee);
  if (line->kind == STMT_SPAWN) {
    context->entry->references.count--; // the callee just noted: a task is no part of this proc's run
    return;
  }
  check_results(context, line, line->callee);
  check_noreturn(context, line, line->callee->decl);
}
