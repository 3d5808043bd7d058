#include "refute/calls.h"

#include "lower/overload.h"
#include "lower/walk.h"
#include "refute/evaluate.h"
#include "refute/shape.h"
#include "refute/solver.h"
#include "support/text.h"

enum { MOST_REMEMBERED = 100 };

// A fault inside a callee is reported there, and says nothing of the caller.
static const Term *from_callee(const Term *result) {
  bool passes = is_value(result) || result->kind == TERM_BLOCKED;
  return passes ? result : &UNKNOWN;
}

// ---- Names

// Dafny text has its variables by name alone.
static const Term *variable_named(Site site, const Expr *name) {
  if (name->var) {
    const Env *link = env_find(site.world, site.env, name->var);
    return link && link->value ? link->value : &UNKNOWN;
  }
  if (name->symbol)
    return NULL;
  const Term *self = site.env->frame->self;
  for (const Env *link = site.env; link->outer; link = link->outer)
    if (link->var && text_equal(link->var->name, name->name))
      return link->value;
  if (!self || text_equal(name->name, "this"))
    return self;
  const Term *field = operate_field(site, self, name->name);
  return field->kind != TERM_UNKNOWN || table_get(&self->datatype->members, name->name) ? field : NULL;
}

static Origin origin_of(const Expr *name, const Env *env) {
  return name->symbol ? name->symbol->origin : env->frame->origin;
}

// `type` chooses among the variants of an overloaded function.
static const Declared *declared_as(Site site, const Expr *name, const Inferred *type) {
  Library *library = site.world->library;
  if (name->kind == EXPR_FIELD) {
    const Expr *owner = name->operands.items[0];
    bool is_type =
        owner->kind == EXPR_NAME && !variable_named(site, owner) &&
        (owner->symbol ? name->symbol != NULL : !library_term(library, site.env->frame->origin, owner->name));
    return is_type ? library_type(library, origin_of(owner, site.env), owner->name) : NULL;
  }
  if (name->kind != EXPR_NAME || variable_named(site, name))
    return NULL;
  const char *spelling = type && is_overloaded(name) ? overload_for(name, type) : name->name;
  return spelling ? library_term(library, origin_of(name, site.env), spelling) : NULL;
}

const Declared *callee_of(World *world, const Expr *call, const Env *env) {
  const Inferred *first = call->operands.count > 1 ? call->operands.items[1]->inferred : NULL;
  return declared_as((Site){world, call, env}, call->operands.items[0], first);
}

// ---- Constructors

// NULL unless there is one for each of `parameters`.
static const Term *in_order(Site site, VarList parameters, const Term *arguments) {
  if (arguments->count != parameters.count)
    return NULL;
  if (site.expr->kind != EXPR_CALL || !site.expr->labels.count)
    return arguments;
  Term *ordered = term_list(site.world, TERM_DATA, parameters.count);
  for (size_t i = 0; i < parameters.count; i++) {
    const char *label = site.expr->labels.items[i];
    size_t position = label ? field_position(parameters, label) : i;
    if (position == parameters.count || ordered->items[position])
      return NULL;
    ordered->items[position] = arguments->items[i];
  }
  return ordered;
}

static const Term *admit_each(Site site, VarList parameters, const Frame *frame, const Term *arguments) {
  Term *admitted = term_list(site.world, TERM_DATA, parameters.count);
  bool is_written = site.expr->kind == EXPR_CALL && !site.expr->labels.count &&
                    site.expr->operands.count == parameters.count + 1;
  for (size_t i = 0; i < parameters.count; i++) {
    admitted->items[i] =
        shape_admit(site.world, shape_of_var(site.world, parameters.items[i], frame), arguments->items[i],
                    is_written ? site.expr->operands.items[i + 1] : site.expr, site.env);
    if (!is_value(admitted->items[i]))
      return admitted->items[i];
  }
  return admitted;
}

static const Term *construct(Site site, const Declared *datatype, const char *name, const Term *arguments) {
  EACH (Constructor, constructor, datatype->decl->constructors) {
    const Term *fields =
        text_equal(constructor->name, name) ? in_order(site, constructor->fields, arguments) : NULL;
    if (!fields)
      continue;
    fields = admit_each(site, constructor->fields, &(Frame){datatype->decl, datatype->origin, 0, 0}, fields);
    return !is_value(fields)
               ? fields
               : SCRATCH(site.world, Term, .kind = TERM_DATA, .count = fields->count, .items = fields->items,
                         .constructor = constructor, .datatype = datatype);
  }
  return &UNKNOWN;
}

const Term *construct_updated(Site site, const Term *operands) {
  const Term *object = term_needed(site.world, operands->items[0]);
  if (object->kind != TERM_DATA || !object->constructor)
    return is_value(object) ? &UNKNOWN : object;
  const Term *fields = term_tuple(site.world, object->count, object->items);
  for (size_t i = 1; i < operands->count; i++) {
    size_t position = field_position(object->constructor->fields, site.expr->labels.items[i - 1]);
    if (position == object->count)
      return &UNKNOWN;
    fields->items[position] = operands->items[i];
  }
  return construct(site, object->datatype, object->constructor->name, fields);
}

static const Term *value_of(Site site, const Declared *declared) {
  World *world = site.world;
  const Decl *decl = declared->decl;
  if (decl->kind == DECL_FUNC)
    return SCRATCH(world, Term, .kind = TERM_FUNCTION, .function = declared);
  if (decl->kind != DECL_CONST)
    return construct(site, declared, site.expr->name, term_list(world, TERM_DATA, 0));
  const Env *env = env_new(world, (Frame){.decl = decl, .origin = declared->origin});
  const Term *value = evaluate(world, decl->value, env);
  if (decl->type)
    value = shape_admit(world, shape_of_type(world, decl->type, env->frame), value, decl->value, env);
  return from_callee(value);
}

const Term *evaluate_name(Site site) {
  const Term *variable = variable_named(site, site.expr);
  if (variable)
    return variable;
  const Declared *declared = declared_as(site, site.expr, site.expr->inferred);
  return declared ? value_of(site, declared) : &UNKNOWN;
}

const Term *evaluate_field(Site site) {
  const Declared *datatype = declared_as(site, site.expr, NULL);
  if (datatype)
    return value_of(site, datatype);
  return operate_field(site, evaluate(site.world, site.expr->operands.items[0], site.env), site.expr->name);
}

// ---- Functions

static const Env *with_arguments(World *world, const Env *env, VarList parameters, const Term *arguments) {
  for (size_t i = 0; i < parameters.count; i++)
    env = env_bind(world, env, parameters.items[i], arguments->items[i]);
  return env;
}

const Env *env_of_call(World *world, const Decl *callee, Origin origin, const Term *arguments) {
  const Env *env = env_new(world, (Frame){.decl = callee, .origin = origin});
  return with_arguments(world, env, callee->parameters, arguments);
}

const Term *admit_arguments(Site site, const Decl *callee, Origin origin, const Term *arguments) {
  arguments = admit_each(site, callee->parameters, &(Frame){.decl = callee, .origin = origin}, arguments);
  // The prelude's own calls are proved, and some of them meet conditions on infinitely many values.
  if (!is_value(arguments) || !callee->requires.count || site.env->frame->origin == ORIGIN_PRELUDE)
    return arguments;
  const Env *env = env_of_call(site.world, callee, origin, arguments);
  EACH (Expr, clause, callee->requires) {
    const Term *holds = decide(site.world, clause, env);
    if (is_false(holds))
      return term_fault(site.world,
                        (Fault){FAULT_REQUIRES, site.expr, site.env, arguments, callee->name, clause, NULL});
    if (!is_true(holds))
      return from_callee(holds);
  }
  return arguments;
}

// The solver evaluates a line several times, which would make a recursion exponential.
typedef struct Memo {
  const Decl *func;
  uint64_t hash;
  const Term *arguments, *output;
  const struct Memo *earlier;
} Memo;

// Tells types apart too, as a generic func gives equal values of different types.
static uint64_t hash_of(World *world, const Term *term) {
  uint64_t hash = term->kind;
  if (term->kind <= TERM_BOOL)
    return hash + 31 * (uint64_t)term->number + (uintptr_t)(term->shape ? term->shape->declared : NULL);
  hash += term->kind == TERM_DATA ? (uintptr_t)term->constructor : 0;
  for (size_t i = 0; has_items(term) && i < term->count && world->steps-- > 0; i++)
    hash = hash * 1000003 + hash_of(world, term->items[i]);
  return hash;
}

// The func owes a proof that it has one output. So if the search finds just one, that is it.
static const Term *output_of(World *world, const Decl *func, const Env *env, const Term *arguments) {
  uint64_t hash = hash_of(world, arguments);
  size_t age = 0;
  for (const Memo *memo = world->memos; memo && age++ < MOST_REMEMBERED; memo = memo->earlier)
    if (memo->hash == hash && memo->func == func && is_true(term_equal(world, memo->arguments, arguments)))
      return memo->output;
  Solver *solver = solver_new(world);
  solver->most = 2;
  solver->wanted = solver_variable(solver, func->result, &env);
  solver_claim_block(solver, func->body, env);
  solver_run(solver);
  if (solver->found.count != 1 || solver->obstacle)
    return &UNKNOWN;
  world->memos = SCRATCH(world, Memo, func, hash, arguments, solver->found.items[0], world->memos);
  return world->memos->output;
}

static const Term *call_function(Site site, const Declared *callee, const Term *self, const Term *arguments) {
  World *world = site.world;
  const Decl *decl = callee->decl;
  arguments = decl->kind == DECL_CONST ? NULL : in_order(site, decl->parameters, arguments);
  if (!arguments || (self && decl->requires.count))
    return &UNKNOWN;
  if (decl->kind == DECL_REL && site.expr->operands.items[0]->type_arguments.count)
    return &UNKNOWN;
  if (decl->kind == DECL_FUNC && decl->body)
    arguments = term_complete(world, arguments);
  // The solver makes what a backward call of a rel requires a part of the constraint.
  if (is_value(arguments) && !(decl->kind == DECL_REL && site.expr->is_backward))
    arguments = admit_arguments(site, decl, callee->origin, arguments);
  if (!is_value(arguments))
    return arguments->kind == TERM_FAULT && site.expr->is_backward ? &EXCLUDED : arguments;
  if (decl->kind == DECL_REL)
    return SCRATCH(world, Term, .kind = TERM_CHOICE, .count = arguments->count, .items = arguments->items,
                   .call = site.expr);
  const Env *env = env_new(world, (Frame){decl, callee->origin, NULL, self});
  env = with_arguments(world, env, decl->parameters, arguments);
  if (decl->body)
    return output_of(world, decl, env, arguments);
  const Term *result = evaluate(world, decl->value, env);
  return from_callee(
      shape_admit(world, shape_of_var(world, decl->result, env->frame), result, decl->value, env));
}

const Term *call_value(Site site, const Term *function, const Term *arguments) {
  World *world = site.world;
  if (function->kind != TERM_FUNCTION)
    return is_value(function) ? &UNKNOWN : function;
  if (function->function)
    return call_function(site, function->function, NULL, arguments);
  const Expr *lambda = function->lambda, *condition = lambda->operands.items[0];
  if (lambda->vars.count != arguments->count)
    return &UNKNOWN;
  arguments = admit_each(site, lambda->vars, function->closure->frame, arguments);
  if (!is_value(arguments))
    return arguments;
  const Env *env = with_arguments(world, function->closure, lambda->vars, arguments);
  const Term *allowed = condition ? evaluate_needed(world, condition, env) : term_bool(true);
  if (!is_true(allowed))
    return is_false(allowed) ? &UNKNOWN : allowed;
  return evaluate(world, lambda->operands.items[1], env);
}

static const Term *call_member(Site site, const Expr *member, const Term *arguments) {
  const Term *object = evaluate_needed(site.world, member->operands.items[0], site.env);
  const Declared *function = object->kind == TERM_DATA && object->constructor
                                 ? library_member(site.world->library, object->datatype, member->name)
                                 : NULL;
  if (function)
    return call_function(site, function, object, arguments);
  return call_value(site, operate_field((Site){site.world, member, site.env}, object, member->name),
                    arguments);
}

const Term *evaluate_call(Site site) {
  for (const Env *link = site.env; link->outer; link = link->outer)
    if (link->call == site.expr)
      return link->value;
  const Expr *name = site.expr->operands.items[0];
  const Term *arguments = evaluate_operands(site.world, site.expr, 1, site.env);
  if (!is_value(arguments))
    return arguments;
  const Declared *callee = callee_of(site.world, site.expr, site.env);
  if (callee && callee->decl->kind == DECL_DATATYPE)
    return construct(site, callee, name->name, arguments);
  if (callee && (callee->decl->kind == DECL_FUNC || callee->decl->kind == DECL_REL))
    return call_function(site, callee, NULL, arguments);
  if (name->kind == EXPR_FIELD)
    return call_member(site, name, arguments);
  return call_value(site, evaluate(site.world, name, site.env), arguments);
}

// ---- range and domain

const Term *evaluate_range_or_domain(Site site) {
  World *world = site.world;
  const Expr *name = site.expr->operands.items[1];
  const Decl *decl = named_routine(name);
  const Term *value = term_complete(world, evaluate(world, site.expr->operands.items[0], site.env));
  if (!is_value(value) || name->type_arguments.count)
    return is_value(value) ? &UNKNOWN : value;
  Solver *solver = solver_new(world);
  const Goal *test = SCRATCH(world, Goal, .kind = GOAL_FORMULA, .expr = site.expr, .env = site.env);
  if (site.expr->kind == EXPR_IN_RANGE) {
    solver_claim_call(solver, test, decl, NULL, value);
    return from_callee(solver_decide(solver));
  }
  const Term *arguments = decl->parameters.count == 1 ? TUPLE(world, value) : value;
  if (arguments->kind != TERM_DATA || arguments->count != decl->parameters.count)
    return &UNKNOWN;
  arguments = admit_arguments(site, decl, ORIGIN_PROGRAM, arguments);
  if (!is_value(arguments))
    return arguments->kind == TERM_FAULT ? term_bool(false) : arguments;
  if (decl->kind == DECL_FUNC || decl->is_total)
    return term_bool(true);
  solver_claim_call(solver, test, decl, arguments, NULL);
  return from_callee(solver_decide(solver));
}
